# SPDX-License-Identifier: MIT OR GPL-2.0-only
#
# What the tests and the benchmark of the image tools share.
# shellcheck shell=bash

# A new folder: in memory if that has GIB free, since a disk that discards takes
# minutes to free a sparse file.
scratch_folder() {
	local free

	free=$(df --output=avail -k /dev/shm 2>/dev/null | tail -n 1)
	if [ -w /dev/shm ] && [ "${free:-0}" -gt $(($1 << 20)) ]; then
		mktemp -d -p /dev/shm
	else
		mktemp -d
	fi
}

peer=$(realpath "${BASH_SOURCE[0]%/*}/../hercules/tool")

hercules_tool() {
	"$peer" "$@" 2>>"${hercules_log:-/dev/null}"
}

# lines COUNT WORD: numbered text of varying length.
lines() {
	awk -v count="$1" -v word="$2" \
		'BEGIN { for (i = 1; i <= count; i++) printf "%s %0" i % 40 + 1 "d\n", word, i * i }'
}

# poke FILE OFFSET HEX
poke() {
	# shellcheck disable=SC2001
	printf '%b' "$(sed 's/../\\x&/g' <<<"$3")" |
		dd of="$1" bs=1 seek="$2" conv=notrunc status=none
}

# load_volume FILE TYPE [DASDLOAD-OPTION...]: 20 cylinders with data sets made of ./text.
load_volume() {
	lines 3000 record >text
	awk '{ printf "%-80s", $0 }' text | iconv -t IBM037 >fixed
	cat >control <<-END
		LOAD01 $2 20
		sysvtoc vtoc trk 3
		my.seq seq fixed trk 80 0 0 ps fb 80 3120
		my.empty empty trk 1 0 0 ps fb 80 800
		my.vb text text trk 40 0 0 ps vb 255 3000
	END
	hercules_tool dasdload "${@:3}" control "$1" 0 >/dev/null
}

# refuses STATUS PATTERN COMMAND...: COMMAND ends so, with that as its last line of errors.
refuses() {
	local errors status=0

	errors=$("${@:3}" 2>&1 >/dev/null) || status=$?
	echo "status $status: $errors"
	[[ $status == "$1" && ${errors##*$'\n'} =~ ^ckdctl:\ .*$2 ]]
}

# Under bats, each test starts in an empty folder.
setup() {
	set -o pipefail
	work=$(scratch_folder 2)
	hercules_log=$work/.hercules
	cd "$work" || return
}

teardown() {
	[ ! -e "$hercules_log" ] || tail "$hercules_log"
	rm -rf "$work"
}
