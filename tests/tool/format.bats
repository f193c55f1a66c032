#!/usr/bin/env bats
# SPDX-License-Identifier: MIT OR GPL-2.0-only
#
# ckdctl format and create --linux, on images.

load ../support/shell/images

partitions() {
	ckdctl ls --json "$1" | jq -r '.linux | [.layout, .block_size, .partitions[][]] | join(" ")'
}

@test "create --linux has the tracks of dasdinit -linux, and a partition that dasdls sees" {
	hercules_tool dasdinit -linux theirs 3390 LINUX1 3
	ckdctl create ours 3390 --cylinders 3 --linux --volser linux1
	cmp -i $((512 + 2 * 56832)) theirs ours
	diff <(ckdctl dump theirs 0-1 | grep ^Record) <(ckdctl dump ours 0-1 | grep ^Record)
	hercules_tool dasdls ours | grep LINUX.VLINUX1.PART0001.NATIVE
	[ "$(partitions ours)" = "cdl 4096 1 98304 $((43 * 49152))" ]
}

@test "each device has as many blocks on a track as Linux expects" {
	for row in '3390 49 33 21 12' '3380 46 31 18 10' '9345 34 24 16 9'; do
		read -ra counts <<<"$row"
		ckdctl create --force v "${counts[0]}" --cylinders 1
		for i in 1 2 3 4; do
			size=$((256 << i)) track=$((counts[i] * 256 << i))
			ckdctl format --force --block-size $size v
			[ "$(partitions v)" = "cdl $size 1 $((2 * track)) $((13 * track))" ]
			ckdctl format --force --block-size $size --layout LDL v
			[ "$(partitions v)" = "ldl $size 1 $((3 * size)) $((15 * track - 3 * size))" ]
			[ "$(ckdctl dump v 14 | grep -c "data length $size")" = "${counts[i]}" ]
		done
	done
}

@test "a compressed volume is formatted as a plain one is" {
	ckdctl create plain 3390 --cylinders 4
	ckdctl create --format cckd packed 3390 --cylinders 4
	ckdctl format --partitions 1M,96k,rest plain
	ckdctl format --partitions 1M,96k,rest packed
	[ "$(partitions packed)" = 'cdl 4096 1 98304 1081344 2 1179648 98304 3 1277952 1671168' ]
	ckdctl ls packed | grep compressed
	ckdctl convert packed - | cmp - plain
}

@test "format refuses a labelled, used or locked volume, and bad options, before it writes" {
	load_volume v 3390
	cp v before
	refuses 2 'labelled LOAD01; give --force' ckdctl format v
	refuses 2 'attached or in use' flock -s v ckdctl format --force v
	refuses 2 'at most three' ckdctl format --force --partitions 4 v
	refuses 2 'partition 2 does not fit' ckdctl format --force --partitions 1M,1G v
	refuses 2 'not understood' ckdctl format --force --partitions 1M,,rest v
	refuses 2 'always has one' ckdctl format --force --layout ldl --partitions 2 v
	refuses 2 'block-size' ckdctl format --force --block-size 8192 v
	cmp before v
	poke v $((512 + 225)) 00
	refuses 2 'no label, but it is not blank' ckdctl format v
}
