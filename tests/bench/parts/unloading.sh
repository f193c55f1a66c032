# SPDX-License-Identifier: MIT OR GPL-2.0-only
#
# ckdctl extract beside dasdpdsu, in memory.
# shellcheck shell=bash disable=SC2154

# members_a_second COUNT COMMAND...: in a new folder.
members_a_second() (
	rm -rf "$fast/out"
	mkdir "$fast/out"
	cd "$fast/out" || exit
	start=$EPOCHREALTIME
	"${@:2}" >/dev/null 2>&1 0>/dev/null
	awk -v count="$1" -v start="$start" -v end="$EPOCHREALTIME" 'BEGIN { print count / (end - start) }'
	[ "$(find . -type f | wc -l)" = "$1" ]
)

bench_host_extract() {
	local count round

	for count in 5000 20000; do
		mkdir "$fast/members"
		awk -v count=$count -v folder="$fast/members" 'BEGIN {
			for (i = 0; i < count; i++) {
				for (line = 0; line < 10 + i % 100; line++)
					print "LINE", line, "OF MEMBER", i >(folder "/M" i)
				close(folder "/M" i)
			}
		}'
		ckdctl create --force --volser BENCH1 --vtoc 1 --cylinders 400 "$fast/ckd" 3390
		ckdctl put --text "$fast/ckd" LIB "$fast/members" 2>/dev/null
		rm -r "$fast/members"
		for ((round = 0; round < rounds; round++)); do
			sample "$count-members" ckdctl members_a_second $count ckdctl extract "$fast/ckd" .
			sample "$count-members" dasdpdsu members_a_second $count dasdpdsu "$fast/ckd" LIB
		done
	done
	table "Members unloaded a second" "ckdctl dasdpdsu" 5000-members=2
}
