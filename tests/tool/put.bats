#!/usr/bin/env bats
# SPDX-License-Identifier: MIT OR GPL-2.0-only
#
# ckdctl put and rm, against dasdls, dasdseq and dasdpdsu.

load ../support/shell/images

new_volume() {
	ckdctl create v "${1:-3350}" --cylinders "${2:-10}" --volser PUT001 --vtoc 1 "${@:3}"
}

put() {
	ckdctl put "$@" 2>errors || { cat errors; false; }
}

# dscb NUMBER OFFSET LENGTH: in hex, of a VTOC at track 1 of a 3350.
dscb() {
	od -An -v -tx1 -j $((512 + 19456 + 29 + ($1 - 1) * 148 + $2)) -N "$3" v | tr -d ' \n'
}

# The first directory block of a library at track 2.
DIRECTORY=$((512 + 2 * 19456 + 21 + 16))

members() {
	ckdctl ls --json "${2:-v}" "$1" | jq -r '.datasets[0].members[].name' | xargs
}

# unchanged_after STATUS PATTERN COMMAND...
unchanged_after() {
	cp v before
	refuses "$@"
	cmp v before
}

@test "dasdseq and dasdls read what put wrote, on each kind of device" {
	lines 2000 line >text
	for type in 2311 2314 3330 3340 3350 3375 3380 3390; do
		new_volume $type 12 --force
		put --text v my.text text
		grep 'not catalogued.*PUT001' errors
		hercules_tool dasdseq -ascii v MY.TEXT
		cmp text MY.TEXT
		hercules_tool dasdls -info v | grep -E '^MY.TEXT .* PS +FB +80 +3120 '
		[ "$(ckdctl check v | wc -l)" = 1 ]
	done
}

@test "each record format has the blocks that dasdload makes, and comes back" {
	lines 900 line >text
	printf '%s\n' 'TEXT01 3350 9' 'f text text cyl 1 0 0 ps f 80 80' \
		'fb text text cyl 1 0 0 ps fb 80 800' 'v text text cyl 1 0 0 ps v 84 88' \
		'vb text text cyl 1 0 0 ps vb 84 400' 'u text text cyl 1 0 0 ps u 0 80' >control
	hercules_tool dasdload control theirs 0
	new_volume
	while read -r name lrecl blksize; do
		put --text --recfm "$name" --lrecl "$lrecl" --blksize "$blksize" v "$name" text
		cmp <(ckdctl cat --blocks v "$name") <(ckdctl cat --blocks theirs "$name")
		ckdctl cat --rdw v "$name" >described
		put --rdw v "$name" described
		ckdctl cat --text v "$name" | cmp - text
	done <<<$'F 80 80\nFB 80 800\nV 84 88\nVB 84 400\nU 0 80'
	printf 'ABCDEFGHIJ\n\nK\n' | put --text --recfm VBS --blksize 16 v VBS -
	[ "$(ckdctl cat --blocks v VBS | od -An -v -tx1 | tr -d ' \n')" = \
	  00100000000c0100c1c2c3c4c5c6c7c8000e000000060200c9d1000400000009000000050000d2 ]
}

@test "text gives the same records however it was saved" {
	new_volume
	printf 'caf\303\251\n\n\tend\n' >text
	for saving in cat "sed s/$/\r/" 'iconv -t UTF-16' 'iconv -t UTF-16BE' 'head -c -1' \
		'sed 1s/^/\xef\xbb\xbf/'; do
		$saving <text | put --text v T -
		ckdctl cat v T | cmp - <(printf '%-81s%-80s%-80s' café '' $'\tend' | head -c 81 | iconv -t IBM037
					 printf '%-80s%-80s' '' $'\tend' | iconv -t IBM037)
	done
}

