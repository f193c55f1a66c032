#!/bin/bash
# SPDX-License-Identifier: MIT OR GPL-2.0-only
#
# Attach, detach, list, info, stat and the tracepoints, on each kind of backing.
# shellcheck source=tests/support/shell/volumes.sh
. "${0%/*}/../support/shell/volumes.sh"

# The case formats twelve records, and reads the sixth, which is all 89.
round_trip() {
	local device

	ckdctl create made 3390 --cylinders 2
	dd if=made of="$1" bs=4k conv=sparse,notrunc status=none
	device=$(ckdctl attach "$1")
	[[ $(ckdctl run --json "$device" "$cases/bench/read-4k.ccw") = *'"2":"89898989'* ]]
	ckdctl detach "$device"
	same ' 89 89' "$(od -An -tx1 -j $((512 + 15 * slot + 29 + 5 * 4104)) -N2 "$1")"
	sync
	echo 1 >/proc/sys/vm/drop_caches
	device=$(ckdctl attach --read-only "$1")
	cmp "$device" "$1" -n $((512 + 30 * slot))
	ckdctl detach "$device"
}

on_tmpfs() {
	mkdir outer
	mount -t tmpfs none outer
	round_trip outer/volume
}

on_xfs() {
	mkdir outer
	truncate -s 300M xfs
	mkfs.xfs -q xfs
	modprobe -a loop xfs
	mount -o loop xfs outer
	round_trip outer/volume
}

on_a_loop_device() {
	truncate -s 2M file
	modprobe loop
	round_trip "$(losetup -f --show file)"
}

many_volumes() {
	ckdctl create a 3390 --cylinders 1 --volser FIRST
	ckdctl create b 2314 --cylinders 1
	same /dev/ckd0 "$(ckdctl attach --sync --cu internal-disk a)"
	same /dev/ckd1 "$(ckdctl attach --read-only b)"
	same /dev/ckd2 "$(ckdctl attach --read-only b)"
	[[ $(ckdctl list) =~ ckd0\ +FIRST\ +3390-1\ +1\ internal-disk\ sync.*/a.*ckd2\ +-\ +2314.*ro ]]
	[[ $(ckdctl info --json /dev/ckd1) = *'"control_unit":"2314","read_only":true'* ]]
	fails 2 'attached already' ckdctl attach a
	fails 2 'control unit is a 2314' ckdctl run --cu 3990 /dev/ckd1 "$cases/manual/lre-read.ccw"
	fails 2 'ckd1: in use' ckdctl detach /dev/ckd1 </dev/ckd1
	ckdctl detach /dev/ckd0 /dev/ckd1 /dev/ckd2
	fails 2 'not attached' ckdctl detach /dev/ckd0
	same '[]' "$(ckdctl list --json)"
}

read_only_inhibits_writes() {
	ckdctl create volume 3390 --cylinders 3
	cp volume before
	ckdctl attach --read-only volume
	fails 1 '"sense":"8002' ckdctl run --json /dev/ckd0 "$cases/manual/lre-read.ccw"
	fails 1 'Read-only' dd if=before of=/dev/ckd0
	cmp before volume
}

# SIZE BYTES: the header gives that track size, and the file has one cylinder of it.
a_track_size_is_refused() {
	ckdctl create volume 3390 --cylinders 1
	put volume 12 "$2"
	truncate -s $((512 + 15 * $1)) volume
	fails 2 'track size is not a multiple of 512 from 1024 to 65536' ckdctl attach volume
}

odd_track_sizes() {
	(in_new_folder a_track_size_is_refused 512 '\0\x02\0')
	(in_new_folder a_track_size_is_refused 56833 '\x01\xde\0')
	(in_new_folder a_track_size_is_refused 66048 '\0\x02\x01')
}

counters_and_tracepoints() {
	local events=/sys/kernel/tracing

	ckdctl create volume 3390 --cylinders 1
	ckdctl attach volume
	echo 1 >"$events/events/ckd/enable"
	read_data /dev/ckd0 03 00 8
	echo 0 >"$events/events/ckd/enable"
	grep 'ckd_command: ckd0 .* code=31 status=4c track=3 orientation=count record=0' "$events/trace"
	grep 'ckd_program: ckd0 .* dstat=0c cstat=00' "$events/trace"
	[[ $(ckdctl stat --json) = *'"programs":1,"commands":3,"bytes_read":8,'* ]]
	[[ $(ckdctl run --trace /dev/ckd0 - <<<'07 - 6 0000 0000 0005') = *Seek*'cyl 0 head 5'* ]]
}

the_module_is_loaded_when_missing() {
	ckdctl create volume 3390 --cylinders 1
	fails 2 'no permission' setpriv --reuid 65534 --clear-groups \
		/proc/self/fd/3 attach --read-only /proc/self/fd/4 3<"$(command -v ckdctl)" 4<volume
	rmmod ckd
	fails 2 'not loaded' ckdctl detach /dev/ckd0
	same /dev/ckd0 "$(ckdctl attach volume)"
	fails 1 'in use' rmmod ckd
}

check "a volume on ext4" in_new_folder round_trip volume
check "a volume on tmpfs" in_new_folder on_tmpfs
check "a volume on XFS" in_new_folder on_xfs
check "a volume on a loop device" in_new_folder on_a_loop_device
check "many volumes at once, and no detach while open" in_new_folder many_volumes
check "a read-only attach inhibits writes" in_new_folder read_only_inhibits_writes
check "a track size that is too small, odd or too large is refused" odd_track_sizes
check "counters and tracepoints" in_new_folder counters_and_tracepoints
check "attach loads the module, which a volume pins" in_new_folder the_module_is_loaded_when_missing
finish
