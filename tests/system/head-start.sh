#!/bin/bash
# SPDX-License-Identifier: MIT OR GPL-2.0-only
#
# A guest cannot tell a head start from steps, in which Hercules' own channel
# does all: status, storage, keys and tracks are the same. CKD_SEEDS asks for more.
# shellcheck disable=SC2317 # check calls the functions
. tests/support/shell/tap.sh
. tests/support/hercules/compare.sh

root=$PWD
PATH=$root/build:$root/build/tests:$PATH
cd "${TMPDIR:?}" || exit

# trials NAME ARCHITECTURE SEED OPTIONS
trials() {
	ckdctl create --force "$1.ckd" 3390 --cylinders 1
	hercules-trials "$2" "$3" "$root/build/hdtckd.so" "$1.ckd $4" >"$1" 2>"$1.log" ||
		{ tail "$1.log"; false; }
}

agree() {
	diff steps "$1" | head -n 20
	cmp steps "$1"
	same_tracks steps.ckd "$1.ckd"
	same "" "$(sed -n '/HHCKD00[149]/p' "$1.log")"
}

in_process() {
	local seed ending

	for ((seed = 1; seed <= ${CKD_SEEDS:-2}; seed++)); do
		trials steps "$1" "$seed" "steps $2"
		trials head-start "$1" "$seed" "$2"
		agree head-start
	done
	# Normal, unit check, incorrect length, program check, protection check, and a PCI.
	for ending in 0c00 0e.. 0c40 ..20 ..10 '.* seen=8'; do
		grep -q "ending=$ending" steps
	done
}

# shellcheck disable=SC2016 # for the guest's shell
on_device() {
	trials steps "$1" 7 steps
	"$root/tests/vm-run" bash -ec '
		ckdctl create "$TMPDIR/volume" 3390 --cylinders 1
		"$2/tests/hercules-trials" "$1" 7 "$2/hdtckd.so" "$(ckdctl attach "$TMPDIR/volume")" \
			>device 2>device.log
		cp "$TMPDIR/volume" device.ckd' guest "$1" "$root/build"
	agree device
}

for architecture in S/370 ESA/390 z/Arch; do
	check "$architecture, in the CPU's thread" in_process $architecture syncio
	check "$architecture, in a device thread" in_process $architecture nosyncio
done
check "S/370, through the module" on_device S/370
check "z/Arch, through the module" on_device z/Arch
finish
