#!/bin/bash
# SPDX-License-Identifier: MIT OR GPL-2.0-only
#
# A guest with 256 MiB of memory writes 1 GiB through the block device, on a
# plain image. It then writes twice its memory on a compressed one.
# shellcheck source=tests/support/shell/tap.sh
. "${0%/*}/../support/shell/tap.sh"

# passes FORMAT WORD...: each over a file of 256 MiB, on a file system on the volume.
passes() {
	ckdctl create volume 3390 --cylinders 450 --linux --force --format "$1"
	shift
	ckdctl attach --block linux volume
	mkfs.ext4 -q /dev/ckdb0p1
	mkdir -p inner
	mount /dev/ckdb0p1 inner
	for word; do
		yes "$word" | dd of=inner/file bs=1M count=256 iflag=fullblock conv=notrunc,fsync
	done
	umount inner
	e2fsck -fn /dev/ckdb0p1
	mount /dev/ckdb0p1 inner
	yes four | cmp -n 256M - inner/file
	umount inner
	[ "$(</sys/class/ckd/ckd0/stat/bytes_written)" -ge $(($# << 28)) ]
	ckdctl detach /dev/ckd0
}

if [ "${1:-}" = --in-guest ]; then
	set -eu
	cd "$TMPDIR"
	passes plain one two three four
	passes cckd three four
	exit
fi
check "256 MiB of memory writes 1 GiB, and half as much through a server" \
	"${0%/*}/../vm-run" --memory 256M --timeout 900 "$(realpath "$0")" --in-guest
finish
