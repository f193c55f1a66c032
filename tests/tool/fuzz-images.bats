#!/usr/bin/env bats
# SPDX-License-Identifier: MIT OR GPL-2.0-only
#
# The short, seeded form of "make fuzz-images".

@test "the image and VTOC fuzzers find nothing in 3000 runs each" {
	run make -s -C "$BATS_TEST_DIRNAME/../.." fuzz-images IMAGE_FUZZ_OPTIONS='-seed=1 -runs=3000'
	echo "$output"
	[ "$status" = 0 ]
	[ "$(grep -c 'no finding in 3000 runs' <<<"$output")" = 3 ]
}
