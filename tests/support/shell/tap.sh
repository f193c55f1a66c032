# SPDX-License-Identifier: MIT OR GPL-2.0-only
#
# Results in the Test Anything Protocol, for tests written in bash.
# shellcheck shell=bash

tap_count=0
tap_failures=0

# check NAME COMMAND...: run COMMAND in a subshell with set -e, and show its
# output if it fails. Do not call check itself under "if", "&&" or "||", where
# bash ignores set -e.
check() {
	local tap_name=$1 tap_log tap_status tap_options=$-

	shift
	tap_count=$((tap_count + 1))
	tap_log=${TMPDIR:-/tmp}/tap.$BASHPID.$SRANDOM
	set +e
	(
		set -eE
		trap 'echo "${BASH_SOURCE[0]##*/}:$LINENO: status $? from: $BASH_COMMAND" >&2' ERR
		"$@"
	) >"$tap_log" 2>&1 </dev/null
	tap_status=$?
	if [ $tap_status = 0 ]; then
		echo "ok $tap_count - $tap_name"
	else
		tap_failures=$((tap_failures + 1))
		echo "not ok $tap_count - $tap_name"
		awk '{ print "# " $0 }' "$tap_log"
	fi
	rm -f "$tap_log"
	[[ $tap_options != *e* ]] || set -e
}

# same EXPECTED ACTUAL
same() {
	[ "$1" != "$2" ] || return 0
	printf 'expected: %s\nbut got:  %s\n' "$1" "$2" >&2
	return 1
}

# fails STATUS PATTERN COMMAND...: COMMAND must end with STATUS, and its output
# and errors must match the extended regular expression PATTERN.
fails() {
	local tap_output tap_status=0

	tap_output=$("${@:3}" 2>&1) || tap_status=$?
	[[ $tap_status != "$1" || ! $tap_output =~ $2 ]] || return 0
	printf "expected status %s and '%s', but got %s and:\n%s\n" \
		"$1" "$2" "$tap_status" "$tap_output" >&2
	return 1
}

# Print the plan and exit, with 1 if a check failed or there was none.
finish() {
	echo "1..$tap_count"
	exit $((tap_failures > 0 || tap_count == 0))
}
