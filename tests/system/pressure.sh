#!/bin/bash
# SPDX-License-Identifier: MIT OR GPL-2.0-only
#
# A guest with 256 MiB of memory writes 1 GiB through the block device.
# shellcheck source=tests/support/shell/tap.sh
. "${0%/*}/../support/shell/tap.sh"

# Four passes over a file of 256 MiB, on a file system on the volume.
in_guest() {
	set -eu
	cd "$TMPDIR"
	ckdctl create volume 3390 --cylinders 450 --linux
	ckdctl attach --block linux volume
	mkfs.ext4 -q /dev/ckdb0p1
	mkdir inner
	mount /dev/ckdb0p1 inner
	for word in one two three four; do
		yes "$word" | dd of=inner/file bs=1M count=256 iflag=fullblock conv=notrunc,fsync
	done
	umount inner
	e2fsck -fn /dev/ckdb0p1
	mount /dev/ckdb0p1 inner
	yes four | cmp -n 256M - inner/file
	umount inner
	[ "$(</sys/class/ckd/ckd0/stat/bytes_written)" -ge $((1 << 30)) ]
}

if [ "${1:-}" = --in-guest ]; then
	in_guest
	exit
fi
check "256 MiB of memory writes 1 GiB" \
	"${0%/*}/../vm-run" --memory 256M --timeout 900 "$(realpath "$0")" --in-guest
finish
