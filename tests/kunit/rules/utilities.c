// SPDX-License-Identifier: MIT OR GPL-2.0-only
/* What IBM's utilities and systems send beyond SA22-1025. Each row names its caller. */
#include "../rows.h"

#define ON_EARLY	(ON(2305_1) | ON(2311) | ON(2314) | ON(3330) | ON(3340) | ON(3350))
#define ON_CELLS	(ON(3375) | ON(3380_3880) | ON(3380) | ON(3390))
#define UNSEARCHED(bytes) LIST(SEEK(10), MASK(c0), CCW(19, bytes))
#define ALL(mask)	DX_OF(mask, 00, 2b)	/* of a 3375 too */
#define AT_R0		LIST(ALL(c2), LR(43, 1, 10, 0))
#define READ_ANY(auxiliary, n) LRE_FULL("0a 0001 01", 3f, auxiliary, n, 10, 0, 00)
#define PAIR(r)		LIST(CCW(92, COUNT(10, r, 0, 08)), CCW(86, "a" #r "*8"))

/* The one alternate cylinder of a 3390-1. */
#define ALTERNATE	" 0459 0000 "
#define TO_ALTERNATE	CCW(47, "46 00 00 01" ALTERNATE ALTERNATE "00 00 0000")

static const struct row rows[] = {
	ROW("Read Any counts a Read Count with its Read Data as one record (z/VM; 4-35)", ALL(00),
	    READ_ANY(00, 4), PAIR(1), PAIR(2), PAIR(3), CCW(92, COUNT(10, 1, 0, 08)), OK, ALL(00),
	    READ_ANY(00, 2), PAIR(1), PAIR(2), OK, ALL(00), READ_ANY(00, 3), CCW(9e, A(1)), PAIR(2),
	    CCW(86, "a3*8"), OK),
	ROW_ON(ON(DISK), "by the letter, a pair leaves one record of two unread (4-35)", ALL(00),
	       READ_ANY(00, 2), PAIR(1), INCOMPLETE),
	ROW("a Read Data domain may count records or commands (4-23)", ALL(00), LR(06, 2, 10, 0),
	    PAIR(1), PAIR(2), OK, ALL(00), LR(06, 2, 10, 0), PAIR(1), OK, ALL(00), LR(06, 3, 10, 0),
	    PAIR(1), INCOMPLETE),
	ROW("a Read Data domain takes Read Record Zero anywhere (zipl; 4-23)", ALL(00),
	    LR(06, 2, 10, 2), CCW(16, R0(10)), CCW(06, "a1*8"), OK),
	ROW_ON(ON(3390), "Locate Record Extended has Read Data, also with a suffix (z/VM)", ALL(00),
	       LRE(06, 1, 10, 2), CCW(06, "a2*8"), OK, ALL(00),
	       LRE_FULL("00 0000", 06, 01, 2, 10, 2, 00), CCW(06, "a2*8"),
	       CCW(92, COUNT(10, 3, 0, 08)), OK),
	ROW_ON(ON_CELLS, "A6, B6, A5 and B5 stand for 86 and 85 outside their own domains", ALL(00),
	       LR(06, 2, 10, 1), CCW(a6, "a1*8"), CCW(b6, "a2*8"), OK, ALL(00),
	       LR_LENGTH(01, 1, 10, 1, 08), CCW(a5, "71*8"), OK, ALL(00),
	       LR_LENGTH(01, 1, 10, 2, 08), CCW(b5, "72*8"), OK,
	       HOLDS(10, R0(10) NEW(10, 1) NEW(10, 2) A(3))),
	ROW_ON(ON_CELLS, "a second Define Extent may narrow the first, and change nothing else",
	       ALL(00), DX_OF(00, 10, 10), SEEK(11), FP, DX_OF(00, 10, 10), ALL(00), CR(2), ALL(40),
	       ALL(00), CR(2)),
	ROW_ON(ON(3390), "a block may be as long as record zero, with cache fast write (ICKDSF)",
	       DX_FULL(00, c2, dff6, 10, 10), OK, DX_FULL(00, c0, dff7, 10, 10), CR(4)),

	ROW_ON(ON_EARLY, "the early types write a home address without a search (IBCDASDI, ICKDSF)",
	       UNSEARCHED("00 @10"), CCW(15, R0(10)), OK, HOLDS(10, R0(10))),
	ROW_ON(ON_CELLS, "the later types need the search (4-84)", UNSEARCHED("00 @10"), CR(2)),
	ROW_ON(ON_EARLY, "alternate and defective flags are taken, and not stored (ICKDSF)",
	       UNSEARCHED("01 @10"), OK, UNSEARCHED("02 @10"), CCW(1a, "00 @10"), OK,
	       UNSEARCHED("04 @10"), SENSE("80"), HOLDS(10, "")),
	ROW_ON(ON(3340), "two bytes of displacement lead a 3340's home address (IBCDASDI)",
	       UNSEARCHED("1234 01 @10"), OK, UNSEARCHED("0000 00 @11"), CR(4), HOLDS(10, "")),
	ROW_ON(ON(3350) | ON(3350_3880), "six lead a 3350's (IBCDASDI)", UNSEARCHED("12*6 01 @10"),
	       OK, UNSEARCHED("00*6 00 @11"), CR(4), HOLDS(10, "")),
	ROW_ON(ON(3380) | ON(3390), "Diagnostic Write Home Address has 28 bytes (ICKDSF)", ALL(c6),
	       LR(c3, 1, 10, 0), CCW(09, "06*19 00 @10 00*4"), OK, HOLDS(10, ""), SEEK(11),
	       MASK(c0), CCW(09, "00*19 00 @11 00*4"), CR(5)),
	ROW_ON(ON(3375), "and 27 on a 3375 (ICKDSF)", SEEK(10), MASK(c4),
	       CCW(09, "06*18 00 @10 00*4"), OK, HOLDS(10, "")),

	ROW_ON(ON(3390),
	       "a test pattern may fill the real track, which is longer than a slot (ICKDSF)",
	       AT_R0, CCW(15, ID(10, 0) "00 dfee 33*57326"), LR(46, 1, 10, 0),
	       CCW(16, ID(10, 0) "00 dfee 33*57326"), OK, WRITTEN(10)),
	ROW_ON(ON(3390), "but no data that could not be given back, nor a byte more (choice)",
	       AT_R0, CCW(15, ID(10, 0) "00 dfee 33*57325 34"), ITF, AT_R0,
	       CCW(15, ID(10, 0) "00 dfef", SLI), ITF),
	ROW_ON(ON_CELLS, "a search for data checks finds none (ICKDSF)", ALL(06),
	       CCW(f3, "01 00 0000"), SEEK(10), CCW(c4, "00*1024"), OK, ALL(06), TRY(c4), CR(2)),
	ROW_ON(ON_CELLS, "media maintenance is asked for, begun and ended (ICKDSF)", ALL(02),
	       CCW(f3, "12 00 0000"), CCW(f3, "10 00 0000"), CCW(f3, "11 00 0000"), OK, ALL(00),
	       CCW(f3, "12 00 0000"), CR(5), ALL(02), CCW(f3, "02 00 0000"), CR(4)),
	ROW_ON(ON(3390_1), "device support reaches alternate tracks outside its extent (ICKDSF)",
	       SLOT(0x04590000, "00" ALTERNATE ALTERNATE "00 00 0008 00*8" MARKER), ALL(02),
	       TO_ALTERNATE, CCW(1e, "", .count = 8, SLI), NRF, ALL(00), TO_ALTERNATE, FP,
	       DX_OF(02, 10, 10), SEEK(11), FP, RESTRICT(0, 44, FORMAT), ALL(02), TO_ALTERNATE, FP),

	ROW_ON(ON_EARLY, "an early unit starts on the track of the last program (MVS)", SEEK(11),
	       OK, CCW(06, "b1*8"), OK, CCW(1a, "00 @11"), OK),
	ROW_ON(ON(3390), "Set Subsystem Mode takes one request, and may ask for a message",
	       CCW(87, "21 00"), CCW(4e, "ff*4"), OK, CCW(87, "20 20"), CR(4), CCW(87, "20 00"),
	       TRY(4e), CR(2), NOP, CCW(87, "00 00"), CR(2)),
	ROW_ON(ON(3390), "a 3990 has a longer status of paths, and shorter statistics",
	       CCW(27, "18 00*11"), CCW(3e, "..*16 01 00*7"), OK),
	ROW_ON(ON(2305_2), "a 2835 has a log of 128 bytes, and Vary Sensing (MVS)",
	       CCW(24, "00*128"), CCW(27, "00"), OK),
};

ROW_SUITE(utilities, rows);
