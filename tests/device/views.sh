#!/bin/bash
# SPDX-License-Identifier: MIT OR GPL-2.0-only
#
# The byte stream, the Linux blocks and the raw tracks of an attached volume.
# shellcheck source=tests/support/shell/volumes.sh
. "${0%/*}/../support/shell/volumes.sh"

# /dev/ckd0 has records of several shapes, and /dev/ckd1 has other ones.
two_volumes() {
	ckdctl create from 3390 --cylinders 2 --volser FROM
	ckdctl run --json from "$cases/bench/search-50.ccw" >/dev/null
	ckdctl create to 3390 --cylinders 2 --linux
	ckdctl attach "$@" from
	ckdctl attach "$@" to
}

same_tracks() {
	cmp <(ckdctl convert --format raw from -) <(ckdctl convert --format raw to -)
}

copy_by_stream() {
	two_volumes
	read_data /dev/ckd1 05 0c 8
	dd if=/dev/ckd0 of=copy bs=10007 status=none
	cmp copy from
	dd if=copy of=/dev/ckd1 bs=70001 conv=fsync status=none
	cmp from to
	fails 1 'no record found' read_data /dev/ckd1 05 0c 8
}

the_stream_keeps_the_geometry() {
	two_volumes
	cp from before
	fails 1 'Invalid argument' put /dev/ckd0 8 '\x10'
	fails 1 'Invalid argument' put /dev/ckd0 16 '\x80'
	fails 1 'No space' put /dev/ckd0 $((512 + 30 * slot)) x
	cmp before from
	put /dev/ckd0 $((512 + 3 * slot + 11)) '\xff\xff'
	fails 1 '"sense":"0040.*damaged' read_data /dev/ckd0 03 00 8
	read_data /dev/ckd0 04 00 8
}

# The arguments are dd's.
copy_by_raw_tracks() {
	two_volumes --block raw
	same $((30 * 65536)) "$(blockdev --getsize64 /dev/ckdb0)"
	cmp /dev/ckdb0 <(ckdctl convert --format raw from -)
	dd if=/dev/ckdb0 of=/dev/ckdb1 "$@" conv=fsync status=none
	same_tracks
}

a_raw_track_must_parse() {
	two_volumes --block raw
	cp to before
	fails 1 'Input/output' dd if=/dev/zero of=/dev/ckdb1 bs=64k count=1 oflag=direct
	cmp before to
	fails 2 'ckdb0' ckdctl attach /dev/ckdb0
}

# LAYOUT SIZE BLOCKS-A-TRACK, the last as Linux on Z computes it for a 3390.
blocks_are_records() {
	ckdctl create volume 3390 --cylinders 1
	ckdctl format --layout "$1" --block-size "$2" volume
	ckdctl attach --block linux volume
	same "$2 $(($2 * $3 * 15))" "$(blockdev --getss --getsize64 /dev/ckdb0 | xargs)"
	[[ $(sfdisk --show-geometry /dev/ckdb0) = *"15 heads, $3 sectors/track"* ]]
	put /dev/ckdb0 $(($2 * (5 * $3 + 2))) '\xc1\xc2'
	[[ $(read_data /dev/ckd0 05 03 4) = *'"3":"c1c20000"'* ]]

	# Requests that end within tracks, against the tool's own way to lay out blocks.
	{ head -c $(($2 * $3 * 2)) /dev/ckdb0; seq 200000; } >blocks
	truncate -s $(($2 * $3 * 15)) blocks
	dd if=blocks of=/dev/ckdb0 bs=68k oflag=direct status=none
	ckdctl convert --format raw --type 3390 blocks - | cmp - <(ckdctl convert --format raw volume -)
}

