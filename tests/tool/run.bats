#!/usr/bin/env bats
# SPDX-License-Identifier: MIT OR GPL-2.0-only
#
# ckdctl run, info and attach on images: what they print, and how they refuse.

bats_require_minimum_version 1.5.0

setup() {
	cd "$BATS_TEST_TMPDIR" || return
	ckdctl create volume 3390 --cylinders 2 --volser WORK01
	cat >label.ccw <<-END
	SEEK CC 6 0000 0000 0000
	find: search-id-equal CC 5 0000 0000 03
	TIC Find
	READ-DATA SLI 200
	END
}

# refused PATTERN ARGUMENT...: one line, and status 2.
refused() {
	run -2 ckdctl "${@:2}"
	[ ${#lines[@]} = 1 ]
	[[ $output =~ $1 ]]
}

# mistake PATTERN LINE: the line stands second in its file.
mistake() {
	printf '# A comment\n%s\n' "$2" >bad.ccw
	refused "^ckdctl: bad.ccw:2: .*$1" run volume bad.ccw
}

@test "a person sees names, status in words, and hex beside EBCDIC" {
	run -0 ckdctl run volume label.ccw
	[[ $output = *'CCW 3 (Read Data), residual 120: channel end, device end'* ]]
	[[ $output = *'e5d6d3f1 e6d6d9d2'*'|VOL1WORK01'* ]]
}

@test "a unit check is put into words, and later programs still run" {
	run -1 ckdctl run volume - <<<$'06 SLI 8\n---\ne4 SLI 7'
	[[ $output = *'command reject: not preceded by a seek'*'Program 2'*'ff3990'* ]]
}

@test "--trace shows each turn of a search with its track and orientation" {
	run -0 ckdctl run --trace volume label.ccw
	[ "$(grep -c 'Search ID Equal  *cyl 0 head 0  *count of R[0-3]' <<<"$output")" = 4 ]
	run -0 ckdctl run --trace --json volume label.ccw
	[ "$(jq -c '.trace[-1] | [.ccw, .orientation, .record]' <<<"$output")" = '[3,"data",3]' ]
}

@test "EBCDIC text is data, blanks and hash signs included" {
	run -0 ckdctl run --json volume - <<-END
	07 CC 6 0000 0000 0001
	31 CC 5 0000 0001 00
	03 - 0
	WRITE-COUNT-KEY-AND-DATA CC 16 0000 0001 01 00 0008 E'A #'*2 ff # a comment
	07 CC 6 0000 0000 0001
	READ-DATA-MT - 8
	END
	[ "$(jq -r '.data."5"' <<<"$output")" = c1407bc1407bff00 ]
}

@test "chaining past the last CCW is a program check" {
	run -1 ckdctl run --json volume - <<<'03 CC 0'
	[ "$(jq -c '[.ccw, .cstat]' <<<"$output")" = '[1,"20"]' ]
}

@test "--repeat prints a rate, on standard error beside JSON" {
	run -0 ckdctl run --repeat 10 volume label.ccw
	[[ $output =~ ^[0-9]+\ channel\ programs\ per\ second$ ]]
	ckdctl run --repeat 10 --json volume label.ccw >json 2>rate
	jq -e '.dstat == "0c"' json
	grep 'per second' rate
}

@test "a loop runs into the time limit" {
	refused 'time limit of 1 s' run --timeout 1 volume - <<<$'x: 03 CC 0\nTIC x'
}

@test "--tracks and --writes confine the programs" {
	run -1 ckdctl run --tracks 1-29 volume label.ccw
	[[ $output = *"outside the descriptor's range"* ]]
	run -1 ckdctl run --writes update volume "$BATS_TEST_DIRNAME/../cases/bench/read-4k.ccw"
	[[ $output = *'write inhibited'* ]]
	refused 'from 0 to 29' run --tracks 30 volume label.ccw
}

@test "a typing error is named with its line" {
	mistake "'0x06' is no command" '0x06 - 8'
	mistake "bad flags 'CC,'" '06 CC, 8'
	mistake "count '65536'" '06 - 65536'
	mistake 'CODE FLAGS COUNT' '06 8'
	mistake "'abc' is not pairs" '07 - 6 abc'
	mistake 'past the CCW.s count' '07 - 6 00*7'
	mistake 'closing quote' "05 - 6 E'abc"
	mistake "no label 'there'" 'TIC there'
	mistake 'same line' 'here:'
	refused 'defined twice' run volume - <<<$'a: 03 - 0\nA: 03 - 0'
	refused 'no channel program' run volume - <<<'---'
	refused 'not a text file' run label.ccw volume
}

@test "a bad target is named with its cause and the next step" {
	head -c 100000 volume >short
	head -c 1000000 volume >part
	refused 'No such file' run missing label.ccw
	refused 'label.ccw: .*not a CKD image' run label.ccw label.ccw
	refused 'short: .*cylinder' run short label.ccw
	refused 'part: .*truncated' attach part
	refused 'not a CKD device' run /dev/null label.ccw
	refused 'choose from 3990-6' run --cu 2314 volume label.ccw
	refused "not a volume's device" detach volume
}

@test "a compressed image runs as it is, and --read-only inhibits its writes" {
	ckdctl convert --format cckd volume packed
	[ "$(ckdctl run --json packed label.ccw)" = "$(ckdctl run --json volume label.ccw)" ]
	run -1 ckdctl run --read-only packed "$BATS_TEST_DIRNAME/../cases/bench/read-4k.ccw"
	[[ $output = *'write inhibited'* ]]
}

@test "info describes an image" {
	run -0 ckdctl info --json volume
	[ "$(jq -c '[.volser, .model, .cylinders, .control_unit]' <<<"$output")" = \
	  '["WORK01","3390-1",2,"3990"]' ]
}
