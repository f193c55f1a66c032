#!/usr/bin/env bats
# SPDX-License-Identifier: MIT OR GPL-2.0-only
#
# ckdctl check, and its repairs.

load ../support/shell/images

SLOT=56832

# A 3390 whose MY.SEQ starts on track 4, with 15 records of 3120 bytes on each track.
damage_two_tracks() {
	load_volume good 3390
	cp good v
	poke v $((512 + 5 * SLOT + 21 + 2 * 3128 + 6)) fefe
	poke v $((512 + 17 * SLOT + 1)) 0009
}

@test "check passes sound volumes, and changes nothing" {
	load_volume v 3390
	hercules_tool dasdcopy -q -bz2 v v.cckd
	cp v.cckd before
	[ "$(ckdctl check v)" = '300 tracks, 0 damaged' ]
	ckdctl check --repair v.cckd
	cmp before v.cckd
	[ ! -e v.cckd.damaged ]
}

@test "check names each damaged track and the cause" {
	damage_two_tracks
	run ckdctl check v
	[ "$status" = 1 ]
	[[ $output == *'track 5 (cylinder 0, head 5): record 3 '*'data length 65278'* ]]
	[[ $output == *'track 17 (cylinder 1, head 2): its home address'*'2 damaged'* ]]
	refuses 1 'track 5 ' ckdctl dump v 5
}

@test "repair saves the old tracks, keeps the other records, and says what it dropped" {
	damage_two_tracks
	cp v before
	echo earlier >v.damaged
	ckdctl check --repair v >out
	grep 'track 5: kept 14 records, dropped 3128 bytes; dropped record 3$' out
	[ "$(cat v.damaged)" = earlier ]
	cmp -n $SLOT -i $((512 + 5 * SLOT)):0 before v.damaged.2
	cmp -n $SLOT -i $((512 + 17 * SLOT)):$SLOT before v.damaged.2
	ckdctl check v
	cmp -i $((512 + 6 * SLOT)) good v
	diff <(ckdctl dump --record 15 good 5) <(ckdctl dump --record 15 v 5)
	refuses 1 'record 3: the record is missing' ckdctl cat v MY.SEQ
	hercules_tool dasdcopy -q v copy
}

@test "repair changes nothing if it cannot save, or the volume is in use" {
	damage_two_tracks
	cp v before
	refuses 2 'nothing was changed' ckdctl check --repair --save nowhere/old v
	refuses 2 'nothing was changed' ckdctl check --repair --save good v
	refuses 2 'attached or in use' flock -s v ckdctl check --repair v
	ckdctl check --repair --output copy v
	ckdctl check copy
	cmp before v
}

@test "repair makes a truncated image whole" {
	load_volume good 3390
	head -c $((512 + 287 * SLOT + 10)) good >v
	run ckdctl check v
	[[ $status == 1 && $output == *'ends within this track'*'13 damaged'* ]]
	ckdctl check --repair v
	cmp good v
}

@test "a damaged compressed file is written anew, and the old one kept" {
	load_volume good 3390
	ckdctl convert --format cckd good v
	table=$(od -An -j1024 -N4 -tu4 v)
	poke v $(($(od -An -j$((table + 5 * 8)) -N4 -tu4 v) + 1500)) ffffffffffffffff
	poke v $((table + 200 * 8)) 00000070ff00
	cp v before
	run ckdctl check v
	[[ $status == 1 && $output == *'track 5 '*'track 200 '*'lies outside'*'2 damaged'* ]]
	refuses 2 'attached or in use' flock -s v ckdctl check --repair v
	[ ! -e v.damaged ]
	ckdctl check --repair v | grep 'track 5: kept [1-9].*verify its data'
	cmp before v.damaged
	ckdctl check v
	diff <(ckdctl dump --record 1 good 5) <(ckdctl dump --record 1 v 5)
	ckdctl cat --text v MY.VB | cmp - text
}

# IBCDASDI writes 010b 52 09 for a 3350.
@test "check tells of dasdload's constants for a 3350, and repair writes IBM's" {
	load_volume v 3350
	run ckdctl check v
	[ "$status" = 0 ]
	[[ $output == *'device constants make a system overfill tracks; --repair mends them'* ]]
	cp v before
	ckdctl check --repair v
	ckdctl dump --record 1 v 1 | grep ' 010b5209 '
	[ "$(cmp -l before v | wc -l)" = 2 ]
	[ "$(ckdctl check v)" = '600 tracks, 0 damaged' ]
}

# A 3350 has room for two records of 9442 bytes.
@test "check names an overfull track, and no full one" {
	ckdctl create v 3350 --cylinders 1
	for head in 1 2; do
		printf '%s\n' "07 CC 6 0000 0000000$head" "a: 31 CC 5 0000000$head 00" 'TIC a' \
			"1d CC,SLI 8 0000000$head 01 00 24e2" "1d SLI 8 0000000$head 02 00 24e$((head + 1))" |
			ckdctl run --capacity image v -
	done
	run ckdctl check v
	[ "$status" = 0 ]
	[ "${lines[0]}" = 'v: track 2 holds more than that of a real 3350' ]
	[[ ${lines[1]} == '1 overfull tracks '* ]]
}
