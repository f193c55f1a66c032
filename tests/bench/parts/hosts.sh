# SPDX-License-Identifier: MIT OR GPL-2.0-only
#
# A shared volume on NFS 4 beside Hercules' shared-device server, both over the
# guest's loopback. Each host is a mount with a cache of its own.
# shellcheck shell=bash disable=SC2154

nfs_calls() {
	awk '$1 == "rpc" { print $2 }' /proc/net/rpc/nfs
}

# The server's image is in memory on both sides, so that a flush costs only its round trip.
start_servers() {
	local host

	mkdir "$fast/export"
	filled "$fast/export/volume" 10
	cp "$fast/export/volume" "$fast/hercules"
	"$root/tests/support/shell/nfs" serve "$fast/export"
	for host in 0 1 2 3; do
		"$root/tests/support/shell/nfs" mount "$disk/host$host"
		attach --shared "$disk/host$host/volume"
	done
	printf '%s\n' 'ARCHMODE ESA/390' 'MAINSIZE 2' 'NUMCPU 1' 'TIMERINT 10000' 'SHRDPORT 3990' \
		{HERC,TOD,DEV,CPU}'PRIO 0' "0100 3390 $fast/hercules cu=3990-6" >"$disk/server.cnf"
	hercules -d -f "$disk/server.cnf" </dev/null >"$disk/server.log" 2>&1 &
	server=$!
	until grep -q HHCSH057I "$disk/server.log"; do
		sleep 0.2
	done
}

stop_servers() {
	kill -KILL "$server"
	wait "$server" 2>/dev/null || true
	detach
	umount "$disk"/host?
	"$root/tests/support/shell/nfs" stop
}

# on_hosts COUNT read|write: the sum of their rates, each on a cylinder of its own.
on_hosts() {
	local host

	for ((host = 0; host < $1; host++)); do
		measure host "${devices[host]}" "$2" $host &
	done | awk '{ sum += $1 } END { print sum }'
}

programs_run() {
	cat /sys/class/ckd/ckd*/stat/programs | awk '{ sum += $1 } END { print sum }'
}

# It listens on every address, so it runs only in a guest, which has no other.
bench_hosts() {
	local test round way calls programs

	[ -d /.vm ] || { "$root/tests/vm-run" "$here/run" hosts; return; }
	start_servers
	for test in read-4k=2000 update-track=200; do
		for ((round = 0; round < (rounds + 1) / 2; round++)); do
			sample ${test%=*} ckd rate /dev/null hercules-run --repeat ${test#*=} \
				--plugin "$root/build/hdtckd.so" "${devices[0]}" "$root/tests/cases/bench/${test%=*}.ccw"
			sample ${test%=*} Hercules rate /dev/null hercules-run --repeat ${test#*=} \
				--remote 127.0.0.1:3990:0100 "$fast/hercules" "$root/tests/cases/bench/${test%=*}.ccw"
		done
	done
	table "A guest's programs a second on a shared volume, one host active" "ckd Hercules" \
		"read-4k=1 update-track=1"
	for way in read write; do
		for ((round = 0; round < (rounds + 1) / 2; round++)); do
			for test in 2 4; do
				sample "$way-on-$test" hosts on_hosts $test $way
				sample "$way-on-$test" one on_hosts 1 $way
			done
		done
	done
	table "Programs a second of several hosts together, on disjoint extents" "hosts one" ""
	for way in read write; do
		calls=$(nfs_calls) programs=$(programs_run)
		for ((round = 0; round < 3; round++)); do
			on_hosts 2 $way >/dev/null
		done
		awk -v calls=$(($(nfs_calls) - calls)) -v programs=$(($(programs_run) - programs)) -v way=$way \
			'BEGIN { printf "Round trips for each %s of two hosts: %.2f (target: 3 at most)\n", way, calls / programs }'
	done
	stop_servers
}
