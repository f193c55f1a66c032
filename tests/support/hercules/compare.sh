# SPDX-License-Identifier: MIT OR GPL-2.0-only
# shellcheck shell=bash
#
# Compare what two runners made of the same channel programs.

# One line a program. Of the sense, only bytes 0, 1, 2 and 7 say what went wrong.
essentials() {
	jq -r '"program \(input_line_number): ccw=\(.ccw) dstat=\(.dstat) cstat=\(.cstat) " +
		"residual=\(.residual) sense=\(.sense[0:6])\(.sense[14:16]) \(.data)"' "$1"
}

# same_results JSON JSON
same_results() {
	essentials "$1" >"$1.lines"
	essentials "$2" >"$2.lines"
	[ -s "$1.lines" ] && cmp -s "$1.lines" "$2.lines" && return
	diff "$1.lines" "$2.lines" | cut -c1-200 | head -n 20
	return 1
}

# same_tracks IMAGE IMAGE. The raw form leaves out the stale bytes after a track's end.
same_tracks() {
	local status=0

	ckdctl convert --format raw "$1" "$1.raw"
	ckdctl convert --format raw "$2" "$2.raw"
	cmp "$1.raw" "$2.raw" || status=$?
	rm "$1.raw" "$2.raw"
	return $status
}

# into FILE COMMAND...: a runner's status 1 only says that some program had a unit check.
into() {
	"${@:2}" >"$1" || [ $? = 1 ]
}
