#!/bin/bash
# SPDX-License-Identifier: MIT OR GPL-2.0-only
#
# The short, seeded forms of "make fuzz-engine" and "make fuzz-text".
. tests/lib/tap.sh

check "the engine bears fuzzed programs and tracks" tests/fuzz/programs engine -runs=30000
check "the text parser bears fuzzed files" tests/fuzz/programs text -runs=10000
finish
