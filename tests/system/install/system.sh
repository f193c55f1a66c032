#!/bin/bash
# SPDX-License-Identifier: MIT OR GPL-2.0-only
#
# usage: tests/system/install/system.sh PACKAGES-FOLDER UDEV-FOLDER
#
# In a guest: install the packages into a writable overlay of the host's files,
# boot that with systemd and udev, run tests/system/install/booted.sh, and shut down.
. tests/support/shell/tap.sh
. tests/support/shell/stamps.sh

[ -d /.vm ] || { echo "$0: only for a guest of tests/vm-run" >&2; exit 2; }
system=$TMPDIR/system

overlay() {
	mkdir "$system" "$TMPDIR"/{upper,work}
	modprobe -a overlay fuse
	mount -t overlay -o "lowerdir=/.vm/host,upperdir=$TMPDIR/upper,workdir=$TMPDIR/work" none "$system"
	mkdir -p "$system"/{lib/modules,test}
	mount --bind /lib/modules "$system/lib/modules"
	mount --rbind /dev "$system/dev"
	mount -t sysfs sys "$system/sys"
	mount -t proc proc "$system/proc"
	mount -t tmpfs run "$system/run"
	cp tests/support/shell/{tap,stamps}.sh tests/system/install/booted.sh "$system/test"
	tar -c -C "$1" lib bin etc | tar -x --keep-directory-symlink -C "$system"
	# Leave out what only slows the test, and what tells systemd of a container.
	rm -f "$system"/{.dockerenv,etc/fstab,etc/machine-id,var/lib/man-db/auto-update}
	systemd-id128 new >"$system/etc/machine-id"
}

# With an empty database: the host's takes minutes to read over 9p.
install_packages() {
	mount -t tmpfs dpkg "$system/var/lib/dpkg"
	mkdir "$system"/var/lib/dpkg/{info,updates}
	cp "$1"/{ckdctl,ckd-dkms,libckd1}_*.deb "$system/test"
	chroot "$system" sh -c 'TMPDIR=/test dpkg -i --force-depends --no-triggers /test/*.deb'
	chroot "$system" getent group ckd
	[ -L "$system/etc/systemd/system/multi-user.target.wants/ckd.service" ]
}

list_volumes() {
	mkdir -p "$system/srv/dasd"
	cd "$system/srv/dasd"
	ckdctl create first.ckd 3390 --cylinders 2 --volser FIRST1
	ckdctl create 'with space.ckd' 3390 --cylinders 2 --volser LINUX1 --linux
	ckdctl create packed.cckd 3390 --cylinders 2 --volser PACKED --format cckd
	ckdctl create later.ckd 3380 --cylinders 2 --volser LATER1
	printf '%s\n' /srv/dasd/first.ckd\ --read-only /srv/dasd/missing.ckd \
		"'/srv/dasd/with space.ckd' --block linux" \
		'/srv/dasd/packed.cckd,sf=/srv/dasd/packed_*.cckd' >>"$system/etc/ckd/volumes"
}

# Only these units are to start: no others of the host.
write_units() {
	local units=$system/etc/systemd/system

	printf '%s\n' '[Unit]' 'DefaultDependencies=no' \
		'Wants=systemd-udevd.service systemd-tmpfiles-setup-dev.service' \
		'Wants=kmod-static-nodes.service systemd-journald.service' \
		'After=systemd-udevd.service systemd-tmpfiles-setup-dev.service' \
		'After=systemd-journald.service' >"$units/sysinit.target"
	printf '%s\n' '[Unit]' 'Requires=sysinit.target' 'After=sysinit.target' >"$units/basic.target"
	rm -rf {"$units","$system"/lib/systemd/system}/{sysinit,basic}.target.wants \
		"$system"/lib/systemd/system-generators
	printf '%s\n' '[Unit]' 'Wants=ckd.service' 'After=ckd.service' \
		'SuccessAction=poweroff' 'FailureAction=poweroff' \
		'[Service]' 'Type=oneshot' 'Environment=TMPDIR=/test' 'ExecStart=bash /test/booted.sh' \
		'StandardOutput=file:/test/results' >"$units/test.service"
	mkdir -p "$system/etc/systemd/system.conf.d"
	printf '%s\n' '[Manager]' 'DefaultTimeoutStartSec=10min' \
		>"$system/etc/systemd/system.conf.d/test.conf"
	# The last step of shutdown would unmount the guest's own files.
	mkdir "$units/systemd-poweroff.service.d"
	printf '%s\n' '[Unit]' 'SuccessAction=poweroff-immediate' \
		>"$units/systemd-poweroff.service.d/test.conf"
}

# Powering off a PID namespace ends just that, by a signal to its first process.
boot() {
	rmmod ckd
	timeout -s KILL 600 unshare --mount --pid --fork --kill-child --root="$system" --mount-proc \
		/lib/systemd/systemd --unit=test.service --log-target=kmsg --show-status=no || true
	grep -q '^1\.\.' "$system/test/results" || { dmesg | tail -n 60; return 1; }
}

last_write_is_there() {
	cd "$system/srv/dasd"
	same LAST "$(stamps 'packed.cckd,sf=packed_*.cckd' 1-1)"
	same "" "$(ckdctl check 'packed.cckd,sf=packed_*.cckd' 2>&1 >/dev/null)"
}

check "the host's files take an overlay" overlay "$2"
check "dpkg installs the packages, makes the group and enables the service" install_packages "$1"
check "volumes are listed for the boot" list_volumes
write_units
check "systemd boots and shuts down" boot
cat "$system/test/results"
check "shutdown detached the volumes" same "" "$(compgen -G '/dev/ckd[0-9]*')"
check "and their server saved the last write" last_write_is_there
finish
