# SPDX-License-Identifier: MIT OR GPL-2.0-only
# shellcheck shell=bash
#
# What the client tests share: above all, how to boot Linux on Z under Hercules.

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/../../.." && pwd)
build=$root/build
PATH=$build:$build/tests:$PATH:/usr/sbin
# shellcheck source=tests/support/shell/tap.sh
. "$root/tests/support/shell/tap.sh"
# shellcheck source=tests/support/hercules/compare.sh
. "$root/tests/support/hercules/compare.sh"

# A big-endian 64-bit number.
doubleword() {
	local shift escapes=

	for shift in 56 48 40 32 24 16 8 0; do
		printf -v escapes '%s\\x%02x' "$escapes" $(($1 >> shift & 255))
	done
	printf '%b' "$escapes"
}

# usage: boot NAME 'JOB...' CONFIGURATION-LINE...
#
# The jobs are those of s390/init. NAME.console gets their output, and Linux's warnings and errors.
boot() {
	local name=$1 jobs=$2 initramfs=$build/s390/initramfs at=0x1000000

	shift 2
	mkdir "$name"
	cp "${CKD_S390:?}/bzImage" "$initramfs" "$name"
	{ doubleword $at; doubleword "$(stat -c %s "$initramfs")"; } >"$name/place"
	printf 'conmode=3215 condev=0x0009 loglevel=5 console_msg_format=syslog -- %s\0' "$jobs" >"$name/command-line"
	printf '%s\n' "bzImage 0x0" "initramfs $at" "place 0x10408" "command-line 0x10480" \
		>"$name/linux.ins"
	hercules-ipl z/Arch "$name/linux.ins" "MODPATH $build" \
		"LDMOD $build/tests/console.so" "$@" "0009 CONSOLE $name.console" >"$name.log" || true
	rm -r "$name"
}

# The same, and every job must succeed with no warning from Linux or the plug-in.
# Linux warns of a volume that is not formatted, as it should.
linux() {
	boot "$@"
	if grep -qx 'jobs ended with status 0' "$1.console" &&
		! sed -n '/^job /,/^jobs ended/p' "$1.console" | grep '<[0-4]>' |
			grep -v 'The DASD is not formatted' &&
		! grep 'HHCKD...[EW]' "$1.log"; then
		return
	fi
	tail -n 5 "$1.log"
	sed -n '/^job /,/^jobs ended/p' "$1.console" | head -n 60
	return 1
}

# What follows the word $2 on the console of boot $1, sorted. There must be some.
said() {
	sed -n "s/^$2 //p" "$1.console" | sort | grep .
}
