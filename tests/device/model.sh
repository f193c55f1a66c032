#!/bin/bash
# SPDX-License-Identifier: MIT OR GPL-2.0-only
#
# Random programs through the device stay within their limits, and a 32-bit
# caller gets what a 64-bit one gets.
# shellcheck disable=SC2317 # called through check
. tests/support/shell/tap.sh

run_model() {
	"build/tests/model-caller-$1" | tee "$TMPDIR/$1"
	same 0 "${PIPESTATUS[0]}"
}

same_results() {
	# Byte 4 of an ELF file is its class.
	same 1 $(($(od -An -tu1 -j4 -N1 build/tests/model-caller-32)))
	run_model 32
	same "$(<"$TMPDIR/64")" "$(<"$TMPDIR/32")"
}

check "random programs stay within extent, mask and restriction" run_model 64
check "a 32-bit caller gets the same results" same_results
cat "$TMPDIR/64"
finish
