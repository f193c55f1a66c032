#!/usr/bin/env bats
# SPDX-License-Identifier: MIT OR GPL-2.0-only
#
# Compressed volumes and shadow files that are written in place, with Hercules as the judge.

# shellcheck disable=SC2154 # images.bash sets peer
bats_require_minimum_version 1.5.0
load ../support/shell/images
# shellcheck source=tests/support/shell/stamps.sh
. "$BATS_TEST_DIRNAME/../support/shell/stamps.sh"

chain='base.cckd,sf=base_*.cckd'
build=$BATS_TEST_DIRNAME/../../build

new_base() {
	hercules_tool dasdinit "${1:--z}" base.cckd 3390 WORK01 20 >/dev/null
}

# Its check has no warning, and its copy is the volume that we read.
hercules_agrees() {
	local file

	for file in base*.cckd; do
		"$peer" cckdcdsk -2 -ro "$file" >.said 2>&1
		run -1 grep 'HHCCU...[WE]' .said
	done
	rm -f theirs
	# shellcheck disable=SC2086 # the pattern is a word of its own
	(set -f; hercules_tool dasdcopy -q -lfs -o CKD ${1/,/ } theirs >/dev/null)
	cmp <(ckdctl convert --format raw theirs -) <(ckdctl convert --format raw "$1" -)
}

# on_hercules OPTIONS TEXT TRACK...: with its own disk, or the plug-in in $plugin.
on_hercules() {
	stamping "${@:2}" >.ccw
	"$build/tests/hercules-run" ${plugin:+--plugin "$plugin"} --options "$1" base.cckd .ccw >/dev/null
}

@test "a base is written in place, in either codec and byte order" {
	for codec in -z -bz2 -0; do
		new_base $codec
		stamp base.cckd ONE 1 2 299
		hercules_tool cckdswap base.cckd >/dev/null
		stamp base.cckd TWO 2 3
		[ "$(stamps base.cckd 1-299)" = "ONE TWO TWO ONE" ]
		hercules_agrees base.cckd
		rm base.cckd
	done
}

@test "with a pattern only shadow files are written, and the first is made" {
	new_base
	cp base.cckd before
	stamp "$chain" ONE 1 2
	ckdctl shadow add "$chain"
	cp base_1.cckd before_1
	stamp "$chain" TWO 2 3
	cmp base.cckd before
	cmp base_1.cckd before_1
	[ "$(ckdctl shadow list --json base.cckd 'sf=base_*.cckd' | jq -r .name | xargs)" = \
	  "base.cckd base_1.cckd base_2.cckd" ]
	[ "$(stamps "$chain" 1-3)" = "ONE TWO TWO" ]
	hercules_agrees "$chain"
}

@test "drop loses the newest file's writes, and merge keeps them" {
	new_base
	stamp "$chain" ONE 1 2
	ckdctl shadow add "$chain"
	stamp "$chain" TWO 2 3
	ckdctl shadow add "$chain"
	stamp "$chain" THREE 1 4
	ckdctl shadow drop "$chain"
	ckdctl shadow merge "$chain"
	[ ! -e base_2.cckd ]
	hercules_agrees "$chain"
	ckdctl shadow merge "$chain"
	[ "$(stamps base.cckd 1-4)" = "ONE TWO TWO" ]
	hercules_agrees base.cckd
	refuses 2 'it has no shadow file' ckdctl shadow drop "$chain"
	refuses 2 'name it as BASE,sf=PATTERN' ckdctl shadow add base.cckd
	refuses 2 'give list.add.merge.drop' ckdctl shadow make "$chain"
}

@test "a ninth shadow file is refused" {
	new_base
	for _ in 1 2 3 4 5 6 7 8; do ckdctl shadow add "$chain"; done
	refuses 2 'which is the limit' ckdctl shadow add "$chain"
}

@test "Hercules and ckd take turns at one chain" {
	new_base
	on_hercules 'ro sf=base_*.cckd' ONE 1 2 3 4 5
	stamp "$chain" TWO 2 3 4 5
	ckdctl shadow add "$chain"
	on_hercules 'ro sf=base_*.cckd' THREE 3 4 5
	plugin=$build/ckddasd.so on_hercules 'ro sf=base_*.cckd' FOUR 4 5
	ckdctl shadow merge "$chain"
	on_hercules 'ro sf=base_*.cckd' FIVE 5
	[ "$(stamps "$chain" 1-5)" = "ONE TWO THREE FOUR FIVE" ]
	hercules_agrees "$chain"
}

