#!/bin/bash
# SPDX-License-Identifier: MIT OR GPL-2.0-only
#
# tests/vm-run and tests/run keep their promises, on which every other result rests.
# shellcheck disable=SC2016 # the guest expands
. tests/support/shell/tap.sh
root=$PWD

passes_everything_through() {
	local folder="$TMPDIR/a b,c'd" status=0

	mkdir "$folder"
	cd "$folder"
	"$root/tests/vm-run" sh -c 'ckdctl list >/dev/null && pwd >here && printf "[%s]" "$@"
		echo error >/dev/stderr; touch ../outside 2>/dev/null; exit 3' - "it's" '' '$x *' \
		>out 2>err || status=$?
	same 3 "$status"
	same "[it's][][\$x *]" "$(<out)"
	same error "$(tail -n 1 err)"
	same "$(pwd -P)" "$(<here)"
	[ ! -e ../outside ]
}

# The kernel's log takes a line from user space as if it were its own.
fails_on_a_warning() {
	fails 125 'WARNING: CPU: 0.*reported a fault' \
		tests/vm-run sh -c 'echo "<4>WARNING: CPU: 0 PID: 1 at a test" >/dev/kmsg'
}

boots_on_one_cpu() {
	same "1 CPU 2" "$(tests/vm-run sh -c 'dmesg | sed -n "s/.*Brought up 1 node, //p"; nproc' | xargs)"
}

runs_one_file() {
	same "8 passed, 0 failed" "$(tests/run tests/tool/tally.bats | tail -n 1)"
}

check "arguments, folder, output and status pass through" passes_everything_through
check "a guest boots on one CPU and runs its command on two" boots_on_one_cpu
check "a kernel warning fails the run" fails_on_a_warning
check "the time limit ends a guest" fails 124 'no end after 1 s' tests/vm-run --timeout 1 sleep 99
check "an unknown kernel is refused" fails 125 "no kernel '5.4'" tests/vm-run --kernel 5.4 true
check "tests/run runs one file" runs_one_file
finish
