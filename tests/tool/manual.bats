#!/usr/bin/env bats
# SPDX-License-Identifier: MIT OR GPL-2.0-only
# The man pages and bash completion say what the product does.

setup() {
	cd "$BATS_TEST_DIRNAME/../.." || return
}

commands() {
	ckdctl --help | awk '/^  [a-z]/ { print $1 }'
}

plain() {
	sed "s/\\\\-/-/g; s/\\\\(aq/'/g" "$@"
}

# Both print a line for each command and each of its options. --shadow stands once, for all.
from_help() {
	for command in $(commands); do
		ckdctl "$command" --help | sed -En "
			s/^usage: ckdctl (.*)/\1/; T option; s/\[OPTION...\] //; s/ *$//p; d
			:option
			/^  --shadow/d
			s/^  (--[a-z-]+( [A-Z-]+\b)?).*/$command \1/p"
	done
}

from_page() {
	plain userspace/man/ckdctl.8 | tr -d '"' | awk '
		/^\.SS/ { command = $2; print substr($0, 5) }
		last == ".TP" && $2 ~ /^--/ && command { print command, $2 ($3 ? " " $3 : "") }
		{ last = $0 }'
}

# offered WORD...: what completion offers for the last word.
offered() {
	. userspace/system/ckdctl.bash
	COMP_WORDS=(ckdctl "$@") COMP_CWORD=$#
	_ckdctl ckdctl "${COMP_WORDS[-1]}" "${COMP_WORDS[-2]}"
	echo "${COMPREPLY[*]}"
}

@test "ckdctl(8) has each command, operand and option of --help, and no other" {
	[ "$(from_help | wc -l)" -gt 20 ]
	diff <(from_help | sort) <(from_page | sort)
}

@test "--help lists the commands in the order of use" {
	[ "$(commands | grep -xE 'create|attach|run|detach|check' | xargs)" = "create attach run detach check" ]
}

@test "ckd(4) has each request" {
	diff <(grep -oP 'define \KCKD_IOC_\w+(?=\s+_IO)' uapi/linux/ckd.h | sort) \
	     <(grep -oE 'CKD_IOC_\w+' userspace/man/ckd.4 | sort -u)
}

@test "the pages of libckd have the header's prototypes" {
	prototypes() {
		tr -s ' \t\n' ' ' | grep -oE '(int |void |const char \*)ckd_\w+\([^)]*\);' | sort
	}
	diff <(prototypes <userspace/libckd/libckd.h) <(cat userspace/man/ckd_*.3 | prototypes)
}

@test "each constant in a page exists" {
	grep -hv '^\.TH' userspace/man/* | grep -oE 'CKD_[A-Z0-9_]+' | sort -u | while read -r name; do
		grep -qF "$name" uapi/linux/ckd.h userspace/ckdctl/info.c || { echo "$name"; false; }
	done
}

@test "completion offers commands, options and their values" {
	[ "$(offered att)" = attach ]
	[ "$(offered attach --re)" = --read-only ]
	[ "$(offered attach --block '')" = "linux raw" ]
	[ "$(offered convert --format = cc)" = "cckd cckd64" ]
	[ "$(offered attach wo)" = "" ]
}
