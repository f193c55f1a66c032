#!/bin/bash
# SPDX-License-Identifier: MIT OR GPL-2.0-only
#
# Random valid programs give the same status, data and tracks as on Hercules'
# own disk: in-process, through the plug-in, and through the loaded module.
# CKD_SEED and CKD_PROGRAMS choose other programs, and how many for each type.
# shellcheck disable=SC2317 # check calls the functions
. tests/support/shell/tap.sh
. tests/support/hercules/compare.sh

root=$PWD
PATH=$root/build:$root/build/tests:$PATH
types=(2305 2311 2314 3330 3340 3350 3375 3380 3390 9345)
programs=${CKD_PROGRAMS:-500}
cd "${TMPDIR:?}" || exit

on_hercules() {
	local runner

	ccw-generate "$1" "${CKD_SEED:-1}" "$programs" >"$1.ccw"
	"$root/tests/support/hercules/tool" dasdinit -r "$1.hercules" "$1" 3
	for runner in process plugin module; do
		cp "$1.hercules" "$1.$runner"
	done
	into "$1.hercules.json" hercules-run "$1.hercules" "$1.ccw"
	[ "$(wc -l <"$1.hercules.json")" -ge "$programs" ]
	# They are valid: none has a command reject, Invalid Track Format or a program check.
	same 0 "$(grep -cE '"sense":"([^0"]|0[^0]|00[4-7c-f])|"cstat":"2' "$1.hercules.json")"
}

agrees() {
	same_results "$1.hercules.json" "$1.$2.json"
	same_tracks "$1.hercules" "$1.$2"
}

in_process() {
	into "$1.process.json" ckdctl run --json "$1.process" "$1.ccw"
	agrees "$1" process
}

through_plugin() {
	into "$1.plugin.json" hercules-run --plugin "$root/build/hdtckd.so" "$1.plugin" "$1.ccw"
	agrees "$1" plugin
}

# shellcheck disable=SC2016 # for the guest's shell
in_guest() {
	"$root/tests/vm-run" bash -ec '
		for type; do
			cp "$type.module" "$TMPDIR/volume"
			device=$(ckdctl attach "$TMPDIR/volume")
			ckdctl run --json "$device" "$type.ccw" >"$TMPDIR/json" || [ $? = 1 ]
			ckdctl detach "$device"
			cp "$TMPDIR/volume" "$type.module"
			cp "$TMPDIR/json" "$type.module.json"
		done' guest "${types[@]}"
}

for type in "${types[@]}"; do
	check "$type: Hercules takes $programs programs as valid" on_hercules "$type"
	check "$type: the engine agrees in-process" in_process "$type"
	check "$type: the engine agrees through the plug-in" through_plugin "$type"
done
check "the module runs them all" in_guest
for type in "${types[@]}"; do
	check "$type: the module agrees" agrees "$type" module
done
finish
