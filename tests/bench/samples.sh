# SPDX-License-Identifier: MIT OR GPL-2.0-only
#
# What the parts of tests/bench/run share. Each writes samples, "ROW SIDE VALUE",
# with the sides of a row in turn, and table.awk makes a table of them.
# shellcheck shell=bash disable=SC2154

devices=()

# attach ARGUMENT...: sets $device.
attach() {
	device=$(ckdctl attach "$@")
	devices+=("$device")
}

detach() {
	[ ${#devices[@]} = 0 ] || ckdctl detach "${devices[@]}"
	devices=()
}

# sample ROW SIDE COMMAND...: the value is what the command prints.
sample() {
	local value

	value=$("${@:3}")
	echo "$1 $2 $value" >>"$disk/samples"
}

# table TITLE SIDES TARGETS: see table.awk.
table() {
	awk -v title="$1" -v sides="$2" -v targets="$3" -f "$here/table.awk" "$disk/samples"
	rm "$disk/samples"
}

# rate OUTPUT COMMAND...: the rate that a runner prints beside its JSON.
rate() {
	local said

	said=$("${@:2}" 2>&1 >"$1") || { echo "$said" >&2; return 1; }
	echo "${said%% *}"
}

blank_pair() {
	rm -f "$fast/ckd" "$fast/hercules"
	ckdctl create "$fast/ckd" 3390 --cylinders "$1"
	cp --sparse=never "$fast/ckd" "$fast/hercules"
}

# filled FILE CYLINDERS: every track has twelve records of 4 KiB.
filled() {
	rm -f "$1"
	ckdctl create "$1" 3390 --cylinders "$2"
	ckdctl format --layout ldl "$1" >/dev/null
	measure fill "$1" >/dev/null
}