a_short_block_is_filled_up() {
	ckdctl create volume 3390 --cylinders 1 --linux --volser ABC
	ckdctl attach --block linux volume
	same ' e5 d6 d3 f1 e5 d6 d3 f1 c1 c2 c3' "$(od -An -tx1 -j 8192 -N11 /dev/ckdb0)"
	tr '\0' A </dev/zero | dd of=/dev/ckdb0 bs=4k count=1 iflag=fullblock oflag=direct status=none
	same ' 41 e5' "$(od -An -tx1 -j 27 -N2 /dev/ckdb0)"
	[[ $(read_data /dev/ckd0 00 01 25) = *'"residual":1,'*'"3":"4141'* ]]
}

a_track_of_another_shape_fails_alone() {
	local block=(bs=4k count=1 iflag=direct of=/dev/null status=none)

	ckdctl create volume 3390 --cylinders 2
	fails 2 'not formatted.*ckdctl format' ckdctl attach --block linux volume
	ckdctl format volume
	ckdctl attach --block linux volume
	ckdctl run --json /dev/ckd0 "$cases/bench/search-50.ccw" >/dev/null
	dd if=/dev/ckdb0 skip=179 "${block[@]}"
	fails 1 'Input/output' dd if=/dev/ckdb0 skip=180 "${block[@]}"
	dd if=/dev/ckdb0 skip=192 "${block[@]}"
	tr '\0' A </dev/zero | head -c $((14 * 4096)) >data
	fails 1 'Input/output' dd if=data of=/dev/ckdb0 bs=56k seek=$((179 * 4096)) \
		oflag=direct,seek_bytes
	cmp -n 4096 -i $((179 * 4096)):0 /dev/ckdb0 data
	cmp -n 4096 -i $((192 * 4096)):0 /dev/ckdb0 data
}

# The looping program keeps its reservation until it is killed.
a_reservation_holds_blocks_off() {
	local limit=/sys/module/ckd/parameters/hold_limit_ms before holder status=0

	two_volumes --block raw
	ckdctl run --timeout 60 /dev/ckd0 - <<<$'b4 CC 32\nx: 03 CC 0\nTIC x' &
	holder=$!
	until [ "$(</sys/class/ckd/ckd0/reserved)" = 1 ]; do kill -0 "$holder"; done
	before=$(<"$limit")
	echo 20 >"$limit"
	fails 1 'Input/output' dd if=/dev/ckdb0 of=/dev/null bs=4k count=1 iflag=direct || status=$?
	echo "$before" >"$limit"
	kill "$holder"
	wait "$holder" || true
	dd if=/dev/ckdb0 of=/dev/null bs=4k count=1 iflag=direct
	return "$status"
}

ext4_survives() {
	ckdctl create volume 3390 --cylinders 20 --linux
	ckdctl attach --block linux volume
	mkfs.ext4 -q /dev/ckdb0p1
	mkdir inner
	mount /dev/ckdb0p1 inner
	head -c 1M /dev/urandom >data
	fails 1 'No space' sh -c 'while cat data; do :; done >inner/full; exit 1'
	fails 2 'in use' ckdctl detach /dev/ckd0
	umount inner
	ckdctl detach /dev/ckd0
	ckdctl attach --read-only --block linux volume
	e2fsck -fn /dev/ckdb0p1
	mount -o ro /dev/ckdb0p1 inner
	cmp -n 1M -i 5M:0 inner/full data
}

# Linux on Z gives a CMS volume one partition, from block 3 up to the label's count.
a_cms_volume_mounts() {
	local label=$((512 + 29 + 2 * 4104))

	ckdctl create volume 3390 --cylinders 2
	ckdctl format --layout ldl volume
	put volume "$label" '\xc3\xd4\xe2\xf1\xd4\xc9\xd5\xc9\x40\x40\0\0\0\0\x10\0'
	put volume $((label + 28)) '\0\0\x01\x2c'
	put volume $((label + 52)) '\0\0\0\0'
	ckdctl attach --block linux volume
	same "24 $((297 * 8))" "$(cat /sys/class/block/ckdb0p1/{start,size} | xargs)"
	mkfs.ext4 -q -O ^has_journal /dev/ckdb0p1
	mkdir inner
	mount /dev/ckdb0p1 inner
	echo kept >inner/file
	umount inner
	ckdctl detach /dev/ckd0
	grep -aq kept volume
}

