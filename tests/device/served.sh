#!/bin/bash
# SPDX-License-Identifier: MIT OR GPL-2.0-only
#
# Compressed volumes on the module, through their server.
# shellcheck disable=SC2317 # check calls the functions
. tests/support/shell/volumes.sh
. tests/support/shell/stamps.sh

chain='base.cckd,sf=base_*.cckd'

new_base() {
	ckdctl create --format cckd --cylinders "${1:-20}" base.cckd 3390
}

servers() {
	pgrep -x ckd-server -r D,R,S || true
}

no_server() {
	same "" "$(servers)"
}

# eventually COMMAND...
eventually() {
	local try

	for ((try = 0; try < 30; try++)); do
		! "$@" 2>/dev/null || return 0
		sleep 0.2
	done
	"$@"
}

holds() {
	same "$3" "$(stamps "$1" "$2")"
}

writes_go_to_the_shadow_file() {
	new_base
	cp base.cckd before
	device=$(ckdctl attach "$chain")
	stamp "$device" ONE 1 2 299
	same "$PWD/base.cckd,sf=$PWD/base_*.cckd" "$(ckdctl list --json | jq -r '.[0].image')"
	same "" "$(sed -n '/ fuse /p' /proc/mounts)"
	fails 2 'in use|attached' ckdctl attach "$chain"
	fails 2 'in use|attached' ckdctl shadow merge "$chain"
	# No flush is needed.
	eventually holds "$chain" 1-299 "ONE ONE ONE"
	stamp "$device" TWO 2
	ckdctl detach "$device"
	holds "$chain" 1-299 "ONE TWO ONE"
	cmp base.cckd before
	same "" "$(ckdctl check "$chain" 2>&1 >/dev/null)"
	eventually no_server
}

stream_and_block_device_work() {
	ckdctl create --linux --cylinders 12 plain 3390
	new_base 12
	device=$(ckdctl attach base.cckd)
	dd if=plain of="$device" bs=100k conv=fsync status=none
	ckdctl detach "$device"
	device=$(ckdctl attach --block linux base.cckd)
	head -c 3M /dev/urandom >data
	dd if=data of="${device/ckd/ckdb}p1" bs=1M status=none
	ckdctl detach "$device"
	device=$(ckdctl attach --read-only --block linux base.cckd)
	cmp -n 3M data "${device/ckd/ckdb}p1"
	fails 1 'write inhibited' ckdctl run "$device" <(stamping ONE 1)
}

unfinished_track_is_never_committed() {
	new_base
	device=$(ckdctl attach base.cckd)
	stamp "$device" ONE 1
	sync "$device"
	# A count whose record leads to no end marker.
	put "$device" $((512 + slot + 21)) '\0\0\0\1\1\0\160\0'
	fails 1 'Input/output error' sync "$device"
	fails 2 'did not reach the image' ckdctl detach "$device"
	holds base.cckd 1-1 ONE
}

snapshot_of_an_attached_volume() {
	new_base
	device=$(ckdctl attach "$chain")
	stamp "$device" ONE 1 2
	ckdctl shadow add "$chain"
	stamp "$device" TWO 2
	ckdctl shadow add "$device"
	stamp "$device" THREE 1
	ckdctl detach "$device"
	holds "$chain" 1-2 "THREE TWO"
	ckdctl shadow drop "$chain"
	holds "$chain" 1-2 "ONE TWO"
	ckdctl shadow drop "$chain"
	holds "$chain" 1-2 "ONE ONE"
}

dead_server_gives_unit_checks() {
	new_base
	device=$(ckdctl attach --sync base.cckd)
	stamp "$device" ONE 1
	kill -TERM "$(servers)"
	stamp "$device" TWO 2
	kill -KILL "$(servers)"
	fails 1 'equipment check' ckdctl run "$device" <(stamping THREE 2)
	fails 1 'data check' ckdctl run "$device" <(stamping THREE 200)
	ckdctl detach "$device" || true
	[ ! -e "$device" ]
	holds base.cckd 1-299 "ONE TWO"
}

full_disk_fails_the_write_itself() {
	mkdir outer
	mount -t tmpfs -o size=16m tmpfs outer
	cd outer
	new_base
	device=$(ckdctl attach base.cckd)
	stamp "$device" ONE 1
	cat /dev/zero >filler 2>/dev/null || true
	stamping TWO {2..299} | ckdctl run --json "$device" - >../json || true
	taken=$(grep -c '"dstat":"0[cC]"' ../json)
	[ "$taken" -ge 100 ]
	rm filler
	stamp "$device" THREE 1
	ckdctl detach "$device"
	same "$taken" "$(stamps base.cckd 2-299 | wc -w)"
	# With no room from the start, nothing is taken.
	cat /dev/zero >filler 2>/dev/null || true
	device=$(ckdctl attach base.cckd)
	fails 1 'No space left' ckdctl run "$device" <(stamping FOUR 1)
	ckdctl detach "$device"
	holds base.cckd 1-1 THREE
}

failed_attach_leaves_nothing() {
	new_base
	fails 2 'no control unit' ckdctl attach --cu 2314 base.cckd
	eventually no_server
	ckdctl compact base.cckd
}

for test in writes_go_to_the_shadow_file stream_and_block_device_work \
	unfinished_track_is_never_committed snapshot_of_an_attached_volume \
	dead_server_gives_unit_checks full_disk_fails_the_write_itself failed_attach_leaves_nothing; do
	check "${test//_/ }" in_new_folder $test
done
finish
