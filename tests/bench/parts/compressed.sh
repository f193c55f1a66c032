# SPDX-License-Identifier: MIT OR GPL-2.0-only
#
# Compressed volumes: beside Hercules' own compressed disk, and beside a plain image.
# shellcheck shell=bash disable=SC2154

# sweep MODE CYLINDERS own|image|device: each has a file of its own, and starts with empty caches.
sweep() {
	local file=$disk/$3.cckd

	case $3 in
	own)	hercules-sweep "$1" "$2" "$file" ;;
	image)	hercules-sweep "$1" "$2" "$file" "$root/build/ckddasd.so" ;;
	device)	attach "$file"
		hercules-sweep "$1" "$2" "$device" "$root/build/hdtckd.so"
		detach ;;
	esac
}

# sweeps CYLINDERS image|device
sweeps() {
	local round side mode

	for ((round = 0; round < (rounds + 1) / 2; round++)); do
		for side in own "$2"; do
			ckdctl create --force --format cckd --cylinders "$1" "$disk/$side.cckd" 3390
		done
		for mode in fill read pick update; do
			sample $mode Hercules sweep $mode "$1" own
			sample $mode ckd sweep $mode "$1" "$2"
		done
		cmp <(ckdctl convert "$disk/own.cckd" -) <(ckdctl convert "$disk/$2.cckd" -)
	done
}

bench_host_compressed() {
	sweeps 100 image
	table "A guest's tracks a second on a compressed volume, in-process" "ckd Hercules" \
		"fill=1.5 read=1.5 pick=1.5 update=1"
	stat -c %s "$disk"/{image,own}.cckd | xargs |
		awk '{ printf "The file has %.3f of the size of Hercules'"'"' (target: 1.05 at most)\n", $1 / $2 }'
}

bench_compressed() {
	local test round plain

	sweeps 20 device
	table "A guest's tracks a second on a compressed volume, on /dev/ckdN" "ckd Hercules" ""
	for test in read-4k update-track; do
		ckdctl create --force --cylinders 10 "$disk/plain" 3390
		ckdctl create --force --cylinders 10 --format cckd "$disk/packed" 3390
		attach "$disk/plain"
		plain=$device
		attach "$disk/packed"
		for ((round = 0; round < rounds; round++)); do
			sample $test compressed cached_rate $test "$device"
			sample $test plain cached_rate $test "$plain"
		done
		detach
	done
	table "Programs a second on cached tracks" "compressed plain" "read-4k=0.9 update-track=0.8"
}

# For about a second, so that commits fall within it.
cached_rate() {
	rate /dev/null ckdctl run --json --repeat "$([ "$1" = read-4k ] && echo 100000 || echo 10000)" \
		"$2" "$root/tests/cases/bench/$1.ccw"
}

# filled_compressed FILE MODEL
filled_compressed() {
	ckdctl create --format cckd "$1" "$2"
	ckdctl format --layout ldl "$1"
	measure fill "$1" >/dev/null
}

bench_host_opening() {
	local round

	filled_compressed "$disk/small" 3390-1
	filled_compressed "$disk/large" 3390-9
	for ((round = 0; round < rounds; round++)); do
		sample open 3390-9 measure open "$disk/large"
		sample open 3390-1 measure open "$disk/small"
	done
	table "Opens a second of a filled compressed volume, with a first read" "3390-9 3390-1" open=0.5
	command time -o "$disk/peak" -f 'Peak memory while the 3390-9 is rewritten: %M KiB (target: 65536 at most)' \
		measure fill "$disk/large" >/dev/null
	cat "$disk/peak"
	rm "$disk/small" "$disk/large"
}
