# SPDX-License-Identifier: MIT OR GPL-2.0-only
#
# Unpack Debian's packages into the current folder. Nothing is installed, and
# apt's own lists are neither used nor changed. The archive moves on between a
# list and a download, so each function tries all that would do, and then once
# more with new lists.
# shellcheck shell=bash

cache=${CKD_CACHE:-${XDG_CACHE_HOME:-$HOME/.cache}/ckd}
releases=$(dirname "$(realpath "${BASH_SOURCE[0]}")")/releases.awk

# A source that is out of order must not hide the others.
refresh() {
	flock "$lists" apt-get "${apt[@]}" update || true
	touch "$lists/fetched"
}

# use_archive SUITES ARCHITECTURE...: "host" is this machine's own sources; other
# suites come from the same mirror. The first architecture is the native one.
use_archive() {
	local suite mirror name

	if [ "$1" != host ]; then
		use_archive host amd64
		# shellcheck disable=SC2016 # apt expands
		mirror=$(apt-get "${apt[@]}" indextargets --format '$(REPO_URI)' 'Label: Debian' | sed -n 1p)
		[ -n "$mirror" ] || { echo "apt's sources name no mirror of Debian" >&2; return 1; }
	fi
	name=$*
	lists=$cache/lists/${name// /+}
	mkdir -p "$lists/partial"
	apt=(-qq -o Dir::State::Lists="$lists" -o Dir::State::status=/dev/null -o Dir::Cache="$lists"
		-o Debug::NoLocking=true -o Acquire::Retries=3 -o Acquire::Languages=none
		-o APT::Sandbox::User="$(id -un)" -o APT::Architecture="$2"
		-o APT::Architectures="$(IFS=,; echo "${*:2}")")
	if [ "$1" != host ]; then
		for suite in $1; do
			echo "deb $mirror $suite main"
		done >"$lists.list"
		apt+=(-o Dir::Etc::SourceList="$lists.list" -o Dir::Etc::SourceParts=/dev/null)
	fi
	[ -n "$(find "$lists/fetched" -mmin -60 2>/dev/null)" ] || refresh
}

# twice COMMAND...
twice() {
	"$@" || { refresh && "$@"; }
}

# All of them, or none.
download() {
	apt-get "${apt[@]}" download "$@" || { rm -f ./*.deb; return 1; }
}

extract() {
	local deb

	for deb in *.deb; do
		dpkg-deb --fsys-tarfile "$deb" | tar -x --keep-directory-symlink --no-same-owner
		rm "$deb"
	done
}

download_any_version() {
	local version

	for version in $(apt-cache "${apt[@]}" madison "$1" | cut -d '|' -f 2 | sort -urV); do
		! download "$1=$version" || return 0
	done
	echo "No version of $1 can be had from apt's sources" >&2
	return 1
}

# unpack PACKAGE: its newest version that can be had.
unpack() {
	twice download_any_version "$1"
	extract
}

download_kernel() {
	local packages

	# shellcheck disable=SC2034 # for the caller
	while read -r _ release compiler packages; do
		# shellcheck disable=SC2086 # a list of words
		! download $packages </dev/null || return 0
	done < <(apt-cache "${apt[@]}" show '^linux-(headers|image|binary|modules|base|kbuild)-.*[0-9]' |
		awk -v series="$1" -v flavour="$2" -f "$releases" | sort -s -k 1,1rV)
	echo "No Linux ${1:+$1 }for $2 can be had whole from apt's sources: image, headers and kbuild" >&2
	return 1
}

# unpack_kernel SERIES FLAVOUR: the newest of which every part can be had. Sets
# $release, and $compiler to the one that built it.
# shellcheck disable=SC2034
unpack_kernel() {
	twice download_kernel "$@"
	extract
}

download_closure() {
	mkdir -p partial
	apt-get "${apt[@]}" -o Dir::Cache::Archives="$PWD" install -y --download-only \
		--no-install-recommends "$@" || { rm -f ./*.deb; return 1; }
	rm -rf partial lock
}

# Call this first in a folder that is to hold a system.
merge_usr() {
	mkdir -p usr/{bin,sbin,lib,lib64}
	ln -s usr/{bin,sbin,lib,lib64} .
}

# unpack_system PACKAGE...: with all that they need, as a "usr" that can stand in for /usr.
unpack_system() {
	twice download_closure bash dash coreutils diffutils findutils grep gzip mawk sed "$@"
	extract
	# No package's own script has run.
	ln -sf mawk usr/bin/awk
	[ ! -e usr/bin/gcc ] || ln -sf gcc usr/bin/cc
}
