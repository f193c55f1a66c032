#!/bin/bash
# SPDX-License-Identifier: MIT OR GPL-2.0-only
#
# The other host, which first.sh leads and judges.
# shellcheck source=tests/system/hosts/common.sh
. "$(dirname "$0")/common.sh"

attach_anew() {
	ckdctl detach /dev/ckd0 2>/dev/null
	ckdctl attach --shared $share/volume >/dev/null
}

outside=$PWD
connect 192.0.2.2
until "$nfs" mount $share 192.0.2.1 192.0.2.2 2>/dev/null; do
	sleep 1
done
for way in reserving searching; do
	hear $way >/dev/null || exit
	[ -e /dev/ckd0 ] || attach_anew
	say $way-done "$(counter $way /dev/ckd0 "$times")"
done

hear hercules >/dev/null
reserve_lines
linux holder 'online:0100 online:0101 hold' 'CPUSERIAL 000001' "${lines[@]}"
say hercules-done $?

hear restart >/dev/null
say restart-done "$(counter reserving /dev/ckd0 300)"

hear cut >/dev/null
attach_anew
counter keeping /dev/ckd0 1000000 >written 2>errors &
until [ -s written ]; do
	sleep 0.1
done
say cut-reserved
hear cut-now >/dev/null
ip link set eth0 down
sleep 35
ip link set eth0 up
wait $!
say cut-done "$(tail -n 1 written)"
sleep 2
say cut-verdict "$(counter reserving /dev/ckd0 2>&1)"

hear die >/dev/null
attach_anew
counter keeping /dev/ckd0 1000000 >last-words &
until [ -s last-words ]; do
	sleep 0.1
done
say dying
tail -n 1 last-words | dd of="$outside/acknowledged" conv=fsync status=none
power-cut