@test "bad input is refused by its line, with nothing written" {
	new_volume
	printf 'ok\n%081d\n' 1 >long
	unchanged_after 2 'long:2: column 81: .*longer' ckdctl put --text v T long
	printf 'ok\nok\n5 \342\202\254\n' >euro
	unchanged_after 2 'euro:3: column 3: .*no such character' ckdctl put --text v 'L(M)' euro
	unchanged_after 2 'not whole records' ckdctl put v T euro
	unchanged_after 2 'not a text file' ckdctl put --text v T v
	unchanged_after 2 'not a name' ckdctl put --text v 1.BAD /dev/null
	unchanged_after 2 "member's name" ckdctl put --text v 'L(TOOLONGNAME)' /dev/null
	unchanged_after 2 'too long for a 3350' ckdctl put --blksize 32000 v T /dev/null
	unchanged_after 2 'not a record format' ckdctl put --recfm X v T /dev/null
	unchanged_after 2 'no data set' ckdctl rm v T
	put --codepage 1140 v T euro
}

@test "dasdpdsu reads a library after any series of puts and removals" {
	mkdir members
	for i in $(seq 60); do
		lines $((i * i % 300)) "member$i" >"members/m$i.txt"
	done
	new_volume 3350 20
	unchanged_after 2 '16 extents' ckdctl put --text --space 3,2 v MY.LIB members
	put --text --space 10,6 v MY.LIB members
	RANDOM=1
	for turn in $(seq 60); do
		name=m$((RANDOM % 80 + 1))
		if ((turn % 3 == 0)) && [ -e "members/$name.txt" ]; then
			rm "members/$name.txt"
			ckdctl rm v "my.lib($name)"
		else
			lines $((RANDOM % 200)) "turn$turn" >"members/$name.txt"
			put --text v "my.lib($name)" "members/$name.txt"
		fi
	done
	[ "$(ckdctl ls --json v | jq '.datasets[0].extents | length')" -gt 4 ]
	hercules_tool dasdpdsu v MY.LIB ascii
	[ "$(find . -name '*.mac' | wc -l)" = "$(find members -type f | wc -l)" ]
	for file in members/*; do
		sed 's/ *$//' "$(basename "$file" .txt).mac" | cmp - "$file"
	done
}

@test "formats 4 and 5, the last block and the track balance are as the manuals give them" {
	new_volume
	[ "$(dscb 2 0 9)" = 05050505000200091c ]
	lines 80 line | put --text --space 5 v A -
	put --space 30 v B /dev/null
	# Blocks of 39, 39 and 2 records, each with 185 bytes of gaps, on a track of 19254.
	[ "$(dscb 3 98 5)" = "000003$(printf %04x $((19254 - 6400 - 3 * 185)))" ]
	[ "$(dscb 1 45 7)$(dscb 1 58 1)" = 0000000104002b00 ]
	ckdctl rm v A
	[ "$(dscb 3 0 140 | tr -d 0)" = "" ]
	[ "$(dscb 2 4 15)" = 000200000500250008170000000000 ]
	[ "$(dscb 1 50 2)$(dscb 1 58 1)" = 002c00 ]
}

@test "on a volume whose format 5 is not valid, it stays so" {
	load_volume v 3350
	put --text v MY.NEW text
	[ "$(dscb 1 58 1)" = 80 ]
	hercules_tool dasdseq v MY.SEQ
	cmp fixed MY.SEQ
}

@test "aliases follow their member, and ISPF's statistics count the change" {
	new_volume
	mkdir members
	lines 3 old | tee members/a members/b >members/c
	put --text v L members
	# B becomes an alias of A.
	poke v $((DIRECTORY + 2 + 42 + 8)) "$(od -An -tx1 -j $((DIRECTORY + 10)) -N 3 v | tr -d ' ')8f"
	lines 7 new | put --text v 'L(A)' -
	ckdctl cat --text v 'L(B)' | cmp - <(lines 7 new)
	[[ $(od -An -v -tx1 -j $((DIRECTORY + 13)) -N 31 v | tr -d ' \n') = \
	   0f010100??01$(date +%y%j)f01$(date +%y%j)f????000700030007c3d2c4c3e3d340404040 ]]
	ckdctl rm v 'L(A)'
	[ "$(members L)" = C ]
}

@test "a full library, directory, volume or VTOC is refused with nothing changed" {
	new_volume 3350 1
	lines 3000 line >text
	put --text --space 1,0 --directory 1 v 'L(A)' /dev/null
	unchanged_after 2 'no secondary' ckdctl put --text v 'L(B)' text
	for name in B C D E; do
		put --text v "L($name)" /dev/null
	done
	unchanged_after 2 'directory of 1 blocks is full' ckdctl put --text v 'L(F)' /dev/null
	put --text v BIG text
	unchanged_after 2 'too little free space' ckdctl put --text v MORE text
	unchanged_after 2 'old data and the new at once' ckdctl put --text v BIG text
	new_volume 3350 2 --force
	for i in $(seq 45); do
		put v "D$i" /dev/null
	done
	unchanged_after 2 'VTOC is full' ckdctl put v D46 /dev/null
}

@test "with an indexed VTOC, only what needs no allocation is done" {
	new_volume
	lines 100 old | put --text --space 3,3 v S -
	put --text --space 3,3 v 'L(A)' /dev/null
	poke v $((512 + 19456 + 29 + 58)) 81
	table=$(dscb 1 0 288)
	lines 200 new | tee text | put --text v S -
	put --text v 'L(B)' text
	ckdctl rm v 'L(A)'
	cmp <(ckdctl cat --text v S) text
	[ "$(members L) $(dscb 1 0 288)" = "B $table" ]
	lines 3000 line >text
	for name in S 'L(C)' NEW; do
		unchanged_after 2 'indexed' ckdctl put --text v $name text
	done
	unchanged_after 2 'indexed' ckdctl rm v S
}

@test "it works on every format, and leaves a base alone" {
	new_volume 3390 3
	lines 700 line >text
	for format in cckd cckd64 raw; do
		ckdctl convert --format $format v $format
		put --text $format 'L(A)' text
		ckdctl cat --text $format 'L(A)' | cmp - text
	done
	hercules_tool cckdcdsk -3 -ro cckd
	cp cckd before
	put --text 'cckd,sf=shadow*' S text
	cmp cckd before
	hercules_tool dasdseq -ascii cckd 'sf=shadow*' S
	cmp S text
}

# killed_at_each_write ARGUMENT...: each file of the volume is the old one or the new.
killed_at_each_write() {
	local write file

	rm -rf old new
	cp v start
	ckdctl extract v old
	ckdctl "$@" 2>/dev/null
	ckdctl extract v new
	for ((write = 1; ; write++)); do
		cp start v
		! strace -f -o /dev/null -e trace=pwrite64 -e inject=pwrite64:signal=KILL:when=$write \
			ckdctl "$@" 2>/dev/null || break
		ckdctl check v
		rm -rf now
		ckdctl extract v now
		for file in $(find old new now -type f -printf '%P\n' | sort -u); do
			[[ ! -e now/$file && (! -e old/$file || ! -e new/$file) ]] ||
				cmp -s {old,now}/"$file" || cmp {new,now}/"$file"
		done
		put --text v 'L(AFTER)' /dev/null
	done 2>&1
	[ $write -gt 2 ]
}

@test "a kill at any write leaves the old content or the new" {
	mkdir members
	for name in B C D E F G H I J K L M N; do
		echo $name >members/$name
	done
	lines 300 FIRST >first
	lines 500 SECOND >second
	new_volume 3350 2
	put --text --space 2,1 v L members
	killed_at_each_write put --text v 'L(A)' second
	killed_at_each_write rm v 'L(B)'
	killed_at_each_write put --text v S first
	killed_at_each_write put --text v S second
}
