#!/bin/bash
# SPDX-License-Identifier: MIT OR GPL-2.0-only
#
# On the host: Linux on Z under stock Hercules writes volumes for guest.sh.
# shellcheck disable=SC2317 # check calls the functions
# shellcheck source=tests/system/client/linux.sh
. "$(dirname "$0")/linux.sh"

makes_file_system() {
	"$root/tests/support/hercules/tool" dasdinit -r stock.ckd 3390 3
	linux stock 'online:0100 format:ldl:4096 mkfs:dasda1 fill:dasda1:stock offline:0100' \
		'0100 3390 stock.ckd'
}

fills_our_partition() {
	ckdctl create shared.ckd 3390 --cylinders 60
	ckdctl format shared.ckd --volser SHARED --partitions 14M,8M,rest
	linux shared 'online:0100 mkfs:dasda2 fill:dasda2:z offline:0100' '0100 3390 shared.ckd'
}

# Tracks of every shape, to be copied.
writes_odd_tracks() {
	"$root/tests/support/hercules/tool" dasdinit -r odd.ckd 3390 3
	ccw-generate 3390 1 400 >odd.ccw
	into odd.json hercules-run odd.ckd odd.ccw
}

rejects_raw_write() {
	"$root/tests/support/hercules/tool" dasdinit -r refused.ckd 3390 3
	cp refused.ckd blank.ckd
	boot refused 'raw:0100 raw:0101 copy_tracks' \
		'0100 3390 odd.ckd cu=3990-6' '0101 3390 refused.ckd cu=3990-6'
	grep "^dd: error writing '/dev/dasdb'" refused.console
	same_tracks refused.ckd blank.ckd
}

check "stock Hercules: Linux makes a file system and fills it" makes_file_system
check "stock Hercules: Linux fills a partition that ckdctl made" fills_our_partition
check "stock Hercules: random programs leave tracks of many shapes" writes_odd_tracks
check "stock Hercules: it rejects Linux's write of a raw track" rejects_raw_write
finish
