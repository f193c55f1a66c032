#!/bin/bash
# SPDX-License-Identifier: MIT OR GPL-2.0-only
#
# On the host: Linux on Z under stock Hercules reads the volumes that guest.sh wrote.
# shellcheck disable=SC2317 # check calls the functions
# shellcheck source=tests/system/client/linux.sh
. "$(dirname "$0")/linux.sh"

finds_same_sums() {
	local wrote

	wrote=$(said "$1" wrote)
	linux "$1-on-stock" 'online:0100 sums:dasda1 offline:0100' "0100 3390 $1.ckd"
	same "$wrote" "$(said "$1-on-stock" found)"
}

reads_our_partitions() {
	linux ours 'online:0100 partitions sums:dasda1 sums:dasda2 sums:dasda3 offline:0100' \
		'0100 3390 shared.ckd'
	same 3 "$(said ours partition | wc -l)"
	same "$(said x86 partition)" "$(said ours partition)"
	same "$({ said x86 wrote; said shared wrote; } | sort)" "$(said ours found)"
}

meets_expectations() {
	local unmet

	unmet=$(jq -rs --rawfile case "$1" -f "$root/tests/system/client/expect.jq" "${1##*/}.json")
	same "" "$unmet"
}

for case in "$root"/tests/cases/{manual,field}/*.ccw; do
	check "through the plug-in: ${case##*/}" meets_expectations "$case"
done
check "stock Hercules: Linux finds the files written by Locate Record" finds_same_sums locate
check "stock Hercules: Linux finds the files written by Prefix" finds_same_sums prefix
check "stock Hercules: Linux finds our partitions and reads our files" reads_our_partitions
finish
