# SPDX-License-Identifier: MIT OR GPL-2.0-only
#
# How the demonstration tells what it does.
# shellcheck shell=bash

step() {
	printf '\n== %s\n\n' "$1"
}

show() {
	echo "\$ $*"
	"$@"
}

# Hercules' tools say much, and some of it on standard input's descriptor.
show_quietly() {
	echo "\$ $*"
	"$@" >"$1.log" 2>&1 0>&1 || { cat "$1.log" >&2; return 1; }
}
