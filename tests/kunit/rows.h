/* SPDX-License-Identifier: MIT OR GPL-2.0-only */
/*
 * Tests as rows of a table. A row's name states a rule, with its page of
 * SA22-1025; "choice" marks one that docs/commands.md lists as our own.
 *
 * A row is CCWs, then the ending that they must have, then perhaps more. It
 * starts on the tracks of sample.c, and runs on each of its volumes in each
 * &enum way. It fails if it changes a track that it does not name.
 *
 * Codes and fields are hex without a prefix. A track is two digits: cylinder and
 * head. Bytes are patterns (pattern.h): what a write sends, or a read must get.
 */
#ifndef CKD_TEST_ROWS_H
#define CKD_TEST_ROWS_H

#include <kunit/test.h>

#include "rig.h"

enum op_kind {
	OP_NONE, OP_CCW, OP_ENDING, OP_PUT, OP_HOLDS, OP_PATH, OP_FLAGS, OP_TIMEOUT, OP_CLOSE,
	OP_SIGNAL, OP_STATUS, OP_RESTRICT, OP_STORE, OP_STORED, OP_RUN, OP_CALL,
};

/**
 * struct op - one item of a row
 * @kind: an &enum op_kind
 * @code: a command code, or device status
 * @flags: CCW flags, or subchannel status
 * @state: of an ending
 * @times: a CCW stands this often
 * @back: the program ends this many CCWs before its last
 * @error: the positive errno with which the request fails
 * @count: a CCW's, if not that of its bytes; or the residual count
 * @at: an address, or another operand
 * @bytes: a pattern; for an ending, of the sense
 * @call: for what only a rig in RAM can do
 */
struct op {
	u8 kind, code, flags, state, times, back, error;
	u32 count, at;
	const char *bytes;
	void (*call)(struct kunit *test, struct rig *rig, const struct op *op);
};

struct row {
	const char *name;
	u32 on;
	const struct op *ops;
};

void describe_row(const struct row *row, char *description);
void play_row(struct kunit *test);

#define ON(volume)		BIT(V_##volume)
#define ON_3390			(ON(3390) | ON(DISK))
#define ON_3380			(ON(3380) | ON(3380_DISK))
#define ON_OLD			(ON(2314) | ON(3350))
#define ONLY_WHOLE		BIT(VOLUMES)

#define ROW_ON(volumes, name, ...) { name, volumes, (const struct op[]){ __VA_ARGS__, { } } }
#define ROW(name, ...)		ROW_ON(ON_3390, name, __VA_ARGS__)
#define WHOLE_ROW(name, ...)	ROW_ON(ON(3390) | ONLY_WHOLE, name, __VA_ARGS__)

