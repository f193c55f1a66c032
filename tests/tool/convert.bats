#!/usr/bin/env bats
# SPDX-License-Identifier: MIT OR GPL-2.0-only
#
# ckdctl create and convert, against Hercules' own tools.

# shellcheck disable=SC2154 # images.bash sets peer
load ../support/shell/images

CYLINDER=$((15 * 56832))

# dasdcopy leaves bytes of other tracks behind an end marker.
same_tracks() {
	"$BATS_TEST_DIRNAME/../support/shell/same-tracks.py" "$@"
}

# same_as_dasdcopy FILE [sf=PATTERN]
same_as_dasdcopy() {
	hercules_tool dasdcopy -q -r -o ckd "$@" theirs.ckd
	ckdctl convert --force "$1${2:+,$2}" ours.ckd
	same_tracks theirs.ckd ours.ckd
}

# Hercules itself writes a record of BYTE on head HEAD, to the highest shadow file.
write_in_hercules() {
	printf '%s\n' "07 CC 6 0000 0000 000$1" "a: 31 CC 5 0000 000$1 00" "TIC a" \
		"1d - 1008 0000 000$1 01 00 03e8 $2*1000" >write.ccw
	"$BATS_TEST_DIRNAME/../../build/tests/hercules-run" --options 'sf=base_*.sf' base.cckd write.ccw
}

# An empty shadow file has the base's headers, and a first table of all ones.
add_shadow() {
	head -c 1024 base.cckd >"base_$1.sf"
	poke "base_$1.sf" 4 53
	poke "base_$1.sf" 524 08040000080400000000000000000000000000000000000000000000
	poke "base_$1.sf" 1024 ffffffffffffffff
}

# Split whole.ckd, of 20 cylinders, after cylinders 1 and 9.
split_volume() {
	local part first=(0 2 10 20) last=(0100 0900 0000)

	for part in 0 1 2; do
		dd if=whole.ckd of="v_$((part + 1)).a.ckd" count=1 status=none
		dd if=whole.ckd iflag=skip_bytes,count_bytes bs=1M status=none \
			skip=$((512 + first[part] * CYLINDER)) \
			count=$(((first[part + 1] - first[part]) * CYLINDER)) >>"v_$((part + 1)).a.ckd"
		poke "v_$((part + 1)).a.ckd" 17 "0$((part + 1))${last[part]}"
	done
}

@test "create gives the bytes that dasdinit gives, for every device type" {
	for type in 2305 2311 2314 3330 3340 3350 3375 3380 3390 9345; do
		hercules_tool dasdinit "$type.label" $type WORK01 2
		hercules_tool dasdinit -r "$type.blank" $type 2
		ckdctl create --force ours $type --cylinders 2 --volser work01
		cmp "$type.label" ours
		ckdctl create --force ours $type --cylinders 2
		cmp "$type.blank" ours
	done
}

@test "create takes the size from the model, and leaves holes" {
	ckdctl create v 3380-a
	[ "$(stat -c %s v)" = $((512 + 885 * 15 * 47616)) ]
	[ "$(($(stat -c %b v) * 512 * 10))" -lt "$(stat -c %s v)" ]
}

@test "create makes a 3390 past 65,520 cylinders" {
	ckdctl create --format cckd64 --cylinders 65600 v 3390
	ckdctl dump v 65599/14 | grep 'home address 00 003f001e'
}

@test "create refuses what it cannot make, and leaves no file" {
	refuses 2 'not a device type.* 3390-3 ' ckdctl create v 3399
	refuses 2 'not a number' ckdctl create v 3390 --cylinders 0
	refuses 2 'only a 3390' ckdctl create v 3380 --cylinders 70000
	refuses 2 'not a volume serial' ckdctl create v 3390 --volser TOOLONG
	refuses 2 'not a volume serial' ckdctl create v 3390 --volser 'A B'
	refuses 2 'Linux does not use' ckdctl create v 2314 --linux
	refuses 2 'No such file' ckdctl create nowhere/v 2311
	[ -z "$(ls -A)" ]
}

@test "blank volumes from dasdinit convert as dasdcopy converts them" {
	for options in -z -bz2 -0 '-z -linux' '-z -r' -linux; do
		rm -f in
		read -ra words <<<"$options in 3390 $([ "$options" = '-z -r' ] || echo A) 20"
		hercules_tool dasdinit "${words[@]}"
		same_as_dasdcopy in
	done
}

