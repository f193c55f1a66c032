#!/bin/bash
# SPDX-License-Identifier: MIT OR GPL-2.0-only
#
# Stop a guest dead while it writes to ext4 on a virtual disk, CKD_REBOOTS times.
# Each boot checks what the last one left. With CKD_CUTS, that many cuts by
# dm-flakey come first, on the same disk.
# shellcheck disable=SC2317 # called through check
root=$(realpath "$(dirname "$0")/../..")
# shellcheck source=tests/support/shell/tap.sh
. "$root/tests/support/shell/tap.sh"

work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work" || exit
truncate -s 16M disk

boot() {
	env CKD_DISK=/dev/vdb "$@" "$root/tests/vm-run" --disk disk "$root/build/tests/device/stock/power-cuts" |
		tee -a log
	same 0 "${PIPESTATUS[0]}"
}

reboots() {
	local left

	for ((left = $1; left >= 0; left--)); do
		boot "CKD_BOOT=$left"
	done
	same "$1" "$(grep -c '^# a reboot' log)"
}

[ -z "${CKD_CUTS-}" ] || check "acknowledged writes survive $CKD_CUTS cuts by dm-flakey" boot
check "acknowledged writes survive ${CKD_REBOOTS:=1} sudden reboots" reboots "$CKD_REBOOTS"
grep '^# [a0-9]' log
finish
