# SPDX-License-Identifier: MIT OR GPL-2.0-only
#
# Tracks of one record whose text tells which write it came from.
# shellcheck shell=bash

# stamping TEXT TRACK...: programs that format these tracks of a 3390.
stamping() {
	local track cchh

	for track in "${@:2}"; do
		printf -v cchh '%04x%04x' $((track / 15)) $((track % 15))
		printf '%s\n' "07 CC 6 0000 $cchh" "find: 31 CC 5 $cchh 00" 'TIC find' \
			"1d SLI $((8 + ${#1})) $cchh 01 00 6000 E'$1'" ---
	done | sed '$d'
}

# stamp TARGET TEXT TRACK...
stamp() {
	stamping "${@:2}" | ckdctl run "$1" - >/dev/null
}

# stamps TARGET FIRST-LAST: the text of each track that has one.
stamps() {
	ckdctl dump "$1" "$2" | sed -En 's/^ *data 0000 .*\|([A-Z0-9]+)\..*/\1/p' | xargs
}
