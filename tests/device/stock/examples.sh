#!/bin/bash
# SPDX-License-Identifier: MIT OR GPL-2.0-only
#
# Run the example in each command's --help, in a folder with the files that it names.
. tests/support/shell/tap.sh

cd "$TMPDIR" || exit
modprobe fuse

make_files() {
	mkdir files
	cd files
	ckdctl create work.ckd 3390 --cylinders 10 --volser WORK01
	printf '%s\n' 'DEMO01 3390 3' 'DEMO.TEXT SEQ text TRK 1 0 0 PS FB 80 800' 'SYSVTOC VTOC TRK 1' >control
	echo HELLO | dd of=text cbs=80 conv=ebcdic
	dasdload control demo.ckd 0>&1
}

run_example() {
	local example

	example=$(ckdctl "$1" --help | sed '1,/^Example/d')
	[[ $example = *"ckdctl $1"* ]]
	cp -r files "$1"
	cd "$1"
	case $1 in
	create)			rm work.ckd ;;
	detach | list | stat | rejected)
				ckdctl attach work.ckd ;;
	partitions)		ckdctl format --force work.ckd && ckdctl attach --block linux work.ckd ;;
	shadow | compact)	ckdctl convert --format cckd work.ckd work.cckd ;;
	esac
	bash -e -o pipefail -c "$example"
}

check "the files for the examples are made" make_files
for command in $(ckdctl --help | awk '/^  [a-z]/ { print $1 }'); do
	check "ckdctl $command" run_example "$command"
	[ ! -e /dev/ckd0 ] || detach-all
done
finish