# Record 2 stands before record 1, and one of no block between records 1 and 3.
blocks_go_by_record_number() {
	ckdctl create volume 3390 --cylinders 1 --linux
	ckdctl run volume - <<-END
	63 CC 16 00 c0 0000 00000000 0000 0005 0000 0005
	47 CC 16 03 00 00 04 0000 0005 0000 0005 00
	1D CC 4104 0000 0005 02 00 1000
	1D CC 4104 0000 0005 01 00 1000
	1D CC 12 0000 0005 63 00 0004 eeeeeeee
	1D - 4104 0000 0005 03 00 1000
	END
	ckdctl attach --block linux volume
	for letter in A B C; do printf "%4096s" "" | tr ' ' "$letter"; done >data
	dd if=data of=/dev/ckdb0 bs=12k seek=20 oflag=direct status=none
	cmp -n 12k -i $((60 * 4096)):0 /dev/ckdb0 data
	[[ $(read_data /dev/ckd0 05 02 2) = *'"3":"4242"'* ]]
	[[ $(read_data /dev/ckd0 05 63 4) = *'"3":"eeeeeeee"'* ]]
}

# The flag is the high bit of a count in the image. A write of two blocks spans the second count.
blocks_keep_the_overflow_flag() {
	ckdctl create volume 3350 --cylinders 1
	ckdctl run volume - <<-END
	07 CC 6 0000 0000 0000
	find: 31 CC 5 0000 0000 00
	TIC find
	1D CC 4104 0000 0000 01 00 1000
	01 CC 4104 0000 0000 02 00 1000
	1D CC 4104 0000 0000 03 00 1000 d3d5e7f1
	1D CC 4104 0000 0000 04 00 1000
	07 CC 6 0000 0000 0001
	next: 31 CC 5 0000 0001 00
	TIC next
	1D - 4104 0000 0001 01 00 1000
	END
	ckdctl attach --block linux volume
	dd if=/dev/urandom of=/dev/ckdb0 bs=8k count=1 oflag=direct status=none
	same ' 80 00 00 00 02 00 10 00' "$(od -An -tx1 -j $((512 + 21 + 4104)) -N8 volume)"
}

check "dd copies a volume through the byte stream" in_new_folder copy_by_stream
check "written bytes keep the geometry, and damage one track" \
	in_new_folder the_stream_keeps_the_geometry
check "dd copies whole raw tracks" in_new_folder copy_by_raw_tracks bs=192k oflag=direct
check "dd copies raw tracks in parts" in_new_folder copy_by_raw_tracks bs=20k oflag=direct
check "dd copies raw tracks through the page cache" in_new_folder copy_by_raw_tracks bs=8k
check "a raw track must parse, and backs no volume" in_new_folder a_raw_track_must_parse
check "CDL blocks of 512 bytes" in_new_folder blocks_are_records cdl 512 49
check "LDL blocks of 1024 bytes" in_new_folder blocks_are_records ldl 1024 33
check "CDL blocks of 2048 bytes" in_new_folder blocks_are_records cdl 2048 21
check "LDL blocks of 4096 bytes" in_new_folder blocks_are_records ldl 4096 12
check "CDL's short blocks are filled with e5" in_new_folder a_short_block_is_filled_up
check "a CMS volume has a partition that mounts" in_new_folder a_cms_volume_mounts
check "blocks go by record number, not by place" in_new_folder blocks_go_by_record_number
check "a block write keeps the overflow flag" in_new_folder blocks_keep_the_overflow_flag
check "a track of another shape fails alone" in_new_folder a_track_of_another_shape_fails_alone
check "a reservation holds blocks off, but not for ever" in_new_folder a_reservation_holds_blocks_off
check "ext4 survives filling, detach and e2fsck" in_new_folder ext4_survives
finish
