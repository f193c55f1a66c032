#!/bin/bash
# SPDX-License-Identifier: MIT OR GPL-2.0-only
#
# In the debug guest: run the KUnit suites, and flatten their KTAP into TAP.
set -euo pipefail

insmod build/module/debug/tests/kunit/ckd-test.ko
# A result after a deeper one sums those up. It counts only if it alone failed.
awk '
	/^ *(not )?ok / {
		depth = match($0, /[^ ]/)
		bad = $1 == "not"
		if (depth >= last || (bad && !failures))
			print substr($0, depth)
		failures = depth == 1 ? 0 : failures + bad
		last = depth
		next
	}
	!/^ *(KTAP|1\.\.|# (Subtest|module|Totals|speed)|# .*: pass:)/ { print "# " $0 }
	BEGIN { last = 2 }
' /sys/kernel/debug/kunit/*/results
