#!/bin/bash
# SPDX-License-Identifier: MIT OR GPL-2.0-only
#
# In the guest: Hercules, and Linux on Z inside it, on the loaded module.
# shellcheck disable=SC2317 # check calls the functions
# shellcheck source=tests/system/client/linux.sh
. "$(dirname "$0")/linux.sh"

outside=$PWD
tracing=/sys/kernel/tracing
cp ./*.ckd ./*.console "${TMPDIR:?}"
cd "$TMPDIR" || exit

# Set $device to a new, blank volume $1.ckd of $2 cylinders.
attach_blank() {
	ckdctl create "$1.ckd" 3390 --cylinders "$2"
	device=$(ckdctl attach "$1.ckd" "${@:3}")
}

start_trace() {
	[ -e "$tracing/trace" ] || mount -t tracefs none "$tracing"
	echo 4096 >"$tracing/buffer_size_kb"
	echo >"$tracing/trace"
	echo 1 >"$tracing/events/ckd/ckd_command/enable"
}

# Leave a line "CODE STATUS" in $1.commands for each command since start_trace.
end_trace() {
	echo 0 >"$tracing/events/ckd/ckd_command/enable"
	sed -En 's/.* ckd_command: .*code=(..) .*status=(..).*/\1 \2/p' "$tracing/trace" >"$1.commands"
}

# The whole life of a volume. $1 names the route, which the control unit $2 leads Linux to.
drives_volume() {
	local jobs=(online:0100 has:0100:status:unformatted format:cdl:4096 dasd:keyed:/dev/dasda
		dasd:blocks:/dev/dasda:29:256:50 dasd:blocks:/dev/dasda:300:7:1
		format:ldl:2048 dasd:blocks:/dev/dasda:5:40:20
		format:ldl:4096 mkfs:dasda1 "fill:dasda1:$1" offline:0100)

	attach_blank "$1" 2 --cu "$2"
	start_trace
	linux "$1" "${jobs[*]}" "0100 CKD $device"
	end_trace "$1"
	ckdctl detach "$device"
	cp "$1.ckd" "$1.console" "$outside"
}

# took_route NAME 'USED-CODE...' 'UNUSED-CODE...'
took_route() {
	local code

	for code in $2; do
		grep -q "^$code 0c" "$1.commands" || same "command $code" "none"
	done
	for code in $3; do
		same "0 of $code" "$(grep -c "^$code " "$1.commands") of $code"
	done
}

# Linux asks every unit for some things that it lacks. Without sense, it asks 257 times.
rejects_once() {
	local most

	most=$(awk '$2 == "0e" && $1 != "12" { count[$1]++ } END { for (c in count) print count[c] }' \
		"$1.commands" | sort -n | tail -n 1)
	echo "the most rejections of one command: $most"
	[ "$most" -ge 1 ] && [ "$most" -lt 20 ]
}

reads_stock_files() {
	device=$(ckdctl attach stock.ckd)
	linux from-stock 'online:0100 sums:dasda1 offline:0100' "0100 CKD $device"
	ckdctl detach "$device"
	same "$(said stock wrote)" "$(said from-stock found)"
}

copies_raw_tracks() {
	local source

	source=$(ckdctl attach --read-only odd.ckd)
	attach_blank "copy-$1" 3 --cu "$1"
	linux "copy-$1" 'raw:0100 raw:0101 copy_tracks offline:0101' \
		"0100 CKD $source" "0101 CKD $device"
	ckdctl detach "$source"
	ckdctl detach "$device"
	same_tracks odd.ckd "copy-$1.ckd"
}

reserve_holds_off() {
	local lines=() holder

	for name in contended mailbox; do
		ckdctl create "$name.ckd" 3390 --cylinders 3 --linux
		lines+=("010${#lines[@]} CKD $(ckdctl attach "$name.ckd")")
	done
	linux holder 'online:0100 online:0101 hold' 'CPUSERIAL 000001' "${lines[@]}" &
	holder=$!
	linux waiter 'online:0100 online:0101 be_held_off' 'CPUSERIAL 000002' "${lines[@]}"
	wait "$holder"
	same finished "$(said waiter 'the block says')"
}

