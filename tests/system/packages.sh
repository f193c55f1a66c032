#!/bin/bash
# SPDX-License-Identifier: MIT OR GPL-2.0-only
#
# Build the Debian packages outside the checkout, have DKMS build their module,
# and use both in guests. The host's packages and boot files are left alone.
. tests/support/shell/tap.sh

root=$PWD
make -s need-deb
tests/system/install/copy-tree "$TMPDIR/ckd"
version=$(dpkg-parsechangelog -S Version)
dkms=(--dkmstree "$TMPDIR/dkms" --sourcetree "$TMPDIR/files/usr/src" -m ckd -v "$version")

builds() {
	local deb

	cd "$TMPDIR/ckd"
	dpkg-buildpackage -b --no-sign
	same "" "$(git status --porcelain)"
	for deb in ../*.deb; do
		dpkg-deb -x "$deb" ../files
	done
	mkdir ../dkms
	dkms add "${dkms[@]}"
}

# Under a release that the host lacks, so that DKMS does not make the host a signing key.
dkms_builds() {
	local release

	release=$(<"$(tests/vm/kernel "$1")/release").test
	tests/system/install/headers "$1" "$TMPDIR/headers-$1"
	dkms build "${dkms[@]}" -k "$release" --kernelsourcedir "$TMPDIR/headers-$1" ||
		{ cat "$TMPDIR/dkms/ckd/$version/build/make.log"; return 1; }
	cp "$TMPDIR/dkms/ckd/$version/$release"/*/module/ckd.ko "$TMPDIR/ckd-$1.ko"
}

main_job() {
	demo/run "$TMPDIR/job-$1" "$root/tests/vm-run" --kernel "$1" --module "$TMPDIR/ckd-$1.ko" \
		env "PATH=$TMPDIR/files/usr/bin:/usr/bin:/bin"
}

# Pass on the results from the guest as this file's own.
installed_system() {
	local line status=0

	tests/vm-run --module "$TMPDIR/ckd-6.12.ko" --timeout 900 bash tests/system/install/system.sh \
		"$TMPDIR" "$(tests/vm/kernel udev)" >"$TMPDIR/system" 2>&1 || status=$?
	while IFS= read -r line; do
		case $line in
		'ok '* | 'not ok '*)	tap_count=$((tap_count + 1)); echo "${line/ok +([0-9])/ok $tap_count}" ;;
		1..*)			;;
		*)			echo "# ${line#\# }" ;;
		esac
	done <"$TMPDIR/system"
	check "the guest with the packages installed ends well" same 0 $status
}

shopt -s extglob
check "dpkg-buildpackage builds the packages" builds
check "lintian finds no error" lintian --fail-on error "$TMPDIR"/*.changes
for kernel in 6.1 6.12; do
	check "DKMS builds the module for $kernel" dkms_builds $kernel
	check "the main job runs on $kernel with that module and the packaged ckdctl" main_job $kernel
done
installed_system
finish
