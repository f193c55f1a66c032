#!/bin/bash
# SPDX-License-Identifier: MIT OR GPL-2.0-only
#
# Data sets of an attached volume, and a volume's files as a folder.
# shellcheck disable=SC2317 # check calls the functions
. tests/support/shell/volumes.sh

# shellcheck disable=SC2094 # the device is only held open
put_works_on_a_device() {
	local format

	seq 500 >text
	for format in plain cckd; do
		ckdctl create "$format" 3350 --cylinders 2 --volser PUT001 --vtoc 1 --format "$format"
		device=$(ckdctl attach "$format")
		ckdctl put --text "$device" 'L(A)' text
		fails 0 'another path has it open' ckdctl put --text "$device" 'L(B)' text 7<"$device"
		same 0 "$(<"/sys/class/ckd/${device##*/}/reserved")"
		ckdctl detach "$device"
		ckdctl cat --text "$format" 'L(B)' | cmp - text
	done
}

mount_shows_what_extract_gives() {
	ckdctl create image 3350 --cylinders 2 --volser PUT001 --vtoc 1
	seq 9000 | ckdctl put --text image 'MY.LIB(A)' -
	seq 3 | ckdctl put --text image MY.SEQ -
	ckdctl extract --text image out
	mkdir inner
	ckdctl mount --text image inner
	diff -r out inner
	same "$(seq 9000 | wc -c)" "$(stat -c %s inner/MY.LIB/A)"
	fails 1 'Read-only' touch inner/MY.SEQ
	fails 2 'No such file' ls inner/MY.LIB/B
}

mount_needs_no_root() {
	local as_user=(setpriv --reuid=nobody --regid=nogroup --clear-groups)

	ckdctl create image 3350 --cylinders 2 --volser PUT001 --vtoc 1
	seq 3 | ckdctl put --text image MY.SEQ -
	mkdir inner
	cp "$(command -v ckdctl)" .
	chown -R nobody .
	chmod 666 /dev/fuse
	install -m 4755 "${CKD_FUSE3:?}/bin/fusermount3" .
	PATH=$PWD:$PATH
	"${as_user[@]}" ./ckdctl mount --text image inner
	same "$(seq 3)" "$("${as_user[@]}" cat inner/MY.SEQ)"
}

modprobe fuse
for test in put_works_on_a_device mount_shows_what_extract_gives mount_needs_no_root; do
	check "${test//_/ }" in_new_folder $test
done
finish
