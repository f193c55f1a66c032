# SPDX-License-Identifier: MIT OR GPL-2.0-only
#
# What a guest gets: the same Hercules, on ckd and on its own disk.
# shellcheck shell=bash disable=SC2154,SC2031

# duel TEST PLUGIN TARGET: the two disks must give the same data, and keep the same tracks.
duel() {
	local case=$root/tests/cases/bench/$1.ccw ours=20 theirs=20 round
	local on_ckd=(hercules-run --plugin "$root/build/$2" "$3" "$case")
	local on_own=(hercules-run "$fast/hercules" "$case")

	# Two short runs find counts that take about half a second.
	for round in 1 2; do
		ours=$(rate /dev/null "${on_ckd[@]}" --repeat $((ours / 8 + 2)))
		theirs=$(rate /dev/null "${on_own[@]}" --repeat $((theirs / 8 + 2)))
	done
	for ((round = 0; round < rounds; round++)); do
		sample "$1" Hercules rate "$disk/theirs" "${on_own[@]}" --repeat $((theirs / 2 + 4))
		sample "$1" ckd rate "$disk/ours" "${on_ckd[@]}" --repeat $((ours / 2 + 4))
		cmp "$disk/ours" "$disk/theirs"
	done
	cmp <(ckdctl convert --format raw "$fast/ckd" -) \
	    <(ckdctl convert --format raw "$fast/hercules" -)
}

# duels device|image
duels() {
	local test

	for test in read-4k search-50 read-cylinder update-track read-scattered; do
		blank_pair "$([ $test = read-scattered ] && echo 60 || echo 10)"
		if [ "$1" = device ]; then
			attach "$fast/ckd"
			duel $test hdtckd.so "$device"
			detach
		else
			duel $test ckddasd.so "$fast/ckd"
		fi
	done
}

bench_guest() {
	duels device
	table "A guest's channel programs a second, on /dev/ckdN" "ckd Hercules" \
		"read-4k=1 search-50=3 read-cylinder=1.7 update-track=1.4 read-scattered=8"
}

bench_host_guest() {
	duels image
	table "A guest's channel programs a second, in-process" "ckd Hercules" \
		"read-4k=1.2 search-50=3 read-cylinder=1.3 update-track=2 read-scattered=20"
}

# on_linux SIDE CONFIGURATION-LINE...
on_linux() (
	# shellcheck source=tests/system/client/linux.sh
	. "$root/tests/system/client/linux.sh"
	cd "$disk" || exit
	linux "$1" 'online:0100 dasd:rates:/dev/dasda offline:0100' "${@:2}" >&2
	said "$1" rate | sed "s/ / $1 /" >>samples
)

# linux_rounds device|image. A boot takes long, so there are fewer rounds.
linux_rounds() {
	local round side

	for side in ckd hercules; do
		ckdctl create --force --linux --cylinders 150 "$fast/$side" 3390
	done
	[ "$1" != device ] || attach "$fast/ckd"
	for ((round = 0; round < (rounds + 1) / 2; round++)); do
		on_linux Hercules "0100 3390 $fast/hercules"
		on_linux ckd "LDMOD $root/build/ckddasd.so" "0100 3390 $fast/ckd"
	done
	detach
}

bench_linux() {
	linux_rounds device
	table "Linux on Z, in KiB a second, on /dev/ckdN" "ckd Hercules" ""
}

bench_host_linux() {
	linux_rounds image
	table "Linux on Z, in KiB a second, in-process" "ckd Hercules" ""
}
