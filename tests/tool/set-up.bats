#!/usr/bin/env bats
# SPDX-License-Identifier: MIT OR GPL-2.0-only
# The set-up rests on no one package version, and a peer's crash is no result.

setup() {
	root=$BATS_TEST_DIRNAME/../..
	cd "$BATS_TEST_TMPDIR" || return
}

package() {
	printf 'Package: %s\nVersion: %s\nDepends: %s\n\n' "$1" "$2" "${3:-libc6}"
}

# headers RELEASE VERSION: all but an image.
headers() {
	package "linux-headers-$1-amd64" "$2" "linux-headers-$1-common (= $2), linux-kbuild-$1, gcc-12"
	package "linux-headers-$1-common" "$2"
	package "linux-kbuild-$1" "$2"
}

# Debian's archive during an update: the meta-package names a kernel whose headers have left.
during_an_update() {
	package linux-image-6.12-amd64 6.12.121-1 linux-image-6.12.121+deb12-amd64
	package linux-image-6.12.121+deb12-amd64 6.12.121-1
	package linux-image-6.12.122+deb12-amd64-unsigned 6.12.122-1
	headers 6.12.122+deb12 6.12.122-1
	package linux-image-6.12.99+deb12-amd64 6.12.99-1
	headers 6.12.99+deb12 6.12.99-1
	package linux-image-6.12.123+deb12-cloud-amd64 6.12.123-1
	package linux-image-6.1.0-40-amd64 6.1.153-1
	headers 6.1.0-40 6.1.153-1
}

# chosen SERIES [PACKAGE]: the image that tests/vm/archive.sh takes from ./list, where
# the download of PACKAGE fails.
# shellcheck disable=SC2317,SC2034 # for archive.sh
chosen() (
	# shellcheck source=tests/vm/archive.sh
	. "$root/tests/vm/archive.sh"
	apt=() gone=${2:-none}
	apt-cache() { cat list; }
	apt-get() { [[ $* != *"$gone"* ]] && echo "${2%=*}"; }
	download_kernel "$1" amd64
)

@test "the newest release of which all parts are listed is chosen, signed or not" {
	during_an_update >list
	[ "$(chosen 6.12)" = linux-image-6.12.122+deb12-amd64-unsigned ]
	[ "$(chosen 6.1)" = linux-image-6.1.0-40-amd64 ]
	[ "$(chosen '')" = linux-image-6.12.122+deb12-amd64-unsigned ]
}

@test "a release with a part that is listed but gone gives way to the next" {
	during_an_update >list
	[ "$(chosen 6.12 linux-kbuild-6.12.122)" = linux-image-6.12.99+deb12-amd64 ]
}

@test "with no whole release, the error says what is needed" {
	package linux-image-6.12.121+deb12-amd64 6.12.121-1 >list
	run chosen 6.12
	[ "$status" = 1 ]
	[[ $output = "No Linux 6.12 for amd64 can be had whole"* ]]
}

# shellcheck disable=SC2016 # for the tool's shell
@test "a peer that crashes once is run again, without what it left" {
	mkdir work
	cd work
	touch input
	"$root/tests/support/hercules/tool" sh -c \
		'[ ! -e half ] && touch half && echo line && { [ -e ../crashed ] || { touch ../crashed; kill -SEGV $$; }; }' >../out
	[ "$(<../out)" = line ]
	[ -e input ]
}

# shellcheck disable=SC2016
@test "a peer that always crashes, or that refuses, is a failure" {
	run "$root/tests/support/hercules/tool" sh -c 'kill -SEGV $$'
	[ "$status" = 139 ]
	[[ $output = *"died of signal 11, in try 4 of 4"* ]]
	run "$root/tests/support/hercules/tool" sh -c 'echo >>runs; exit 3'
	[ "$status" = 3 ]
	[ "$(wc -l <runs)" = 1 ]
}
