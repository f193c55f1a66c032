# SPDX-License-Identifier: MIT OR GPL-2.0-only
#
# The start of each script that tests/support/manual/script makes.
# shellcheck shell=bash

set -eE
trap 'echo "status $? from: $BASH_COMMAND" >&2' ERR

sudo() {
	"$@"
}

# shows PLACE COMMAND OUTPUT: "..." in OUTPUT matches anything, and alone on its
# line also no line. Only a command that shows output may fail.
shows() {
	local shows_status=0 shows_output shows_pattern

	eval "$2" >"$TMPDIR/output" 2>&1 || shows_status=$?
	shows_output=$(sed 's/\s*$//' "$TMPDIR/output")
	shows_pattern=$(sed 's/\s*$//; s/[][\\*?()]/\\&/g; s/\.\.\./*/g; s/^\s*\*$/*/' <<<"$3")
	shows_pattern=${shows_pattern//$'\n*\n'/$'\n*'}
	shows_pattern=${shows_pattern/%$'\n*'/*}
	shows_pattern=${shows_pattern/#$'*\n'/*}
	# shellcheck disable=SC2053 # a pattern
	if [[ $shows_output != $shows_pattern || ($shows_status != 0 && -z $3) ]]; then
		printf '%s: $ %s\nThe page shows:\n%sIt gave status %s and:\n%s\n' \
			"$1" "$2" "$3" $shows_status "$shows_output" >&2
		exit 1
	fi
}
