#!/bin/bash
# SPDX-License-Identifier: MIT OR GPL-2.0-only
#
# "make install" from a clone by git URL, and what it installs used with the clone gone.
. tests/support/shell/tap.sh

root=$PWD
prefix=$TMPDIR/prefix
tests/system/install/copy-tree "$TMPDIR/origin"
tests/system/install/headers 6.1 "$TMPDIR/headers"
release=$(<"$(tests/vm/kernel 6.1)/release")
export KDIR=$TMPDIR/headers
cd "$TMPDIR" || exit

builds() {
	git clone -q "file://$TMPDIR/origin" clone
	make -C clone
	[ -e clone/build/module/host/ckd.ko ]
	same "" "$(git -C clone status --porcelain)"
}

staged() {
	make -C clone install DESTDIR="$TMPDIR/stage" PREFIX=/usr
	make -C clone install-module DESTDIR="$TMPDIR/stage"
	same "$release" "$(modinfo -F vermagic stage/lib/modules/*/updates/ckd.ko | cut -d ' ' -f 1)"
	[ -x stage/usr/bin/ckdctl ]
	[ -e stage/etc/ckd/volumes ]
	same "" "$(grep -rIlE "$TMPDIR|@[A-Z]+@" stage)"
}

uninstalls() {
	make -C clone uninstall DESTDIR="$TMPDIR/stage" PREFIX=/usr
	make -C clone uninstall-module DESTDIR="$TMPDIR/stage"
	same "" "$(find stage ! -type d)"
}

keeps_the_list() {
	make -C clone install PREFIX="$prefix"
	echo /srv/mine.ckd >"$prefix/etc/ckd/volumes"
	make -C clone uninstall PREFIX="$prefix"
	make -C clone install PREFIX="$prefix"
	same /srv/mine.ckd "$(<"$prefix/etc/ckd/volumes")"
}

names_missing_packages() {
	fails 2 'apt-get install .*libkmod-dev' make -C clone B=bare CPPFLAGS=-nostdinc
}

links_a_caller() {
	local flags

	rm -rf clone origin
	"$prefix/bin/ckdctl" create new.ckd 3380 --cylinders 7
	read -ra flags < <(PKG_CONFIG_PATH=$prefix/lib/pkgconfig pkg-config --cflags --libs libckd)
	sed -n '/^\.EX/,/^\.EE/{ /^\./d; s/\\e/\\/g; p; }' "$prefix/share/man/man3/libckd.3" >caller.c
	cc -Wall -Werror -o caller caller.c "${flags[@]}"
	same 3380 "$(LD_LIBRARY_PATH=$prefix/lib ./caller new.ckd)"
}

finds_manual_pages() {
	local name

	while read -r name; do
		man -M "$prefix/share/man" -w "$name"
	done < <(grep -oE 'ckd_\w+ \(' "$root/tests/tool/abi/libckd.txt" | tr -d ' ('
		 printf '%s\n' ckdctl.8 ckd.4 ckd-volumes.5 libckd.3)
}

check "a clone builds, the module too, and stays clean" builds
check "DESTDIR stages the files, and is in none of them" staged
check "uninstall leaves no file" uninstalls
check "an edited list of volumes outlives install and uninstall" keeps_the_list
check "make names the packages that it lacks" names_missing_packages
check "the example of libckd(3) builds with pkg-config and runs" links_a_caller
check "man finds the tool, the device and each call" finds_manual_pages
finish
