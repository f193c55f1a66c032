#!/bin/bash
# SPDX-License-Identifier: MIT OR GPL-2.0-only
#
# The example of docs/emulators.md, which make has extracted and compiled.
# shellcheck disable=SC2317 # check calls the functions
. tests/support/shell/tap.sh

image=$TMPDIR/labelled.ckd

is_short() {
	[ "$(wc -l <build/tests/example.c)" -lt 60 ]
}

# W is e6 in EBCDIC.
reads_label() {
	same "whole: status 0c, serial starts e6"$'\n'"steps: status 0c, serial starts e6" \
		"$(build/tests/example "$1")"
}

on_device() {
	reads_label "$(ckdctl attach "$image")"
}

ckdctl create "$image" 3390 --cylinders 1 --volser WORK01
check "the example has under 60 lines" is_short
check "it reads the label of an image in both ways" reads_label "$image"
check "it reads the label of a device in both ways" on_device
finish
