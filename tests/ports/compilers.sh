#!/bin/bash
# SPDX-License-Identifier: MIT OR GPL-2.0-only
#
# The tools and the plug-in build, without a warning, with Debian testing's
# compiler and libraries, and pass the cases there.
# shellcheck disable=SC2317 # check calls the functions
. tests/support/shell/tap.sh

inside() {
	# shellcheck disable=SC2046 # a list of words
	tests/vm/inside "$(tests/vm/kernel testing-system $(make -s build-packages) libcmocka-dev)" "$@"
}

check "all builds with testing's compiler" \
	inside make -s -j2 B=build/testing CFLAGS='-O2 -Werror' tools build/testing/tests/unit/cases
check "the cases pass with testing's libraries" inside build/testing/tests/unit/cases
finish
