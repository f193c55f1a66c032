#!/bin/bash
# SPDX-License-Identifier: MIT OR GPL-2.0-only
#
# The KUnit suites under the sanitizers and on a big-endian machine, and their coverage.
# shellcheck disable=SC2317 # the checks are called by name
. tests/support/shell/tap.sh

# Only what is not a success is shown.
run_suites() {
	set -o pipefail
	"$@" | grep -v '^ok '
}

sanitized() {
	make -s B=build/suites-sanitized build/suites-sanitized/suites \
		CFLAGS='-O1 -g -fsanitize=address,undefined -fno-sanitize-recover=all' >/dev/null
	run_suites build/suites-sanitized/suites
}

big_endian() {
	make -s B=build/suites-s390x build/suites-s390x/suites CC=s390x-linux-gnu-gcc CFLAGS=-O1 \
		LDFLAGS=-static >/dev/null
	run_suites qemu-s390x build/suites-s390x/suites
}

check "the suites pass under ASan and UBSan" sanitized
check "the suites pass on s390x" big_endian
check "the suites reach 95% of the engine's lines" make -s coverage
finish