@test "filled volumes convert as dasdcopy converts them, in both byte orders" {
	for type in 2314 3390; do
		load_volume $type.ckd $type
		for method in -z -bz2 -0; do
			hercules_tool dasdcopy -q -r -o cckd $method $type.ckd in
			same_as_dasdcopy in
			hercules_tool cckdswap in
			[ $(($(od -An -j515 -N1 -tu1 in) & 2)) = 2 ]
			ckdctl convert in - | cmp - ours.ckd
		done
	done
}

@test "a compressed volume from dasdload converts as dasdcopy converts it" {
	load_volume in 2314 -z
	same_as_dasdcopy in
}

@test "Hercules reads our compressed files, and cckdcdsk finds no fault in them" {
	load_volume loaded 3390
	ckdctl create linux 3390 --cylinders 20 --linux
	ckdctl create blank 3390 --cylinders 40 --volser BLANK
	for volume in loaded linux blank; do
		for method in zlib bzip2 none; do
			ckdctl convert --force --format cckd --compress $method $volume out
			run "$peer" cckdcdsk -3 -ro out
			[ "$status" = 0 ]
			[[ $output != *HHCCU* ]]
			hercules_tool dasdcopy -q -r -o ckd out back
			same_tracks $volume back
		done
	done
}

@test "shadow files that Hercules wrote are read from the top down" {
	make -s -C "$BATS_TEST_DIRNAME/../.." build/tests/hercules-run
	load_volume whole.ckd 3390
	ckdctl convert --format cckd whole.ckd base.cckd
	add_shadow 1
	write_in_hercules 5 c1
	write_in_hercules 6 c2
	add_shadow 2
	write_in_hercules 6 c3
	same_as_dasdcopy base.cckd 'sf=base_*.sf'
	ckdctl dump --shadow base_1.sf base.cckd 5 | grep AAAAAAAA
	ckdctl dump --shadow base_1.sf base.cckd 6 | grep CCCCCCCC
	ckdctl convert base.cckd - 2>errors | cmp - whole.ckd
	grep 'shadow file is left out.*base.cckd,sf=base_' errors
}

@test "a gap among the shadow files, or a foreign or lone one, is refused" {
	ckdctl create --format cckd --cylinders 20 base.cckd 3390
	ckdctl convert base.cckd sf=base_0.sf alone 2>&1 | grep 'no shadow file base_1.sf yet'
	add_shadow 1
	add_shadow 3
	refuses 2 'shadow file 2 is missing' ckdctl convert base.cckd,sf=base_0.sf out
	refuses 2 'it is a shadow file' ckdctl convert base_1.sf out
	add_shadow 2
	poke base_2.sf 552 15
	refuses 2 'it has 21 cylinders' ckdctl convert base.cckd,sf=base_0.sf out
	poke base_2.sf 5 303634
	refuses 2 '32-bit and 64-bit files are mixed' ckdctl convert base.cckd,sf=base_0.sf out
	[ ! -e out ]
}

@test "a split volume is joined, and refused if a part is wrong" {
	load_volume whole.ckd 3390
	split_volume
	same_as_dasdcopy v_1.a.ckd
	cmp whole.ckd ours.ckd
	refuses 2 'name the first part' ckdctl convert v_2.a.ckd out
	poke v_3.a.ckd 5 303634
	refuses 2 'mixed' ckdctl convert v_1.a.ckd out
	rm v_3.a.ckd
	refuses 2 'part 3 .* missing; supply v_3.a.ckd' ckdctl convert v_1.a.ckd out
	truncate -s -$CYLINDER v_2.a.ckd
	refuses 1 'v_2.a.ckd: its size' ckdctl convert v_1.a.ckd out
	truncate -s -$CYLINDER v_1.a.ckd
	refuses 1 'v_1.a.ckd: its size' ckdctl convert v_1.a.ckd out
	rm v_2.a.ckd
	[ "$(ckdctl convert v_1.a.ckd - | wc -c)" = $((512 + CYLINDER)) ]
}

@test "64-bit and zPDT headers are read, and a serial number is kept" {
	load_volume whole.ckd 3390
	cp whole.ckd in
	poke in 5 303634
	ckdctl convert in - | cmp - whole.ckd
	poke in 17 031400000014000000
	ckdctl convert in - | cmp - whole.ckd
	poke whole.ckd 20 313233343536373839303132
	ckdctl convert --format cckd64 whole.ckd out
	ckdctl convert out - | cmp - whole.ckd
}

@test "raw tracks are slots without home addresses, and go through pipes" {
	load_volume whole.ckd 3350
	ckdctl convert --format raw whole.ckd raw
	[ "$(stat -c %s raw)" = $((20 * 30 * 65536)) ]
	cmp -n 19451 -i $((512 + 9 * 19456 + 5)):$((9 * 65536)) whole.ckd raw
	ckdctl convert --format raw whole.ckd - | cmp - raw
	ckdctl convert --format raw whole.ckd /dev/stdout | ckdctl convert - out
	cmp whole.ckd out
	head -c 3000000 raw | refuses 1 truncated ckdctl convert - short
	refuses 2 'not those of 3390' ckdctl convert --type 3390 raw short
}

