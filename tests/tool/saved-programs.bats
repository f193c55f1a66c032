#!/usr/bin/env bats
# SPDX-License-Identifier: MIT OR GPL-2.0-only
#
# A program file gives the same result however it was typed and saved.

setup() {
	cd "$BATS_TEST_TMPDIR" || return
	cat >clean <<-'END'
		# Écrit un enregistrement, puis le relit.
		       63 CC     16 c0 c0 0000 00000000 0001 0002 0001 0002
		       47 CC     16 03 00 00 01 0001 0002 0001 0002 00 00 0000
		       1d -      12 0001 0002 01 00 0004 ab*2 cdef  # größer
		---
		       07 CC      6 0000 0001 0002
		again: 31 CC      5 0001 0002 01
		       TIC again
		       06 SLI     6
	END
}

# The filter, given as arguments, changes the file but not the record that is read back.
saved_by() {
	"$@" <clean >saved
	[ "$1" = cat ] || [ "$(cksum <clean)" != "$(cksum <saved)" ]
	rm -f volume
	ckdctl create volume 3390 --cylinders 2
	ckdctl run --json volume saved >result
	[ "$(wc -l <result)" = 2 ]
	[[ $(tail -n 1 result | tr -d ' ') == *'"dstat":"0c"'*'"residual":2,'*'"3":"ababcdef0000"'* ]]
}

marked() {
	printf '\xef\xbb\xbf' | cat - clean | iconv -f UTF-8 -t "$1"
}

as_notepad() {
	marked UTF-8 | sed 's/$/\r/' | head -c -2 | iconv -f UTF-8 -t UTF-16LE
}

@test "the clean file" {
	saved_by cat
}

@test "line ends: CRLF, CR, none at the end, and blank lines" {
	saved_by sed 's/$/\r/'
	saved_by tr '\n' '\r'
	saved_by head -c -1
	saved_by sed G
}

@test "tabs, and blanks at the end of a line" {
	saved_by tr ' ' '\t'
	saved_by sed 's/$/ \t /'
}

@test "any letter case, also between a label and its use" {
	saved_by sed 's/[a-z]/\U&/g'
	saved_by sed 's/[A-Z]/\L&/g'
	saved_by sed 's/TIC again/Tic AGAIN/'
}

@test "a byte-order mark in UTF-8 and UTF-16" {
	saved_by marked UTF-8
	saved_by marked UTF-16LE
	saved_by marked UTF-16BE
	saved_by as_notepad
}

@test "UTF-16 without a mark" {
	saved_by iconv -f UTF-8 -t UTF-16LE
	saved_by iconv -f UTF-8 -t UTF-16BE
}

@test "comments in Latin-1" {
	saved_by iconv -f UTF-8 -t ISO-8859-1
}