@test "a device line makes the files that Hercules makes" {
	for options in 'sf=base_*.cckd' 'ro sf=base_*.cckd' ''; do
		for plugin in '' "$build/ckddasd.so"; do
			rm -f base*
			new_base
			on_hercules "$options" ONE 1
			echo base* "$(stamps base.cckd 1-1 2>/dev/null)" >>made
		done
		[ "$(uniq made | wc -l)" = 1 ]
		rm made
	done
}

@test "a base whose shadow files are left out is written only by force" {
	new_base
	stamp "$chain" ONE 1
	cp base.cckd before
	run -1 stamp base.cckd TWO 2
	[[ $output = *'would ruin it'* ]]
	cmp base.cckd before
	stamping TWO 2 | ckdctl run --force base.cckd - >/dev/null
	[ "$(stamps base.cckd 1-2)" = TWO ]
}

@test "both numberings of a name with two dots are found, and refused together" {
	new_base
	stamp 'base.cckd,sf=sfx.ax.sf' ONE 1
	mv sf?.a?.sf sf1.ax.sf
	[ "$(stamps 'base.cckd,sf=sfx.ax.sf' 1-1)" = ONE ]
	mv sf1.ax.sf sfx.a1.sf
	[ "$(stamps 'base.cckd,sf=sfx.ax.sf' 1-1)" = ONE ]
	cp sfx.a1.sf sf1.ax.sf
	refuses 2 'two series of files' ckdctl dump 'base.cckd,sf=sfx.ax.sf' 1
}

@test "compact leaves the volume, in a file no larger than Hercules makes it" {
	load_volume base.cckd 3390 -z
	on_hercules '' ONE 4 5 6
	ckdctl convert base.cckd before
	cp base.cckd other
	hercules_tool cckdcomp other >/dev/null
	ckdctl compact base.cckd
	[ "$(stat -c %s base.cckd)" -le "$(stat -c %s other)" ]
	ckdctl convert base.cckd - | cmp - before
	hercules_agrees base.cckd
	refuses 2 'it is a plain image' ckdctl compact before
}

@test "a file that cannot grow fails the write, and names the way out" {
	new_base
	cp base.cckd before
	run -1 eval "ulimit -f 4; stamp base.cckd ONE 1"
	[[ $output = *'ulimit -f'* ]]
	cmp base.cckd before
}

@test "an image that another process writes is only read, unless forced" {
	new_base
	ckdctl create plain 3390 --cylinders 1
	exec 7<>base.cckd 8<>plain
	for image in base.cckd plain; do
		run -1 stamp $image ONE 1 7>&- 8>&-
		[[ $output = *"process "*" has it open for writing"* ]]
	done
	refuses 2 'has it open for writing' ckdctl compact base.cckd
	refuses 2 'has it open for writing' ckdctl attach plain
	refuses 2 'has it open for writing' ckdctl format plain
	refuses 2 'has it open for writing' ckdctl check --repair plain
	stamping ONE 1 | ckdctl run --force plain - >/dev/null
	exec 7>&- 8>&-
}

@test "a split image is written in its parts" {
	ckdctl create whole 3390 --cylinders 3
	head -c $((512 + 30 * 56832)) whole >part_1.ckd
	{ head -c 512 whole; tail -c $((15 * 56832)) whole; } >part_2.ckd
	poke part_1.ckd 17 010100
	poke part_2.ckd 17 020000
	stamp part_1.ckd ONE 29 30
	stamp whole ONE 29 30
	cmp <(ckdctl convert --format raw part_1.ckd -) <(ckdctl convert --format raw whole -)
}

@test "a plain image under a compressed name gets a warning" {
	run -0 ckdctl create x.cckd 3390 --cylinders 1
	[[ $output = *'plain image in spite of its name'* ]]
	run -0 ckdctl convert x.cckd y.cckd
	[[ $output = *'plain image in spite of its name'* ]]
	run -0 ckdctl convert --format plain x.cckd z.cckd
	[ -z "$output" ]
}
