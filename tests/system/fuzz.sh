#!/bin/bash
# SPDX-License-Identifier: MIT OR GPL-2.0-only
#
# The short, seeded form of "make fuzz".
. tests/support/shell/tap.sh

check "the fuzzers build" make -s fuzzers
check "the engine bears fuzzed programs and tracks" tests/fuzz/run engine -runs=30000
check "the text parser bears fuzzed files" tests/fuzz/run text -runs=10000
check "the reader of compressed images bears fuzzed files" tests/fuzz/run compressed -runs=3000
check "the readers of plain, raw and block images do" tests/fuzz/run flat -runs=3000
check "the VTOC reader bears fuzzed volumes" tests/fuzz/run vtoc -runs=3000
check "so do put, rm and the tree of a volume's files" tests/fuzz/run contents -runs=3000
check "the reader of CMS files bears fuzzed 800-byte disks" tests/fuzz/run cms -runs=1000
check "and fuzzed EDF disks" tests/fuzz/run edf -runs=1000
finish
