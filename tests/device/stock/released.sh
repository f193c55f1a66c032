#!/bin/bash
# SPDX-License-Identifier: MIT OR GPL-2.0-only
#
# Programs built for release 3b6c348 keep working, and what it stored opens whole.
# shellcheck disable=SC2317 # check calls the functions
. tests/support/shell/volumes.sh

root=$PWD
old=$root/build/released/build/ckdctl

with_stored() {
	tar -xf "$root/tests/released/stored.tar.xz"
	"$@"
}

old_tool_uses_module() {
	local device

	"$old" create new 3390 --cylinders 1 --volser FIRST1
	device=$("$old" attach new --sync --block raw)
	"$old" run "$device" fill.ccw
	"$old" run --json "$device" read.ccw | cmp - read.json
	same "FIRST1 true raw" "$("$old" list --json | jq -r '.[0] | "\(.volser) \(.sync) \(.block_layout)"')"
	same 2 "$("$old" stat --json | jq .programs)"
	# Today's tool has each key of the old one's, with the same value.
	"$old" info --json "$device" >old.json
	jq -e --argjson new "$(ckdctl info --json "$device")" 'to_entries | all(.value == $new[.key])' old.json
	"$old" detach "$device"
	cmp new plain
}

# caller_works LIBRARY-FOLDER
caller_works() {
	same "Sense ID; no record found" "$(LD_LIBRARY_PATH=$1 "$root/build/released/caller" plain)"
}

opens_whole() {
	ckdctl convert "$1" copy
	cmp copy plain
	ckdctl run --json "$1" read.ccw | cmp - read.json
	ckdctl run --json "$(ckdctl attach --read-only "$1")" read.ccw | cmp - read.json
}

text_means_the_same() {
	ckdctl create new 3390 --cylinders 1 --volser FIRST1
	ckdctl run new fill.ccw
	cmp new plain
}

list_attaches() {
	mkdir ckd
	mv volumes ckd
	sed "s,@BINDIR@,$root/build,; s,@SYSCONFDIR@,$PWD," "$root/userspace/system/volumes" >script
	sh script attach
	same "3990-6 3990 3990" "$(ckdctl list --json | jq -r '.[].control_unit' | xargs)"
	sh script detach
	same "[]" "$(ckdctl list --json)"
}

stored() {
	check "$1" in_new_folder with_stored "${@:2}"
}

stored "its ckdctl works with today's module" old_tool_uses_module
stored "a program with its libckd works with today's module" caller_works "${old%/*}"
stored "the same program works with today's libckd" caller_works "$root/build"
for format in plain cckd cckd64 bzip2 raw; do
	stored "its $format image opens whole" opens_whole $format
done
stored "its program text writes the same tracks" text_means_the_same
stored "its list of volumes attaches" list_attaches
finish