/* The suite of the table @rows, and of any further cases. */
#define ROW_SUITE(suite, rows, ...)							\
	KUNIT_ARRAY_PARAM(suite, rows, describe_row);					\
	static struct kunit_case suite##_cases[] = {					\
		KUNIT_CASE_PARAM(play_row, suite##_gen_params), ##__VA_ARGS__, { }	\
	};										\
	static struct kunit_suite suite##_suite = {					\
		.name = "ckd-" #suite, .test_cases = suite##_cases			\
	};										\
	kunit_test_suite(suite##_suite)

/* Several items, or a designator, as one macro. */
#define LIST(...)		__VA_ARGS__
#define OP(op_kind, ...)	{ .kind = OP_##op_kind, __VA_ARGS__ }

/* Records. The tracks of A, B, K and E are 10, 11, 12 and 14; K has keys, and E2 is end of file. */
#define CCHH(t)			(0x##t >> 4 << 16 | (0x##t & 0xf))
#define TEXT(digits)		" " #digits " "
#define ID(t, r)		" @" #t " 0" #r " "
#define COUNT(t, r, kl, dl)	ID(t, r) "0" #kl " 00" #dl " "
#define RECORD(t, r, byte)	COUNT(t, r, 0, 08) #byte "*8 "
#define R0(t)			RECORD(t, 0, 00)
#define A(r)			RECORD(10, r, a##r)
#define B(r)			RECORD(11, r, b##r)
#define K(r)			COUNT(12, r, 4, 08) "c" #r "*4 d" #r "*8 "
#define E1			RECORD(14, 1, e1)
#define E2			COUNT(14, 2, 0, 00)
#define E3			COUNT(14, 3, 0, 04) "e3*4 "
#define NEW(t, r)		RECORD(t, r, 7##r)
#define MARKER			" ff*8 "

/* CCWs. All but a program's last get CC, unless they have CD. */
#define CCW(command, ...)	OP(CCW, .code = 0x##command, .bytes = __VA_ARGS__)
#define FLAGS(bits)		LIST(.flags = (bits))
#define SLI			FLAGS(CKD_CCW_SLI)
#define CD			FLAGS(CKD_CCW_CD)
#define AGAIN			CCW(08, "")	/* a TIC to the CCW before */
#define NOP			CCW(03, "")
#define TRY(command)		CCW(command, "", .count = 32, SLI)	/* it must read nothing */
#define SEEK(t)			CCW(07, "0000 @" #t)
#define MASK(mask)		CCW(1f, #mask)
#define FIND(t, r)		LIST(CCW(31, ID(t, r)), AGAIN)
#define AT(t, r)		LIST(SEEK(t), FIND(t, r))
#define AT_HOME(t)		LIST(SEEK(t), CCW(39, "@" #t), AGAIN)

#define EXTENT(mask, attributes, size, first, last) \
	TEXT(mask) TEXT(attributes) TEXT(size) "00*4 @" #first " @" #last " "
#define DX_FULL(...)		CCW(63, EXTENT(__VA_ARGS__))
#define DX_OF(mask, first, last) DX_FULL(mask, c0, 0000, first, last)
#define DX(mask)		DX_OF(mask, 00, 2e)

#define LOCATE(operation, auxiliary, n, t, r, length) \
	TEXT(operation) TEXT(auxiliary) "00 0" #n " @" #t ID(t, r) "00 00" #length " "
#define LR_FULL(...)		CCW(47, LOCATE(__VA_ARGS__))
#define LR(operation, n, t, r)	LR_FULL(operation, 00, n, t, r, 00)
#define LR_LENGTH(operation, n, t, r, length) LR_FULL(operation, 80, n, t, r, length)
#define LRE_FULL(tail, ...)	CCW(4b, LOCATE(__VA_ARGS__) "00 " tail)
#define LRE(operation, n, t, r)	LRE_FULL("00 0000", operation, 00, n, t, r, 00)

/* Endings. The residual count must be .count, but after a unit check only if that is not 0. */
#define ENDS(status, ...)	OP(ENDING, .code = 0x##status, __VA_ARGS__)
#define OK			ENDS(0c)
#define LEFT(n)			ENDS(0c, .count = n)
#define BAD_LENGTH(n)		ENDS(0c, .count = n, .flags = CKD_INCORRECT_LENGTH)
#define EQUAL			ENDS(4c)
#define END_OF_FILE(n)		ENDS(0d, .count = n)
#define BUSY(n)			ENDS(10, .count = n)
#define UNFINISHED		ENDS(0c, .state = CKD_GOING_ON)	/* the next CCWs go on with it */
/* Likewise, directly after FIND. */
#define JUST_FOUND		ENDS(4c, .state = CKD_GOING_ON, .back = 1)
#define SENSE(...)		ENDS(0e, .bytes = __VA_ARGS__)
#define CR(message)		SENSE("80 00 ..*5 0" #message)
#define FP			SENSE("00 04")
#define NRF			SENSE("00 08")
#define EOC			SENSE("00 20")
#define ITF			SENSE("00 40")
#define INCOMPLETE		SENSE("01 10")
#define IN_LOOP(sense)		SENSE(sense, .back = 1)		/* at the search before AGAIN */

/* The image: set a slot, or check it. */
#define SLOT(cchh, pattern)	OP(PUT, .at = cchh, .bytes = pattern)
#define SLOT_STARTS(cchh, pattern) OP(HOLDS, .at = cchh, .bytes = pattern)
#define TRACK(t, records)	SLOT(CCHH(t), "00 @" #t " " records MARKER)
#define HOLDS(t, records)	SLOT_STARTS(CCHH(t), "00 @" #t " " records MARKER)
#define WRITTEN(t)		SLOT_STARTS(CCHH(t), "00 @" #t)

/* Paths. A row starts on path 0. */
#define PATH(n)			OP(PATH, .at = n)
#define WITH(program_flags)	OP(FLAGS, .at = program_flags)
#define TIMEOUT(ms)		OP(TIMEOUT, .at = ms)
#define CLOSE			OP(CLOSE)
#define SIGNAL(kind)		OP(SIGNAL, .at = CKD_SIGNAL_##kind)
#define STATUS(status)		OP(STATUS, .code = 0x##status)
#define RESTRICT(first, last, writes, ...) \
	OP(RESTRICT, .at = first, .count = last, .code = CKD_WRITES_##writes, __VA_ARGS__)

/* A program that the row lays out itself, in RAW_WINDOW bytes. Its ending's .at names the CCW. */
#define RAW_WINDOW		0x4000
#define STORE(address, pattern)	OP(STORE, .at = 0x##address, .bytes = pattern)
#define STORED(address, pattern) OP(STORED, .at = 0x##address, .bytes = pattern)
#define RUN(address, run_flags)	OP(RUN, .at = 0x##address, .count = run_flags)

/* The CCWs of @rest stand at 118, after record 1 of track 10 has been found. */
#define FOUND(rest)	LIST(STORE(800, "0000 @10 01"), STORE(100,			\
			     "07 40 0006 00000800 31 40 0005 00000802 08 00 0000 00000108 " rest))

#define CALL(function, ...)	OP(CALL, .call = function, __VA_ARGS__)

/* Guest storage. */
extern u8 row_window[];

#endif
