#!/bin/bash
# SPDX-License-Identifier: MIT OR GPL-2.0-only
#
# The server, and the host that judges. second.sh has the other half of each test.
# shellcheck disable=SC2317 # check calls the functions
# shellcheck source=tests/system/hosts/common.sh
. "$(dirname "$0")/common.sh"

serves() {
	mkdir export
	ckdctl create export/volume 3390 --cylinders 1
	for name in contended mailbox; do
		ckdctl create "export/$name" 3390 --cylinders 3 --linux
	done
	CKD_DELEGATIONS=1 "$nfs" serve export
	"$nfs" mount "$share"
	same /dev/ckd0 "$(ckdctl attach --shared "$share/volume")"
}

# Both hosts have printed each number that they wrote, and no number twice.
counts() {
	counter make /dev/ckd0
	say "$1"
	counter "$1" /dev/ckd0 "$times" >ours
	same "$(seq $((2 * times)))" "$(hear "$1-done" | sort -n - ours)"
	same $((2 * times)) "$(counter get /dev/ckd0)"
}

hercules_is_held_off() {
	reserve_lines
	say hercules
	linux waiter 'online:0100 online:0101 be_held_off' 'CPUSERIAL 000002' "${lines[@]}"
	same finished "$(said waiter 'the block says')"
	same 0 "$(hear hercules-done)"
}

# wait_for NUMBER: until the other host has counted so far.
wait_for() {
	until [ "$(counter get /dev/ckd0)" -ge "$1" ]; do
		sleep 0.1
	done
}

# Locks are reclaimed if the server keeps a list of its clients. If not, each host is told.
survives_a_restart() {
	local ours=0 theirs

	counter make /dev/ckd0
	say restart
	counter reserving /dev/ckd0 300 >ours 2>errors &
	wait_for 100
	"$nfs" restart
	wait $! || ours=$?
	theirs=$(hear restart-done)
	cat errors
	if [ "$ours" != 0 ]; then
		grep -E 'lost its lock|could not be' errors
		ckdctl detach /dev/ckd0 || true
		ckdctl attach --shared "$share/volume"
	fi
	same "" "$(sort -n ours - <<<"$theirs" | uniq -d)"
	[ "$(counter get /dev/ckd0)" -ge "$(sort -n ours - <<<"$theirs" | tail -n 1)" ]
	echo "# restart: $(wc -l <ours) and $(wc -l <<<"$theirs") of 300 updates ended" >>"$TMPDIR/notes"
}

# The other host writes under a reservation that it never gives up, and then loses its link.
outlasts_a_cut_link() {
	local taken

	counter make /dev/ckd0
	say cut
	hear cut-reserved
	fails 1 busy dd if=/dev/ckd0 of=/dev/null count=1
	say cut-now
	counter reserving /dev/ckd0 50 >ours
	taken=$(head -n 1 ours)
	[ "$taken" -gt "$(hear cut-done | tail -n 1)" ]
	same $((taken + 49)) "$(counter get /dev/ckd0)"
	hear cut-verdict | grep 'lost its lock'
}

outlasts_a_dead_host() {
	counter make /dev/ckd0
	say die
	hear dying
	SECONDS=0
	until [ "$(tail -n 1 "$outside/acknowledged" 2>/dev/null)" ]; do
		((SECONDS < 300))
		sleep 0.2
	done
	counter reserving /dev/ckd0 >ours
	[ "$(<ours)" -gt "$(tail -n 1 "$outside/acknowledged")" ]
}

outside=$PWD
connect 192.0.2.1
check "the server starts, and its own host attaches the volume" serves
check "two hosts count to $((2 * times)) under Reserve and Release" counts reserving
check "and by programs that search for the old key" counts searching
check "a reserve of one Hercules holds that of the other host off" hercules_is_held_off
check "a restart of the server loses no acknowledged write" survives_a_restart
check "a host whose link is cut loses its reservation, and writes no more" outlasts_a_cut_link
check "a host that dies loses its reservation, and no acknowledged write" outlasts_a_dead_host
cat notes
detach-all
umount "$share"
"$nfs" stop
finish
