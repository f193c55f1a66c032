#!/bin/bash
# SPDX-License-Identifier: MIT OR GPL-2.0-only
#
# Under systemd and udev, with the packages installed: see tests/system/install/system.sh.
# shellcheck source=tests/support/shell/tap.sh
. /test/tap.sh
# shellcheck source=tests/support/shell/stamps.sh
. /test/stamps.sh

links=/dev/ckd/by-volser

attached_at_boot() {
	systemctl is-active ckd
	same "/dev/ckd0 /dev/ckd1 /dev/ckd2" "$(echo /dev/ckd[0-9]*)"
	fails 1 'Read-only' dd if=/dev/zero of=/dev/ckd0 count=0 conv=notrunc
}

bad_line_is_logged() {
	journalctl --sync
	journalctl -t volumes | grep 'missing.ckd'
	journalctl -t volumes | grep '/etc/ckd/volumes:8: not attached'
}

linked_by_serial() {
	udevadm settle
	same /dev/ckd0 "$(realpath "$links/FIRST1")"
	same /dev/ckd1 "$(realpath "$links/LINUX1")"
	same /dev/ckdb1 "$(realpath /dev/disk/by-id/ckd-LINUX1)"
}

partition_has_names() {
	mkfs.ext4 -q -L data /dev/ckdb1p1
	udevadm trigger --settle /dev/ckdb1p1
	same /dev/ckdb1p1 "$(realpath /dev/disk/by-id/ckd-LINUX1-part1)"
	same /dev/ckdb1p1 "$(realpath /dev/disk/by-label/data)"
	same /dev/ckdb1p1 "$(realpath /dev/disk/by-uuid/"$(blkid -s UUID -o value /dev/ckdb1p1)")"
}

partition_comes_back() {
	partprobe /dev/ckdb1
	udevadm settle
	same /dev/ckdb1p1 "$(realpath /dev/disk/by-label/data)"
	[ -b /dev/ckdb1p1 ]
}

for_the_group() {
	same "ckd 660 ckd 660 root 600" "$(stat -c '%G %a' /dev/ckd1 /dev/ckdb1 /dev/ckd-control | xargs)"
	setpriv --reuid=nobody --regid=nogroup --groups=ckd ckdctl ls "$links/LINUX1"
	fails 2 '[Pp]ermission' setpriv --reuid=nobody --regid=nogroup --clear-groups \
		ckdctl ls "$links/LINUX1"
}

reload_adds() {
	sed -i s/missing/later/ /etc/ckd/volumes
	systemctl reload ckd
	udevadm settle
	same "/dev/ckd0 /dev/ckd1 /dev/ckd2 /dev/ckd3" "$(echo /dev/ckd[0-9]*)"
	same /dev/ckd3 "$(realpath "$links/LATER1")"
}

stop_spares_others() {
	ckdctl detach /dev/ckd3
	same /dev/ckd3 "$(ckdctl attach /srv/dasd/later.ckd)"
	systemctl stop ckd
	same /dev/ckd3 "$(echo /dev/ckd[0-9]*)"
	ckdctl detach /dev/ckd3
	udevadm settle
	[ ! -L "$links/FIRST1" ]
}

detach_outwaits_udev() {
	for _ in 1 2 3 4 5; do
		ckdctl detach "$(ckdctl attach /srv/dasd/later.ckd)"
	done
	udevadm settle
}

# What systemd does at boot for each module that names a device.
loads_on_first_use() {
	rmmod ckd
	systemctl restart kmod-static-nodes systemd-tmpfiles-setup-dev
	[ ! -d /sys/module/ckd ]
	: </dev/ckd-control
	[ -d /sys/module/ckd ]
}

check "the service attached the listed volumes, with their options" attached_at_boot
check "a bad line is logged with its number" bad_line_is_logged
check "udev links volumes by serial" linked_by_serial
check "and partitions by serial, label and UUID" partition_has_names
check "udev gives back the partitions that partprobe removes" partition_comes_back
check "the group ckd may use volumes, and others may not" for_the_group
check "reload attaches only what is new" reload_adds
check "stop leaves a volume that was attached by hand" stop_spares_others
check "detach right after attach is not refused for udev's sake" detach_outwaits_udev
check "opening /dev/ckd-control loads the module" loads_on_first_use
check "the service starts again, for shutdown to stop" systemctl start ckd
udevadm settle
check "the compressed volume takes a write that nobody flushes" stamp "$links/PACKED" LAST 1
finish
