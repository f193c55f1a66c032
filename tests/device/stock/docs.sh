#!/bin/bash
# SPDX-License-Identifier: MIT OR GPL-2.0-only
#
# Run the commands that the manual shows, each page in an empty folder.
. tests/support/shell/tap.sh

follow_page() {
	local folder=$TMPDIR/${1##*/}

	mkdir -p "$folder/work"
	tests/support/manual/script "$1" >"$folder/script"
	# Pages without a command for the guest are common, and a process is costly here.
	[ "$(wc -l <"$folder/script")" != 1 ] || return 0
	detach-all
	cd "$folder/work"
	TMPDIR=$folder bash ../script
}

host_commands_are_run() {
	local command file words

	while IFS=$'\t' read -r command file words; do
		[[ $command = '#'* ]] || grep -qFe "$words" "$file" ||
			{ echo "$file does not run '$command'"; return 1; }
	done <tests/support/manual/host-commands
}

check "each command for the host is run by another test" host_commands_are_run
mapfile -t pages < <(grep -lE '```(sh|console|bash|shell)' README.md docs/*.md)
for page in "${pages[@]}"; do
	check "$page" follow_page "$page"
done
finish
