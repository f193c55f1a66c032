# SPDX-License-Identifier: MIT OR GPL-2.0-only
#
# What the two guests share. Each runs its half of a test, and they meet by files on the server.
# shellcheck shell=bash disable=SC2034

# shellcheck source=tests/system/client/linux.sh
. "${BASH_SOURCE[0]%/*}/../client/linux.sh"
nfs=$root/tests/support/shell/nfs
share=/run/share
times=${CKD_TIMES:-10000}

ip() {
	/.vm/busybox ip "$@"
}

# connect ADDRESS
connect() {
	cd "$TMPDIR" || return
	# NFS takes a second client of one name for the first after a reboot, and drops its locks.
	echo "host-${1##*.}" >/proc/sys/kernel/hostname
	modprobe virtio_net
	ip address add "$1/24" dev eth0
	ip link set eth0 up
}

say() {
	echo "${2:-}" >"$share/$1.new"
	mv "$share/$1.new" "$share/$1"
}

# hear NAME: print what the other said. The folder is changed so that it is looked at anew.
hear() {
	local try

	for ((try = 0; try < 3000; try++)); do
		touch "$share"
		! cat "$share/$1" 2>/dev/null || return 0
		sleep 0.2
	done
	echo "nobody said $1" >&2
	return 1
}

# reserve_lines: the device lines for the test of two Hercules.
reserve_lines() {
	lines=("0100 CKD $(ckdctl attach --shared $share/contended)"
	       "0101 CKD $(ckdctl attach --shared $share/mailbox)")
}
