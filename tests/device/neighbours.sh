#!/bin/bash
# SPDX-License-Identifier: MIT OR GPL-2.0-only
#
# What ckdctl makes of other programs on an image, and of an end without a detach.
# shellcheck disable=SC2317 # check calls the functions
. tests/support/shell/volumes.sh
. tests/support/shell/stamps.sh

another_writer_is_named() {
	ckdctl create --cylinders 1 image 3390
	sleep 600 7<>image &
	until [ -e /proc/$!/fd/7 ]; do sleep 0.1; done
	fails 2 "process $! .*has it open for writing" ckdctl attach image
	device=$(ckdctl attach --force image)
	fails 0 "process $! " ckdctl list
	fails 0 "process $! " ckdctl detach "$device"
	kill $!
}

marked() {
	getfattr --only-values -n user.ckd.attached "$1"
}

torn_tracks_are_reported_after_an_unclean_end() {
	ckdctl create --cylinders 1 image 3390
	device=$(ckdctl attach image)
	same 1 "$(marked image)"
	stamp "$device" ONE 3
	cp --preserve=xattr image crashed
	ckdctl detach "$device"
	fails 1 'No such attribute' marked image
	put image $((512 + 3 * slot + 27)) '\377\377'
	same "" "$(ckdctl attach image 2>&1 >/dev/null)"
	put crashed $((512 + 3 * slot + 27)) '\377\377'
	fails 0 'track 3 .*has 1 torn tracks' ckdctl attach crashed
}

partitions_can_be_given_back() {
	ckdctl create --cylinders 5 --linux image 3390
	device=$(ckdctl attach --block linux image)
	delpart "${device/ckd/ckdb}" 1
	ckdctl partitions "${device/ckd/ckdb}p1"
	ckdctl partitions "$device"
	same $(((75 - 2) * 12 * 4096)) "$(blockdev --getsize64 "${device/ckd/ckdb}p1")"
}

for test in another_writer_is_named torn_tracks_are_reported_after_an_unclean_end \
	partitions_can_be_given_back; do
	check "${test//_/ }" in_new_folder $test
done
finish
