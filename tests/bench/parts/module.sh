# SPDX-License-Identifier: MIT OR GPL-2.0-only
#
# The module's own paths, called from ckdctl and measure.
# shellcheck shell=bash disable=SC2154

# race TEST TARGET: one case on TARGET and on Hercules' own disk, which must agree.
race() {
	local case=$root/tests/cases/bench/$1.ccw ours=20 theirs=20 round

	# Two short runs find counts that take about half a second.
	for round in 1 2; do
		ours=$(rate /dev/null ckdctl run --json --repeat $((ours / 8 + 2)) "$2" "$case")
		theirs=$(rate /dev/null hercules-run --repeat $((theirs / 8 + 2)) "$fast/hercules" "$case")
	done
	for ((round = 0; round < rounds; round++)); do
		sample "$1" Hercules rate "$disk/theirs" \
			hercules-run --repeat $((theirs / 2 + 4)) "$fast/hercules" "$case"
		sample "$1" ckd rate "$disk/ours" ckdctl run --json --repeat $((ours / 2 + 4)) "$2" "$case"
		[ $# = 2 ] || sample "$1" limit measure limit "$fast/ckd" "${@:3}"
		cmp "$disk/ours" "$disk/theirs"
	done
	cmp <(ckdctl convert --format raw "$fast/ckd" -) \
	    <(ckdctl convert --format raw "$fast/hercules" -)
}

bench_programs() {
	local test cylinders how bytes

	while read -r test cylinders how bytes; do
		blank_pair "$cylinders"
		attach "$fast/ckd"
		race "$test" "$device" "$how" "$bytes" </dev/null
		detach
	done <<-END
	read-4k 10 read 4096
	search-50 10 read 4096
	read-cylinder 10 read 737280
	update-track 10 write 49152
	read-scattered 60 scattered 4096
	END
	table "Channel programs a second on /dev/ckdN, Linux $(uname -r)" "ckd Hercules limit" \
		"read-4k=1.5,0.7 search-50=1.5,0.7 read-cylinder=2,0.7 update-track=2,0.7 read-scattered=10"
}

bench_scaling() {
	local round small way

	filled "$fast/small" 20
	filled "$fast/large" 200
	for ((round = 0; round < rounds; round++)); do
		sample attach-10x-size this measure attach "$fast/large"
		sample attach-10x-size baseline measure attach "$fast/small"
	done
	attach "$fast/small"
	small=$device
	attach "$fast/large"
	for ((round = 0; round < rounds; round++)); do
		sample random-10x-size this measure random "$device"
		sample random-10x-size baseline measure random "$small"
		for way in read apart write; do
			sample "two-paths-$way" this measure paths "$small" $way 2
			sample "two-paths-$way" baseline measure paths "$small" $way 1
		done
		for way in ioctl uring commands; do
			sample "32-by-$way" this measure batch "$small" $way 32
			sample "32-by-$way" baseline measure batch "$small" ioctl 1
		done
	done
	detach
	rm "$fast/small" "$fast/large"
	table "Scaling, in operations a second" "this baseline" \
		"$(printf '%s ' two-paths-{read,apart,write}=1.6 32-by-ioctl=1.3 32-by-commands=1.2)"
}

# MiB a second, from dd's own report.
dd_rate() {
	LC_ALL=C dd bs=1M conv=notrunc "$@" 2>&1 | awk '/copied/ { print $1 / $(NF - 3) / 2^20 }'
}

# One fio for all jobs, because it is slow to start. Gives IOPS.
fio_samples() {
	local round job side jobs=()

	for ((round = 0; round < rounds; round++)); do
		for job in randread:4k randwrite:4k read:1M write:1M; do
			for side in "ckd=$1" "baseline=$2"; do
				jobs+=(--name="block-${job/:/-} ${side%=*}" --filename="${side#*=}"
				       --rw="${job%:*}" --bs="${job#*:}" --stonewall)
			done
		done
	done
	fio --minimal --direct=1 --thread --time_based --runtime=500ms --size=64M --gtod_reduce=1 \
		"${jobs[@]}" | awk -F ';' '$5 { exit 1 } { print $3, $8 + $49 }' >>"$disk/samples"
}

bench_views() {
	local round

	filled "$disk/volume" 150
	cp "$disk/volume" "$disk/copy"
	cp "$disk/volume" "$fast/source"
	attach --block linux "$disk/volume"
	for ((round = 0; round < rounds; round++)); do
		sample cold-cylinders ckd measure cold "$disk/volume" "$device"
		sample cold-cylinders baseline measure cold "$disk/volume"
	done
	for ((round = 0; round < rounds; round++)); do
		sample dd-read-MiB ckd dd_rate if="$device" of=/dev/null
		sample dd-read-MiB baseline dd_rate if="$disk/volume" of=/dev/null
	done
	for ((round = 0; round < rounds; round++)); do
		sample dd-write-MiB ckd dd_rate if="$fast/source" of="$device"
		sample dd-write-MiB baseline dd_rate if="$fast/source" of="$disk/copy"
	done
	cmp "$device" "$disk/copy"
	modprobe loop
	loop=$(losetup -f --show "$disk/copy")
	fio_samples "${device/ckd/ckdb}" "$loop"
	losetup -d "$loop"
	loop=
	detach
	rm "$disk/volume" "$disk/copy" "$fast/source"
	table "The other views, beside the file or a loop device on it, a second" "ckd baseline" \
		"$(printf '%s=0.8 ' cold-cylinders dd-{read,write}-MiB block-rand{read,write}-4k \
			block-{read,write}-1M)"
}

# format_rate OPTION...: tracks a second, each formatted over its old records.
format_rate() {
	local device

	device=$(ckdctl attach "$disk/volume" "$@")
	{
		echo '63 CC 16 00c0 1000 00000000 00000001 00000001'
		echo '47 CC 16 0300000c 00000001 00000001 00'
		printf '1d CC 4104 00000001 %02x 00 1000 c1*4096\n' {1..11}
		echo '1d - 4104 00000001 0c 00 1000 c1*4096'
	} | rate /dev/null ckdctl run --json --repeat 300 "$device" -
	ckdctl detach "$device"
}

bench_formats() {
	local round

	filled "$disk/volume" 2
	for ((round = 0; round < rounds; round++)); do
		sample format-track sync-format format_rate --sync-format
		sample format-track default format_rate
	done
	rm "$disk/volume"
	table "Format writes a second, on a disk" "sync-format default" ""
}

bench_memory() {
	local index

	ckdctl create "$fast/dots" 3390 --cylinders 1
	measure dots "$fast/dots" >/dev/null
	attach "$fast/dots"
	measure dots "$fast/dots" "$device" >/dev/null
	index=/sys/class/ckd/${device#/dev/}/index_bytes
	printf '\nIndex of a 3390-54 at its fullest: %s KiB (target: 16384 at most)' \
		$(($(<"$index") / 1024))
	echo 2 >/proc/sys/vm/drop_caches
	printf '; after the shrinker: %s KiB\n' $(($(<"$index") / 1024))
	detach
	rm "$fast/dots"
}
