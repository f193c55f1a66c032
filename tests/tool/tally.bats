#!/usr/bin/env bats
# SPDX-License-Identifier: MIT OR GPL-2.0-only
# The test runner must not take a broken test for a passed one.

# counts SCRIPT [SECONDS]: "PASSED FAILED" for a test file of that text.
counts() {
	local lib=$BATS_TEST_DIRNAME/../support/shell

	cd "$BATS_TEST_TMPDIR" || return
	rm -f counts
	printf '. %q\n%s\n' "$lib/tap.sh" "$1" >test.sh
	"$lib/run-each" "${2:-60}" test.sh | "$lib/tally" stage counts >shown
	cat counts
}

@test "each check counts" {
	[ "$(counts 'check a true; check b false; check c true; finish')" = "2 1" ]
}

@test "a check stops at its first failing command, and shows why" {
	[ "$(counts 'f() { same 1 2; true; }; check a f; finish')" = "0 1" ]
	grep -q 'but got:  2' "$BATS_TEST_TMPDIR/shown"
}

@test "a crash after good results is a failure" {
	[ "$(counts 'check a true; kill -SEGV $$')" = "1 1" ]
}

@test "running out of time is a failure" {
	[ "$(counts 'sleep 30; echo ok 1' 0.2)" = "0 1" ]
}

@test "no result is a failure" {
	[ "$(counts 'echo hello')" = "0 1" ]
}

@test "a skip is a failure" {
	[ "$(counts 'echo "ok 1 a # skip"')" = "0 1" ]
}

@test "fewer results than planned are a failure" {
	[ "$(counts 'echo 1..2; echo ok 1')" = "1 1" ]
}

@test "a guest that fails after its last test is a failure" {
	cd "$BATS_TEST_TMPDIR"
	printf '%s\n' '#> begin a' 'ok 1' '#> end 0 1' 'BUG: KASAN' '#> exit 125' |
		"$BATS_TEST_DIRNAME/../support/shell/tally" stage counts >shown
	[ "$(cat counts)" = "1 1" ]
	grep -q KASAN shown
}