# 1024 words of 0x00001234 add up to 0x48d000.
ipls() {
	local architecture

	attach_blank ipl 2
	sed "s/PROGRAM/$(od -An -v -tx1 "$build/s390/tests/system/client/ipl.bin" | tr -d ' \n')/" \
		"$root/tests/system/client/ipl.ccw.in" | ckdctl run "$device" -
	for architecture in S/370 ESA/390; do
		hercules-ipl "$architecture" 0100 "MODPATH $build" "0100 CKD $device" >ipl.log
		grep -E '(PSW=|wait state )000A0000 0048D000' ipl.log || { cat ipl.log; false; }
	done
	ckdctl detach "$device"
}

# Every second case, from number $1 on. after.sh judges the results, where jq is quick.
run_cases() {
	local cases=("$root"/tests/cases/{manual,field}/*.ccw) i name

	for ((i = $1; i < ${#cases[@]}; i += 2)); do
		name=${cases[i]##*/}
		[[ $(<"${cases[i]}") =~ \#!\ volume\ ([^ ]+)\ ([0-9]+) ]]
		ckdctl create "$name.ckd" "${BASH_REMATCH[1]}" --cylinders "${BASH_REMATCH[2]}"
		device=$(ckdctl attach "$name.ckd")
		into "$outside/$name.json" \
			hercules-run --plugin "$build/hdtckd.so" "$device" "${cases[i]}"
		ckdctl detach "$device"
	done
}

runs_cases() {
	run_cases 0 &
	run_cases 1
	wait $!
}

# Mount partition $1 as what Linux on Z calls dasda$1, and run a command there.
on_partition() {
	mkdir -p mounted
	mount -t ext4 "${device/ckd/ckdb}p$1" mounted
	(cd mounted && "${@:2}")
	umount mounted
}

print_sums() {
	md5sum -- "${@:2}" | sed "s/^/$1 /"
}

add_files() {
	mkdir x86
	head -c 1 /dev/urandom >x86/1
	head -c 300000 /dev/urandom >x86/300000
	print_sums "wrote dasda$1" x86/*
}

find_files() {
	print_sums "found dasda$1" ./*/[0-9]* | sed 's,\./,,'
}

# mounts_what_z_wrote NAME PARTITION
mounts_what_z_wrote() {
	device=$(ckdctl attach --block linux "$1.ckd")
	on_partition "$2" find_files "$2" >mounted.console
	ckdctl detach "$device"
	same "$(said "$1" wrote)" "$(said mounted found)"
}

writes_partitions() {
	local number name

	device=$(ckdctl attach --block linux shared.ckd)
	for number in 1 2 3; do
		name=${device/\/dev\/ckd/ckdb}p$number
		[ "$number" = 2 ] || mkfs.ext4 -q "/dev/$name"
		on_partition "$number" add_files "$number"
		echo "partition $number $(<"/sys/class/block/$name/start") $(<"/sys/class/block/$name/size")"
	done >"$outside/x86.console"
	ckdctl detach "$device"
	cp shared.ckd "$outside"
}

check "Linux formats, checks, writes and reads a 3390 on a 3990-6" drives_volume locate 3990-6
check "it does so by Define Extent and Locate Record" took_route locate '63 47 1d 85 86' 'e7 a5 a6'
check "it does not repeat a rejected command" rejects_once locate
check "Linux formats, checks, writes and reads a 3390 on a 3990" drives_volume prefix 3990
check "it does so by Prefix, and Read and Write Track Data" took_route prefix 'e7 a5 a6' ''
check "it does not repeat a rejected command there either" rejects_once prefix
check "Linux finds the files that it wrote under stock Hercules" reads_stock_files
check "Linux copies raw tracks, by Prefix" copies_raw_tracks 3990
check "a reserve holds a second Hercules off until the release" reserve_holds_off
check "Hercules IPLs a program from the device" ipls
check "Hercules runs the manual's cases on the device" runs_cases
check "we read Linux's files in a partition of the compatible layout" mounts_what_z_wrote shared 2
check "we read Linux's files in its own layout" mounts_what_z_wrote stock 1
check "we write files in three partitions" writes_partitions
finish
