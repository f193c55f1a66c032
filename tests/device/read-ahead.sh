#!/bin/bash
# SPDX-License-Identifier: MIT OR GPL-2.0-only
#
# How much of a cold image a program makes the file system read.
# shellcheck source=tests/support/shell/volumes.sh
. "${0%/*}/../support/shell/volumes.sh"

# program ATTRIBUTES CYLINDER LAST-CYLINDER TRACKS: Read Track, from head 0 on.
program() {
	local track

	echo "63 CC 16 40 $1 0000 00000000 000$2 0000 000$3 000e"
	printf '47 CC 16 4c 00 00 %02x 000%s 0000 000%s 0000 00\n' "$4" "$2" "$2"
	for ((track = 1; track < $4; track++)); do
		echo "DE CC,SLI 8"
	done
	echo "DE SLI 8"
}

# cached_after LEAST MOST COMMAND...: so many tracks, after the programs that it prints.
cached_after() {
	local tracks

	ckdctl create volume 3390 --cylinders 10 --linux
	fallocate --length "$(stat -c %s volume)" volume
	ckdctl attach volume
	dd of=volume oflag=nocache conv=notrunc,fsync count=0 status=none
	same 0 $(($(fincore --bytes --noheadings --output RES volume)))
	"${@:3}" | ckdctl run /dev/ckd0 -
	# A page counts only once it has been read.
	until [ "$(xargs </sys/block/vda/inflight)" = "0 0" ]; do sleep 0.1; done
	tracks=$(($(fincore --bytes --noheadings --output RES volume) / slot))
	echo "$tracks tracks are cached"
	((tracks >= $1 && tracks <= $2))
}

cylinders() {
	program c0 "$1" "$1" 15
	echo ---
	program c0 "$2" "$2" 15
}

check "a domain reads its own tracks" in_new_folder cached_after 5 6 program c0 2 9 5
check "the sequential hint reads on, to the end of the extent" \
	in_new_folder cached_after 30 31 program cc 2 3 1
check "cylinders that are apart read no more" in_new_folder cached_after 30 31 cylinders 2 5
check "cylinders in order keep the disk one ahead" in_new_folder cached_after 45 46 cylinders 2 3
finish
