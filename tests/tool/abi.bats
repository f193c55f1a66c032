#!/usr/bin/env bats
# SPDX-License-Identifier: MIT OR GPL-2.0-only
# What programs already built rely on: <linux/ckd.h>, and libckd's calls.

setup() {
	cd "$BATS_TEST_DIRNAME/../.." || return
}

compile() {
	gcc -fsyntax-only -Wall -Wextra -Werror -Iuapi -Iuserspace/libckd \
		-idirafter "/usr/include/$(gcc -print-multiarch)" "$@" -
}

assertions() {
	echo '#include <stddef.h>'
	echo '#include <linux/ckd.h>'
	awk 'function pin(what, value) { printf "_Static_assert(%s == %s, \"%s\");\n", what, value, $0 }
	     /^CKD_/ { pin($1, $2) }
	     /^struct/ { pin("sizeof(struct " $2 ")", $3) }
	     /^ckd_/ {
		split($1, name, ".")
		pin("offsetof(struct " name[1] ", " name[2] ")", $2)
		pin("sizeof(((struct " name[1] " *)0)->" name[2] ")", $3)
	     }' tests/tool/abi/uapi.txt
}

prototypes() {
	compile -xc -aux-info "$BATS_TEST_TMPDIR/calls" <<<'#include <libckd.h>'
	sed -n 's/.*libckd\.h.* extern //p' "$BATS_TEST_TMPDIR/calls" | sort
}

@test "sizes, offsets and numbers hold for 64-bit callers" {
	assertions | compile -xc -m64
}

@test "sizes, offsets and numbers hold for 32-bit callers" {
	assertions | compile -xc -m32
}

@test "no structure has a hole" {
	compile -xc -Wpadded <<<'#include <linux/ckd.h>'
}

@test "every constant and structure is pinned in tests/tool/abi/uapi.txt" {
	diff <(grep -oE '^(CKD_\w+|struct \w+)' tests/tool/abi/uapi.txt | sort) \
	     <(sed -En 's/^(#define |\t)(CKD_\w+).*/\2/p; s/^(struct \w+) \{/\1/p' uapi/linux/ckd.h | sort)
}

@test "the headers stand alone in C99 and C++" {
	compile -xc -std=c99 -pedantic <<<'#include <libckd.h>'
	compile -xc++ -pedantic <<<'#include <libckd.h>'
}

@test "libckd exports the released symbols, with their versions, and no others" {
	diff <(awk '/^ ckd_/ { print $1 }' debian/libckd1.symbols | sort) \
	     <(nm -D --defined-only build/libckd.so.1 | awk '$2 != "A" { sub("@@", "@"); print $3 }' | sort)
	readelf -d build/libckd.so.1 | grep -F 'soname: [libckd.so.1]'
}

@test "libckd's calls keep their prototypes" {
	diff <(grep -v '^#' tests/tool/abi/libckd.txt | sort) <(prototypes)
}

@test "libckd exports each call that its header declares" {
	diff <(awk -F '[ @]' '/^ ckd_/ { print $2 }' debian/libckd1.symbols | sort) \
	     <(prototypes | sed -E 's/ \(.*//; s/.*[ *]//' | sort)
}

@test "the packages have ckdctl's version" {
	[ "ckdctl $(sed -En '1s/.*\((.*)\).*/\1/p' debian/changelog)" = "$(ckdctl --version)" ]
}
