#!/bin/bash
# SPDX-License-Identifier: MIT OR GPL-2.0-only
#
# usage: [RUNS=3] [BENCH_DIR=FOLDER] tests/bench/convert.sh CKDCTL
#
# Time create and convert against dasdinit and dasdcopy on a filled 3390-1. It
# needs 5 GiB, which it takes in memory if it can, or else in BENCH_DIR or TMPDIR.
set -euo pipefail
shopt -s inherit_errexit

lib=$(dirname "$(realpath "$0")")/../support/shell
# shellcheck source=tests/support/shell/images.bash
. "$lib/images.bash"

ckdctl=$(realpath "$1")
runs=${RUNS:-3}
work=$(if [ -n "${BENCH_DIR:-}" ]; then mktemp -d -p "$BENCH_DIR"; else scratch_folder 5; fi)
trap 'rm -rf "$work"' EXIT
cd "$work"

# 55 data sets of 20 cylinders: card images of words and numbers, which zlib packs about 4 to 1.
fill() {
	awk 'BEGIN {
		srand(1)
		for (i = 0; i < 300; i++)
			for (n = 3 + rand() * 6; n > 0; n--)
				word[i] = word[i] sprintf("%c", 65 + rand() * 26)
		for (card = 0; card < 209000; card++) {
			line = ""
			for (n = 1 + rand() * 5; n > 0; n--)
				line = line word[int(rand() * rand() * 300)] " "
			printf "%-62s%9.2f %08d", line, rand() * 100000, card
		}
	}' | iconv -t IBM037 >cards
	{
		echo 'BENCH1 3390-1 *'
		echo 'sysvtoc vtoc trk 14'
		seq -f 'data.d%g seq cards cyl 20 0 0 ps fb 80 27920' 55
	} >control
	hercules_tool dasdload -lfs control filled.ckd 0 >/dev/null
}

# measure NAME COMMAND...: COMMAND makes ./out. Add its seconds and KiB to NAME.log.
measure() {
	rm -f out
	hercules_tool /usr/bin/time -a -o "$1.log" -f '%e %M' "${@:2}" >/dev/null
	stat -c %s out >"$1.size"
}

median() {
	sort -n "$1.log" | awk '{ seconds[NR] = $1 } END { print seconds[int((NR + 1) / 2)] }'
}

peak() {
	cat "$@" | awk '$2 > most { most = $2 } END { printf "%.1f", most / 1024 }'
}

row() {
	awk -v name="$1" -v theirs="$(median "hercules-$2")" -v ours="$(median "ckd-$2")" \
		-v memory="$(peak "ckd-$2.log")" -v large="$(peak "large-$2.log")" 'BEGIN {
		printf "%-16s %10.2f %8.2f %6.1fx %8s %11s\n", name, theirs, ours,
			theirs / (ours ? ours : 0.01), memory, large
	}'
}

fill
for ((run = 0; run < runs; run++)); do
	measure hercules-create dasdinit -lfs out 3390-1 BENCH1
	measure ckd-create "$ckdctl" create out 3390-1 --volser BENCH1
	measure ckd-pack "$ckdctl" convert --format cckd filled.ckd out
	measure hercules-pack dasdcopy -q -z -o cckd filled.ckd out
	mv out filled.cckd
	measure hercules-unpack dasdcopy -q -lfs -o ckd filled.cckd out
	measure ckd-unpack "$ckdctl" convert filled.cckd out
done
"$lib/same-tracks.py" filled.ckd out

# The same data on a 3390-9, for the memory alone.
measure large-create "$ckdctl" create out 3390-9 --volser BENCH1
dd if=filled.ckd of=out bs=4M conv=notrunc status=none
mv out filled.ckd
measure large-pack "$ckdctl" convert --format cckd filled.ckd out
mv out filled.cckd
measure large-unpack "$ckdctl" convert filled.cckd out

echo "A filled 3390-1 on $(stat -f -c %T .), $(nproc) cores; medians of $runs runs"
printf '%-16s %10s %8s %7s %8s %11s\n' '' 'Hercules s' 'ckdctl s' ratio 'peak MiB' 'on a 3390-9'
row create create
row 'plain to cckd' pack
row 'cckd to plain' unpack
awk -v ours="$(<ckd-pack.size)" -v theirs="$(<hercules-pack.size)" 'BEGIN {
	printf "compressed size: %d bytes, %.3f of dasdcopy\047s %d\n", ours, ours / theirs, theirs
}'
