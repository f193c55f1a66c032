#!/bin/bash
# SPDX-License-Identifier: MIT OR GPL-2.0-only
#
# usage: tests/fuzz/images.sh BUILD LIBFUZZER-OPTION...
#
# Run the image and VTOC fuzzers of the folder BUILD side by side, and print
# their executions and coverage. An input that fails is left in BUILD.
set -euo pipefail

build=$(realpath "$1")
shift
root=$(dirname "$(realpath "$0")")/../..
work=$(mktemp -d -p "$([ -w /dev/shm ] && echo /dev/shm || echo "${TMPDIR:-/tmp}")")
trap 'rm -rf "$work"' EXIT

declare -A program=([compressed]=image-readers [flat]=image-readers [vtoc]=image-vtoc)
declare -A sources=(
	[compressed]="image/cckd.c image/shadow.c image/salvage.c"
	[flat]="image/image.c image/plain.c image/raw.c image/blocks.c"
	[vtoc]="vtoc/label.c vtoc/partition.c vtoc/vtoc.c vtoc/blocks.c vtoc/pds.c vtoc/records.c"
)
declare -A pid

cd "$work"
mkdir "${!program[@]}"
LLVM_PROFILE_FILE=/dev/null "$build/image-seeds"
for name in "${!program[@]}"; do
	mkdir "$name.files"
	(cd "$name.files" && LLVM_PROFILE_FILE=../$name.raw exec "$build/${program[$name]}" \
		-max_len=24000 -timeout=60 -print_final_stats=1 -artifact_prefix="$build/$name-" \
		"$@" "../$name") >"$name.log" 2>&1 &
	pid[$name]=$!
done

status=0
for name in compressed flat vtoc; do
	if ! wait "${pid[$name]}"; then
		echo "$name: FAILED"
		tail -n 60 "$name.log"
		status=1
		continue
	fi
	echo "$name: no finding in $(sed -n 's/^Done \(.*\) second.*/\1 seconds/p' "$name.log")"
	llvm-profdata merge -o "$name.profile" "$name.raw"
	read -ra files <<<"${sources[$name]}"
	llvm-cov report -instr-profile "$name.profile" "$build/${program[$name]}" \
		"${files[@]/#/$root/userspace/}" |
		awk '/%/ { printf "  %-14s lines %7s  branches %7s\n", $1, $10, $13 }'
done
exit $status
