#!/usr/bin/env bats
# SPDX-License-Identifier: MIT OR GPL-2.0-only
#
# ckdctl ls, cat, dump and map, against dasdls, dasdseq and dasdpdsu.

load ../support/shell/images

# A PDS of 45 members, in three directory blocks. The sources are in members/.
load_pds() {
	mkdir members
	for i in $(seq 45); do
		lines $((i * i % 700)) "member$i" >"members/M$i"
	done
	"$BATS_TEST_DIRNAME/../support/shell/make-xmit.py" members/* >pds.xmi
	printf '%s\n' "PDS001 $1 30" "my.pds xmit pds.xmi" >control
	hercules_tool dasdload control pds.ckd 0
}

# Where the first data set's DSCB lies on a 3390 from load_volume.
DSCB=$((512 + 56832 + 29 + 2 * 148))

@test "ls agrees with dasdls" {
	load_volume v 3390
	hercules_tool dasdls -info v >theirs
	grep VOLSER=LOAD01 theirs
	ckdctl ls --json v >json
	[ "$(jq -r .volser json)" = LOAD01 ]
	jq -r '.datasets[] | "\(.name) \(.dsorg) \(.recfm) \(.lrecl) \(.blksize) \(.keylen) \(.tracks) \(.extents | length)"' \
		json | diff - <(awk '/^MY/ { print $1, $3, $4, $5, $6, $7, $8, $10 }' theirs)
	[ "$(jq '.datasets | length' json)" = 3 ]
	ckdctl ls v | grep -E "^MY.SEQ +PS +FB +80 +3120 +80 +6 20..-..-.. 4-83$"
}

@test "cat agrees with dasdseq, on old and new devices and in any format" {
	for type in 2311 3350 3380 3390; do
		load_volume $type $type
		ckdctl convert --format cckd64 $type $type.cckd
		hercules_tool dasdseq $type MY.SEQ
		cmp fixed MY.SEQ
		ckdctl cat $type MY.SEQ 2>errors | cmp - MY.SEQ
		[ ! -s errors ]
		hercules_tool dasdseq -ascii $type MY.SEQ
		ckdctl cat --text $type.cckd my.Seq | cmp - MY.SEQ
		ckdctl cat --text $type MY.VB | cmp - text
		ckdctl cat $type MY.EMPTY | cmp - /dev/null
	done
}

@test "cat gives back the text that dasdload put into each record format" {
	lines 900 line >text
	printf '%s\n' 'TEXT01 3350 9' 'f text text cyl 1 0 0 ps f 80 80' \
		'fb text text cyl 1 0 0 ps fb 80 800' 'v text text cyl 1 0 0 ps v 84 88' \
		'vbs text text cyl 1 0 0 ps vbs 84 400' 'u text text cyl 1 0 0 ps u 0 80' >control
	hercules_tool dasdload control v 0
	for name in F FB V VBS U; do
		ckdctl cat --text v $name | cmp - text
	done
	ckdctl cat v V | cmp - <(tr -d '\n' <text | iconv -t IBM037)
	ckdctl cat --rdw v VBS >out
	[ "$(od -An -N12 -tx1 out | tr -d ' ')" = 000b00009389958540f0f100 ]
	ckdctl cat --blocks v V >out
	[ "$(od -An -N9 -tx1 out | tr -d ' ')" = 000f0000000b000093 ]
}

@test "members agree with dasdpdsu" {
	load_pds 3350
	hercules_tool dasdpdsu pds.ckd MY.PDS
	for i in $(seq 45); do
		ckdctl cat pds.ckd "my.pds(m$i)" | cmp - "m$i.mac"
		ckdctl cat --text pds.ckd "MY.PDS(M$i)" | cmp - "members/M$i"
	done
	ckdctl ls --json pds.ckd | jq -r '.datasets[0].members[].name' | sort | diff - <(ls members)
	ckdctl ls pds.ckd my.pds | grep -E '^    M1 +M10 '
	refuses 2 'no member M99' ckdctl cat pds.ckd 'MY.PDS(M99)'
	refuses 2 'is a PDS; name a member' ckdctl cat pds.ckd MY.PDS
}

@test "--codepage chooses the characters" {
	load_volume v 3390
	poke v $((512 + 4 * 56832 + 29)) adbd4a
	ckdctl cat --text v MY.SEQ >out
	grep '^Ý¨¢ord' out
	ckdctl cat --codepage 1047 v MY.SEQ >out
	grep '^\[\]¢ord' out
	refuses 2 'not known' ckdctl cat --codepage 99999 v MY.SEQ
	refuses 2 'two bytes' ckdctl cat --codepage 930 v MY.SEQ
}

@test "cat fails aloud rather than give less than all" {
	load_volume v 3390
	refuses 2 'no data set NONE' ckdctl cat v NONE
	refuses 2 'No space left' sh -c 'ckdctl cat v MY.SEQ >/dev/full'
	cp v cut
	poke cut $((DSCB + 111)) 00000006
	refuses 1 'MY.SEQ: ' ckdctl cat cut MY.SEQ
	poke v $((512 + 6 * 56832 + 27)) 0000ffffffffffffffff
	refuses 1 'before the last block' ckdctl cat v MY.SEQ
}

@test "no control character gets from a volume to the terminal or into JSON" {
	load_volume v 3390
	poke v $((512 + 229)) 273b7f
	poke v $DSCB 273b250d007fe0
	poke v $((512 + 85 * 56832 + 37)) 273b0d07
	{
		ckdctl ls v
		ckdctl map v
		ckdctl dump v 0-1
		ckdctl cat --text v MY.VB
		ckdctl ls --json v | jq -r '.volser, .datasets[].name'
	} >out
	iconv -f UTF-8 -t UTF-8 out >/dev/null
	[ "$(LC_ALL=C.UTF-8 grep -ac '[[:cntrl:]]' out)" = 0 ]
	grep -Fx "␛%3B␊␍␀\"\\" out
	script -qec 'ckdctl cat v MY.VB' /dev/null </dev/null >out || true
	grep 'is a terminal; give --text' out
}

@test "ls shows a volume without a label or a VTOC, and goes on after a bad extent" {
	ckdctl create blank 3390 --cylinders 1
	ckdctl ls blank | grep '^No label: 3390-1, 1 cylinders, plain; no VTOC$'
	hercules_tool dasdinit -z label 3380 ONLY 2
	[ "$(ckdctl ls --json label | jq -c '[.volser, .vtoc, .datasets]')" = '["ONLY",null,[]]' ]
	load_volume v 3390
	poke v $((DSCB + 111)) 7000
	refuses 1 'MY.SEQ: its extent 1 lies beyond' ckdctl ls v
	run ckdctl ls v
	[[ $output == *MY.VB* ]]
}

@test "dump shows records, and refuses a place that is not there" {
	load_volume v 3390
	ckdctl dump --record 3 v 0/0 | grep -F 'data 0000  e5d6d3f1 d3d6c1c4 f0f1'
	ckdctl dump v 5-1/0 >out
	[ "$(grep -c '^Track' out)" = 11 ]
	grep 'end of file' out
	for place in 300 20/0 0/15 5-4 x 1- 99999999999999999999; do
		refuses 2 'is not on it' ckdctl dump v $place
	done
	refuses 2 'no record 9' ckdctl dump --record 9 v 0
}

@test "map draws each track of a small volume" {
	load_volume v 3390
	ckdctl map v >out
	grep -E '^ +0  @###A{56}$' out
	grep -E '^ +60  A{24}BC{35}$' out
	grep -E '^C +40 +13.3%  MY.VB$' out
	grep -E '^\. +175 ' out
}

@test "a year that MVS keeps modulo 100 is of this century" {
	load_volume v 3390
	poke v $((DSCB + 53)) 1700c5
	ckdctl ls v MY.SEQ | grep -F 2023-07-16
	poke v $((DSCB + 53)) 4e0001
	ckdctl ls v MY.SEQ | grep -F 1978-01-01
}

@test "ls takes patterns for data sets and members" {
	load_pds 3350
	[ "$(ckdctl ls --json pds.ckd 'm?.*(M4?)' | jq -r '.datasets[].members[].name' | xargs)" = \
	  "M40 M41 M42 M43 M44 M45" ]
	refuses 2 'no data set \*.NONE' ckdctl ls pds.ckd '*.NONE'
	refuses 2 'with such a member' ckdctl ls pds.ckd '*(X*)'
}

@test "extract gives what dasdpdsu and dasdseq give, and replaces nothing unasked" {
	load_pds 3350
	hercules_tool dasdpdsu pds.ckd MY.PDS
	ckdctl extract pds.ckd out
	for i in $(seq 45); do
		cmp "out/MY.PDS/M$i" "m$i.mac"
	done
	refuses 2 'there already' ckdctl extract --text pds.ckd out
	ckdctl extract --text --force pds.ckd out
	diff -r members out/MY.PDS
	ckdctl extract pds.ckd few 'MY.*(M4*5)'
	[ "$(find few -type f)" = few/MY.PDS/M45 ]
	refuses 2 'nothing matches' ckdctl extract pds.ckd few 'SYS1.*'
}

@test "one bad data set does not stop extract" {
	load_volume v 3390
	poke v $((512 + 6 * 56832 + 27)) 0000ffffffffffffffff
	refuses 1 'MY.SEQ: it has only what could be read' ckdctl extract --text v out
	cmp out/MY.VB text
	cmp out/MY.EMPTY /dev/null
}

@test "no name leaves the folder, by itself or through a link, and no two collide" {
	load_volume v 3390
	poke v $DSCB 4b4b61e74040
	poke v $((DSCB + 148)) 6cf4c24b6cf6f1e7
	poke v $((DSCB + 296)) 4b4b404040
	mkdir top
	ckdctl extract v top/out
	[ "$(cd top && find . -type f | LC_ALL=C sort | xargs)" = \
	  "./out/%4B. ./out/%4B.%61X ./out/%6C4B.%6C61X" ]
	load_pds 3350
	mkdir elsewhere
	ln -s ../../elsewhere top/out/MY.PDS
	refuses 2 'top/out/MY.PDS' ckdctl extract --force pds.ckd top/out
	[ -z "$(ls elsewhere)" ]
}