@test "raw tracks of 15 heads are a 3390 with a warning, unless --type is given" {
	load_volume whole.ckd 3380
	ckdctl convert --format raw whole.ckd raw
	refuses 0 'taken for a 3390' ckdctl convert raw out
	ckdctl convert --type 3380 raw - | cmp - whole.ckd
}

@test "a Linux block image becomes the volume that dasdinit -linux makes" {
	hercules_tool dasdinit -linux whole.ckd 3390 A 2
	head -c $((30 * 12 * 4096)) /dev/zero >blocks
	# Block, place of its record in the image, and length.
	for piece in '0 541 28' '1 577 148' '2 733 84' '12 57373 140' '13 57521 140'; do
		read -r block place length <<<"$piece"
		head -c 4096 /dev/zero | tr '\0' '\345' | dd of=blocks bs=4096 seek="$block" conv=notrunc
		dd if=whole.ckd of=blocks bs=1 skip="$place" count="$length" seek=$((block * 4096)) \
			conv=notrunc
	done
	ckdctl convert blocks - | cmp - whole.ckd
}

@test "a block image without a label needs --block-size" {
	lines 9000 data >blocks
	refuses 2 'not a CKD image' ckdctl convert blocks out
	ckdctl convert --block-size 1024 --type 3380 --cylinders 3 blocks out
	[ "$(stat -c %s out)" = $((512 + 45 * 47616)) ]
	cmp -n 1024 -i $((512 + 47616 + 29)):$((31 * 1024)) out blocks
}

@test "a file that was not closed cleanly gets a warning" {
	hercules_tool dasdinit -z in 3390 A 2
	poke in 515 c1
	refuses 0 'not closed cleanly' ckdctl convert in out
}

@test "no file is replaced without --force, and none that is locked or being read" {
	ckdctl create in 2311 --cylinders 1
	echo precious >out
	chmod 600 out
	refuses 2 'exists.*--force' ckdctl convert in out
	refuses 2 'exists.*--force' ckdctl create out 2311
	refuses 2 'attached or in use' flock -s out ckdctl convert --force in out
	refuses 2 'being read' ckdctl convert --force in ./in
	[ "$(cat out)" = precious ]
	ln -s out link
	ckdctl convert --force in link
	cmp in out
	[ "$(stat -c %a out)" = 600 ]
}

@test "after a failure or a kill there is no new file, and the old one is whole" {
	load_volume whole.ckd 3390
	ckdctl convert --format cckd whole.ckd in
	truncate -s 20000 in
	mkdir to
	echo precious >to/old
	refuses 1 'track [0-9]+ .* lies outside the file' ckdctl convert in to/new
	refuses 1 'lies outside' ckdctl convert --force in to/old
	(
		trap '' XFSZ
		ulimit -f 20
		refuses 2 'too large' ckdctl convert --force --format cckd whole.ckd to/old
	)
	run timeout -s KILL 0.3 ckdctl create --format cckd --cylinders 1000000 --linux to/new 3390
	[ "$status" = 137 ]
	[ "$(ls -A to)" = old ]
	[ "$(cat to/old)" = precious ]
}

@test "a damaged track goes whole into a plain image, and into no other" {
	load_volume in 3390
	poke in $((512 + 5 * 56832 + 27)) fefe
	refuses 0 'copied as they are, 1 in all' ckdctl convert in out
	cmp in out
	refuses 1 'track 5 ' ckdctl convert --format cckd in other
	refuses 1 'track 5 ' ckdctl convert --format raw in other
}

@test "what is not a volume is named for what it is" {
	: >empty
	echo text | gzip >packed
	hercules_tool dasdinit -z fba 3370 A 100
	ckdctl create short 2311 --cylinders 2
	truncate -s -1 short
	refuses 2 'not a CKD image' ckdctl convert empty out
	refuses 2 'gzip; unpack' ckdctl convert packed out
	refuses 2 'FBA' ckdctl convert fba out
	refuses 2 'folder' ckdctl convert . out
	refuses 2 'No such file' ckdctl convert nothing out
	refuses 1 'truncated' ckdctl convert short out
}

@test "progress shows on a terminal, and only there" {
	ckdctl create in 2311 2>errors
	[ ! -s errors ]
	script -qec 'ckdctl convert in out' /dev/null </dev/null | grep -a '100% of 2000 tracks'
}
