#!/bin/bash
# SPDX-License-Identifier: MIT OR GPL-2.0-only
#
# The log of rejected programs says why, can be replayed, and holds data only on request.
# shellcheck disable=SC2317 # check calls the functions
. tests/support/shell/volumes.sh

# It finds record zero, formats a secret, and then seeks out of its extent.
faulty() {
	ckdctl run --json "$1" - <<-END || [ $? = 1 ]
		63 CC 16 00 c0 0000 00000000 00000001 00000001
		07 CC 6 0000 0000 0001
		find: 31 CC 5 0000 0001 00
		TIC find
		1d CD 8 0000 0001 01 04 0004
		00 CC 8 5ec4e75e c4e75ec4
		07 CC 6 0000 0000 00$2
		06 - 8
	END
}

attached() {
	ckdctl create v 3390 --cylinders 1
	device=$(ckdctl attach v "$@")
}

replays() {
	attached
	faulty "$device" 02 >first.json
	ckdctl rejected "$device" | tee saved.ccw
	grep -x '# Rejection 1: file protected: the track is outside the extent' saved.ccw
	grep '^1d CC 16 00000001 01040004  # Write Count, Key and Data; zeros' saved.ccw
	same 0 "$(grep -c 5ec4 saved.ccw)"
	ckdctl run --json "$device" saved.ccw >again.json || [ $? = 1 ]
	same "$(jq -c '[.dstat, .sense]' first.json)" "$(jq -c '[.dstat, .sense]' again.json)"
}

holds_data_on_request() {
	attached --log-data
	faulty "$device" 02
	ckdctl rejected "$device" | grep '^1d CC 16 00000001 01040004 5ec4e75e c4e75ec4 '
}

keeps_the_last_eight() {
	attached
	read_data "$device" 01 09 8 || [ $? = 1 ]
	same "# $device has rejected no program." "$(ckdctl rejected "$device")"
	seq 10 | sed 's/.*/ff SLI &\n---/' | ckdctl run "$device" - >/dev/null || [ $? = 1 ]
	same "3 4 5 6 7 8 9 10" "$(ckdctl rejected "$device" | awk '$1 == "ff" { print $3 }' | xargs)"
}

keeps_both_ends_of_a_long_program() {
	attached
	{ echo '1f CC 1 40'; seq 99 | sed 's/.*/e4 CC,SLI &/'; echo 'ff SLI 1'; } |
		ckdctl run "$device" - >/dev/null || [ $? = 1 ]
	ckdctl rejected "$device" | tee saved.ccw | grep '^# 37 commands are left out'
	same "1 1 $(seq 39 99 | xargs) 1" "$(awk '/^[0-9a-f]/ { print $3 }' saved.ccw | xargs)"
}

check "a rejected program is told in words, without its data, and replays" in_new_folder replays
check "--log-data keeps the data" in_new_folder holds_data_on_request
check "the last eight are kept, and no record found is none" in_new_folder keeps_the_last_eight
check "a long program keeps its mask and its end" in_new_folder keeps_both_ends_of_a_long_program
finish
