#!/bin/bash
# SPDX-License-Identifier: MIT OR GPL-2.0-only
#
# Build the module, the tools and the plug-in for arm64, and use them in guests
# with each size of page. The host's programs are of no use there, so a guest
# has only an initramfs.
# shellcheck disable=SC2317,SC2086 # check calls the functions; the triplet has no blank
. tests/support/shell/tap.sh

triplet=aarch64-linux-gnu
programs=(tests/device/{cases,rows,plugin})
scripts/need gcc-$triplet qemu-system-arm cpio
# shellcheck disable=SC2046 # a list of words
system=$(tests/vm/kernel arm64-system $(make -s build-packages | xargs -n 1 | grep -e '-dev$') \
	libcmocka-dev busybox-static)

builds() {
	make -s -j2 B=build/arm64 CC="$triplet-gcc --sysroot=$system" AR=$triplet-ar \
		CPPFLAGS="-isystem $system/usr/include/json-c" CFLAGS='-O2 -Werror' \
		LDFLAGS="-L$system/usr/lib/$triplet" tools "${programs[@]/#/build/arm64/}" >/dev/null
	readelf -h build/arm64/hdtckd.so | grep AArch64
}

# Blocks are smaller than these pages, and so are the engine's chunks.
write_init() {
	cat <<-'END'
		#!/bin/busybox sh
		/bin/busybox --install -s /bin
		export PATH=/bin:/ TMPDIR=/tmp
		mount -t proc proc /proc && mount -t sysfs sys /sys && mount -t devtmpfs dev /dev
		set -e
		trap 'echo "guest status $?"; poweroff -f' EXIT
		grep -m 1 KernelPageSize /proc/self/smaps
		insmod /ckd.ko
		for program in cases rows plugin; do /tests/device/$program; done
		cd /tmp
		/ckdctl create linux.ckd 3390 --cylinders 5 --linux
		/ckdctl attach linux.ckd --block linux
		head -c 2000000 /dev/urandom >data
		dd if=data of=/dev/ckdb0p1 bs=12k conv=fsync
		cmp /dev/ckd0 linux.ckd
		/ckdctl detach /dev/ckd0
		/ckdctl cat linux.ckd LINUX.VLNX001.PART0001.NATIVE | head -c 2000000 | cmp - data
		rmmod ckd
	END
}

# passes KERNEL PAGE-KIB
passes() {
	local root=$TMPDIR/$1 kernel

	kernel=$(tests/vm/kernel "$1")
	make -s "build/module/$1/ckd.ko"
	mkdir -p "$root"/{bin,dev,proc,sys,tmp,tests/device,usr/lib/$triplet/gconv}
	ln -s usr/lib "$root/lib"
	cp "$system/bin/busybox" "$root/bin"
	cp "build/module/$1/ckd.ko" build/arm64/{ckdctl,*.so} "$root"
	cp "${programs[@]/#/build/arm64/}" "$root/tests/device"
	cp -P "$system"/usr/lib/$triplet/*.so.* "$root/usr/lib/$triplet"
	cp -r "$system"/usr/lib/$triplet/gconv/{gconv-modules*,IBM037.so,UTF-32.so} \
		"$root/usr/lib/$triplet/gconv"
	ln -s $triplet/ld-linux-aarch64.so.1 "$root/usr/lib"
	cp -r tests/cases "$root/tests"
	write_init >"$root/init"
	chmod +x "$root/init"
	(cd "$root" && find . | cpio --quiet -o -H newc -R 0:0) >"$root.cpio"
	timeout 1800 qemu-system-aarch64 -nodefaults -nic none -display none -no-reboot \
		-M virt -cpu max,pauth=off,sve=off -smp 2 -m 2G -serial "file:$root.log" \
		-kernel "$kernel/vmlinuz" -initrd "$root.cpio" -append "console=ttyAMA0 panic=-1 loglevel=5"
	grep -v '^ok' "$root.log" | tail -n 30
	grep -E "^KernelPageSize: +$2 kB" "$root.log"
	grep '^guest status 0' "$root.log"
	same 0 "$(grep -cE '^not ok|WARNING:|BUG[: ]|Oops' "$root.log")"
}

check "the tools and the plug-in build for arm64" builds
check "arm64 with pages of 4 KiB" passes arm64 4
check "arm64 with pages of 16 KiB" passes arm64-16k 16
check "arm64 with pages of 64 KiB" passes arm64-64k 64
finish
