#!/bin/bash
# SPDX-License-Identifier: MIT OR GPL-2.0-only
#
# fio verifies the block device, with mixed sizes.
# shellcheck source=tests/support/shell/volumes.sh
. "${0%/*}/../../support/shell/volumes.sh"

# BLOCK-SIZE
verify() {
	ckdctl create volume 3390 --cylinders 10
	ckdctl format --block-size "$1" volume
	ckdctl attach --block linux volume
	fio --thread --filename=/dev/ckdb0p1 --size=2M --rw=randwrite --bsrange="$1-128k" \
		--verify=crc32c --verify_fatal=1 --randseed=1 \
		--name=direct --direct=1 --ioengine=libaio --iodepth=8 \
		--name=buffered --offset=2M --fsync=16
}

check "fio verifies blocks of 4096 bytes, direct and buffered" in_new_folder verify 4096
check "fio verifies blocks of 512 bytes, direct and buffered" in_new_folder verify 512
finish
