#!/bin/bash
# SPDX-License-Identifier: MIT OR GPL-2.0-only
#
# "make demo" shows what it promises.
. tests/support/shell/tap.sh

demo() {
	make demo 2>&1 | tee "$TMPDIR/output"
	return "${PIPESTATUS[0]}"
}

# shown STEP TEXT: the step whose heading starts so shows TEXT.
shown() {
	sed -n "/^== $1/,/^== /p" "$TMPDIR/output" | grep -Fe "$2"
}

check "the demonstration runs to its end" demo
check "it reads the label" shown "Read the volume label" VOL1DEMO01
check "it reads the data set" shown "Read the data set" VENUS
check "the write outside the extent is refused" shown "Try to write" "file protected"
check "dasdseq reads the update" shown "The image is still" "EARTH    UPDATED"
finish
