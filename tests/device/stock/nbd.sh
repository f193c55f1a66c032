#!/bin/bash
# SPDX-License-Identifier: MIT OR GPL-2.0-only
#
# A volume on a network block device, served by qemu-nbd on a Unix socket.
. tests/support/shell/tap.sh

cd "$TMPDIR" || exit

# write_record TARGET CYLINDER TEXT, read_record TARGET CYLINDER: record 1 of head 1.
write_record() {
	ckdctl run "${@:4}" "$1" - <<-END
		Define-Extent CC 16 00c0 0000 0000 0000 0000 0000 0009 000e
		Locate-Record CC 16 03 00 00 01 $2 0001 $2 0001 00 ff 0000
		1d - 24 $2 0001 01 00 0010 E'$3'
	END
}

read_record() {
	ckdctl run --read-only "$1" - <<-END
		Seek CC 6 0000 $2 0001
		Read-Data - 16
	END
}

connect() {
	ckdctl create remote.ckd 3390 --cylinders 10
	write_record remote.ckd 0001 'FROM THE SERVER.'
	qemu-nbd --fork --persistent --pid-file server.pid -f raw --socket "$PWD/socket" remote.ckd
	modprobe nbd nbds_max=2
	qemu-nbd -f raw --connect /dev/nbd1 "nbd+unix:///?socket=$PWD/socket"
	same /dev/ckd0 "$(ckdctl attach --sync /dev/nbd1)"
}

reads() {
	read_record /dev/ckd0 0001 | grep -F 'FROM THE SERVER.'
}

writes_through() {
	write_record /dev/ckd0 0002 'FROM THE CLIENT.'
	read_record remote.ckd 0002 | grep -F 'FROM THE CLIENT.'
}

# The disk stays open, as its client keeps it, so its pages outlast the detach.
moves_away_and_back() {
	exec 7</dev/nbd1
	ckdctl detach /dev/ckd0
	write_record remote.ckd 0002 'FROM ANOTHER ONE' --force
	ckdctl attach --sync /dev/nbd1
	read_record /dev/ckd0 0002 | grep -F 'FROM ANOTHER ONE'
	writes_through
	reads
}

waits_for_a_probe() {
	ckdctl detach /dev/ckd0
	exec 7</dev/nbd1
	flock -s 7
	(sleep 0.5 && flock -u 7) &
	ckdctl attach --sync /dev/nbd1
	reads
}

loses_the_server() {
	kill -KILL "$(<server.pid)"
	fails 1 'unit check' read_record /dev/ckd0 0009
	fails 1 'unit check' write_record /dev/ckd0 0002 'INTO THE VOID...'
	read_record /dev/ckd0 0001 | grep -F 'FROM THE SERVER.'
}

lets_go() {
	ckdctl detach /dev/ckd0 || same 2 $?
	[ ! -e /dev/ckd0 ]
	qemu-nbd --disconnect /dev/nbd1
	ckdctl check remote.ckd
	read_record remote.ckd 0002 | grep -F 'FROM THE CLIENT.'
}

check "a network block device is attached" connect
check "a channel program reads the server's record" reads
check "with --sync, a write that has ended is in the server's file" writes_through
check "a second attach is refused" fails 2 'in use' ckdctl attach /dev/nbd1
check "what another host wrote between two attaches is read" moves_away_and_back
check "attach outwaits the lock of udev's probe" waits_for_a_probe
check "without the server, commands end in unit check and cached tracks stay" loses_the_server
check "the volume can still be detached, and the server's file is sound" lets_go
finish
