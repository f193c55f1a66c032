#!/bin/bash
# SPDX-License-Identifier: MIT OR GPL-2.0-only
#
# The image tools on attached devices.
# shellcheck disable=SC2317 # the tests are called by name
lib=$(dirname "$(realpath "$0")")/../support/shell
# shellcheck source=tests/support/shell/tap.sh
. "$lib/tap.sh"
# shellcheck source=tests/support/shell/images.bash
. "$lib/images.bash"

cd "$(mktemp -d)" || exit

lines 300 record >text
printf '%s\n' 'LOAD01 3390 2' 'my.text text text trk 3 0 0 ps vb 255 3000' >control
hercules_tool dasdload control loaded 0 >/dev/null

# Attach as $device, until the test ends.
attach() {
	device=$(ckdctl attach "$@")
	trap 'ckdctl detach "$device"' EXIT
}

reads_a_device() {
	attach loaded
	ckdctl cat --text "$device" my.text | cmp - text
	ckdctl convert --format cckd "$device" copy.cckd
	ckdctl convert copy.cckd - | cmp - loaded
	fails 2 'attached or in use' ckdctl format --force loaded
}

restores_a_device() {
	ckdctl create restored 3390 --cylinders 2
	attach restored
	fails 2 'give --force' ckdctl convert loaded "$device"
	ckdctl convert --force loaded "$device"
	cmp loaded restored
}

attaches_a_compressed_volume() {
	ckdctl convert --format cckd64 --compress bzip2 loaded packed
	attach --read-only packed
	cmp "$device" loaded
	fails 2 '^ckdctl: /dev/ckd' ckdctl format --force "$device"
}

formats_a_device() {
	ckdctl create linux 3390 --cylinders 3
	attach linux
	ckdctl format --volser lnx123 --partitions 96k,480k,rest "$device"
	ckdctl detach "$device"
	attach --block linux linux
	blocks=ckdb${device#/dev/ckd}
	same '192 192 384 960 1344 2976' "$(cat "/sys/block/$blocks/$blocks"p?/{start,size} |
		awk '{ n[NR] = $1 } END { print n[1], n[4], n[2], n[5], n[3], n[6] }')"
	fails 2 'without --block linux' ckdctl format --force "$device"

	dd if=text of="/dev/${blocks}p2" conv=fsync status=none
	ckdctl convert "/dev/$blocks" - | cmp - linux
	ckdctl cat "$device" LINUX.VLNX123.PART0002.NATIVE >partition
	cmp -n "$(stat -c %s text)" text partition
}

reads_the_raw_view() {
	attach --block raw loaded
	ckdctl convert --format raw loaded - | cmp - "/dev/ckdb${device#/dev/ckd}"
	ckdctl convert --type 3390 "/dev/ckdb${device#/dev/ckd}" - | cmp - loaded
}

repairs_a_device() {
	cp loaded damaged
	poke damaged $((512 + 20 * 56832 + 21)) 0000000000000000
	attach damaged
	printf '%s\n' '07 CC 6 0000 0001 0005' '5e SLI 100' >read.ccw
	fails 1 '"dstat":"0e"' ckdctl run --json "$device" read.ccw
	fails 1 'track 20 ' ckdctl check "$device"
	ckdctl check --repair "$device"
	test -s "${device#/dev/}.damaged"
	ckdctl run "$device" read.ccw
	cmp loaded damaged
}

check "cat and convert read an attached device, whose image is locked" reads_a_device
check "convert --force restores a device" restores_a_device
check "a compressed volume attaches read-only" attaches_a_compressed_volume
check "format through the device gives partitions, whose blocks convert back" formats_a_device
check "the raw view and the raw format are the same" reads_the_raw_view
check "check --repair mends a track through the device" repairs_a_device
finish
