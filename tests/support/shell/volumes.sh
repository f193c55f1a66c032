# SPDX-License-Identifier: MIT OR GPL-2.0-only
#
# What the tests of attached volumes share. Source it in place of tap.sh.
# shellcheck shell=bash disable=SC2034

# shellcheck source=tests/support/shell/tap.sh
. "${BASH_SOURCE[0]%/*}/tap.sh"
cases=$(realpath "${BASH_SOURCE[0]%/*}/../../cases")
slot=56832	# of a 3390

# in_new_folder FUNCTION ARGUMENT...: and undo its mounts and volumes, however it ends.
in_new_folder() {
	folder=$(mktemp -d)
	cd "$folder" || return
	trap tidy EXIT
	"$@"
}

tidy() {
	set +e
	trap - ERR
	cd /
	[ ! -d "$folder/inner" ] || umount "$folder/inner"
	detach-all
	[ ! -d "$folder/outer" ] || umount "$folder/outer"
	losetup -D
	rm -rf "$folder"
}

# read_data TARGET HEAD RECORD LENGTH: the JSON of reading a record of cylinder 0.
read_data() {
	ckdctl run --json "$1" - <<-END
	07 CC 6 0000 0000 00$2
	find: 31 CC 5 0000 00$2 $3
	TIC find
	06 SLI $4
	END
}

# put FILE POSITION BYTES: the bytes are as for printf.
put() {
	# shellcheck disable=SC2059
	printf "$3" | dd of="$1" bs=64k seek="$2" oflag=seek_bytes conv=notrunc status=none
}
