// SPDX-License-Identifier: MIT OR GPL-2.0-only
/* What differs between device types and between control units. */
#include "../rows.h"

#define INVALID(code)		LIST(SEEK(10), TRY(code), CR(1))
#define UNKNOWN(code)		LIST(SEEK(10), TRY(code), SENSE("80 00"))
#define SENSE_ID(bytes)		LIST(CCW(e4, "ff" bytes, SLI), OK)
#define SIZED(lengths, n)	CCW(1d, ID(13, 1) #lengths, SLI, .times = n)
/* This many such records fit, and one more does not. */
#define FIT(lengths, n) \
	LIST(AT(13, 0), SIZED(lengths, n), SIZED(lengths, 1), ITF, WRITTEN(13))
#define TOO_LARGE(lengths)	LIST(AT(17, 0), SIZED(lengths, 1), ITF)
#define OVERFULL		TRACK(13, R0(13) "0001000301000000*99" NEW(13, 2))
#define SEGMENT(t, byte)	"8000 000" #t " 01 00 0008 " #byte "*8"
#define OVERFLOWING \
	LIST(TRACK(05, R0(05) SEGMENT(5, 51)), TRACK(06, R0(06) SEGMENT(6, 61)), \
	     TRACK(07, R0(07) NEW(07, 1) NEW(07, 2)))
/* Cylinder 70117 is 111E5. */
#define HIGH(head)		" 11e5 001" #head " "
#define BLANK(cchh)		"00" cchh " " cchh "00 00 0008 00*8" MARKER

static const struct row rows[] = {
	ROW_ON(ON(3390) | ON(3990_6), "a 3390 is on a 3990 model 6",
	    SENSE_ID("3990 e9 3390 02")),
	ROW_ON(ON(3380), "a 3380 is on a 3990 model 6",
	    SENSE_ID("3990 e9 3380 02")),
	ROW_ON(ON(3375), "a 3375 is on a 3880, with 7 bytes of Sense ID",
	    CCW(e4, "ff 3880 05 3375 02"), OK),
	ROW_ON(ON(3330), "a 3330 is on a 3830",
	    SENSE_ID("3830 02 3330 01")),
	ROW_ON(ON(3340), "a 3340 is on a 3830",
	    SENSE_ID("3830 02 3340 01")),
	ROW_ON(ON(3350), "a 3350 is on a 3830",
	    SENSE_ID("3830 02 3350 00")),
	ROW_ON(ON(2305_2), "a 2305 is on a 2835",
	    SENSE_ID("2835 00 2305 02")),
	ROW_ON(ON(9345), "a 9345 is on a 9343",
	    SENSE_ID("9343 e0 9345 04")),
	ROW("an unknown code is an invalid command (6-4)",
	    INVALID(ff), INVALID(f7), INVALID(c3), INVALID(9f)),
	ROW_ON(ON(2314) | ON(2311), "the units of System/360 reject ECKD, sectors and Sense ID",
	    UNKNOWN(63), UNKNOWN(47), UNKNOWN(4b), UNKNOWN(e7), UNKNOWN(64), UNKNOWN(23),
	    UNKNOWN(22), UNKNOWN(e4), UNKNOWN(5e)),
	ROW_ON(ON(3350) | ON(3350_3880) | ON(3330) | ON(2305_1),
	    "no device before the 3375 has ECKD",
	    INVALID(63), INVALID(47), INVALID(85), INVALID(de), INVALID(64)),
	ROW_ON(ON(3375) | ON(3380_3880), "a 3880 has Locate Record, but nothing extended",
	    DX_OF(00, 10, 11), LR(06, 1, 10, 2), CCW(06, "a2*8"), OK, INVALID(4b), INVALID(95),
	    INVALID(27), INVALID(fa)),
	ROW_ON(ON(2311), "a 2311 has 10 heads",
	    SEEK(19), SEEK(1a), SENSE("81")),
	ROW_ON(ON(3350), "a 3350's cylinder ends after 30 heads",
	    CCW(07, "0000 0000 001c"), CCW(9a, "00 0000 001d"), TRY(9a), EOC),

	/* Capacity: key length and data length, in hex. */
	ROW("a 3390's largest record has 56664 bytes (4-58)",
	    FIT(00dd58, 1), TOO_LARGE(00dd59)),
	ROW("a 3390 holds two records of 27998 bytes, and one of 27999 (4-58)",
	    FIT(006d5e, 2), FIT(006d5f, 1)),
	ROW("a 3390 holds 86 empty records, 50 DSCBs or 12 pages (4-58)",
	    FIT(000000, 86), FIT(2c0060, 50), FIT(001000, 12)),
	ROW_ON(ON_3380, "a 3380's largest record has 47476 bytes (4-58)",
	    FIT(00b974, 1), TOO_LARGE(00b975)),
	ROW_ON(ON_3380, "a 3380 holds 93 empty records, 53 DSCBs or 10 pages (4-58)",
	    FIT(000000, 93), FIT(2c0060, 53), FIT(001000, 10)),
	ROW_ON(ON(9345), "a 9345's largest record has 46456 bytes",
	    FIT(00b578, 1), TOO_LARGE(00b579)),
	ROW_ON(ON(3375), "a 3375's largest record has 35616 bytes",
	    FIT(008b20, 1), TOO_LARGE(008b21)),
	ROW_ON(ON(3350), "a 3350's largest record has 19069 bytes",
	    FIT(004a7d, 1), TOO_LARGE(004a7e)),
	ROW_ON(ON(3340), "a 3340's largest record has 8368 bytes",
	    FIT(0020b0, 1), TOO_LARGE(0020b1)),
	ROW_ON(ON(3330), "a 3330's largest record has 13030 bytes",
	    FIT(0032e6, 1), TOO_LARGE(0032e7)),
	ROW_ON(ON(2314), "a 2314's largest record has 7294 bytes",
	    FIT(001c7e, 1), TOO_LARGE(001c7f)),
	ROW_ON(ON(2311), "a 2311's largest record has 3625 bytes",
	    FIT(000e29, 1), TOO_LARGE(000e2a)),
	ROW_ON(ON(2305_1), "a 2305-1's largest record has 14136 bytes",
	    FIT(003738, 1), TOO_LARGE(003739)),
	ROW_ON(ON(2305_2), "a 2305-2's largest record has 14660 bytes",
	    FIT(003944, 1), TOO_LARGE(003945)),
	ROW("the records that stay on the track count too (4-83)",
	    AT(10, 3), SIZED(000000, 83), SIZED(000000, 1), ITF, WRITTEN(10)),
	ROW("the count starts afresh on each track of a domain (4-83)",
	    DX(00), LR(03, 3, 12, 0), SIZED(00dd58, 1), CCW(9d, ID(13, 1) "00 dd58", SLI),
	    SIZED(000000, 1), ITF, WRITTEN(12),
	    SLOT_STARTS(CCHH(13), "00 @13" R0(13) ID(13, 1) "00 dd58")),
	ROW_ON(ON(3350), "a large record zero takes from the user records",
	    MASK(c0), AT_HOME(13), CCW(15, ID(13, 0) "00 0108", SLI), SIZED(00497d, 1), OK,
	    AT(13, 0), SIZED(00497e, 1), ITF, WRITTEN(13)),
	ROW("an overfull track reads, and updates in place",
	    OVERFULL, AT(13, 2), CCW(06, "72*8"), DX(00), LR_LENGTH(01, 1, 13, 2, 08),
	    CCW(85, "99*8"), OK, HOLDS(13, R0(13) "0001000301000000*99" RECORD(13, 2, 99))),
	ROW("an overfull track takes no more, but can be formatted afresh",
	    OVERFULL, AT(13, 2), SIZED(000000, 1), ITF, AT(13, 0), CCW(1d, NEW(13, 1)), OK,
	    HOLDS(13, R0(13) NEW(13, 1))),

	/* Record overflow. The image flags a segment in the high bit of its count. */
	ROW_ON(ON_OLD | ON(3330), "Write Special CKD writes a segment that goes on",
	    AT(05, 0), CCW(01, RECORD(05, 1, 51)), CCW(1d, NEW(05, 2)), OK,
	    HOLDS(05, R0(05) SEGMENT(5, 51) NEW(05, 2))),
	ROW_ON(ON(3350), "it has the checks of Write CKD",
	    SEEK(05), TRY(01), CR(2), MASK(80), AT(05, 0), TRY(01), CR(2)),
	ROW_ON(ON_3390 | ON(3375) | ON(3380_3880), "the later devices have no record overflow",
	    AT(13, 0), TRY(01), CR(1), TRACK(05, R0(05) SEGMENT(5, 51)), SEEK(05),
	    CCW(1e, SEGMENT(5, 51)), OK),
	ROW_ON(ON_OLD, "a read joins the segments, and hides the flag",
	    OVERFLOWING, AT(05, 1), CCW(06, "51*8 61*8 71*8"), CCW(06, "72*8"), SEEK(05),
	    CCW(1e, RECORD(05, 1, 51) "61*8 71*8"), SEEK(05), CCW(12, COUNT(05, 1, 0, 08)), OK),
	ROW_ON(ON_OLD, "an update writes all the segments",
	    OVERFLOWING, AT(05, 1), CCW(05, "01*8 02*8 03*8"), OK, HOLDS(05, R0(05) SEGMENT(5, 01)),
	    HOLDS(06, R0(06) SEGMENT(6, 02)), HOLDS(07, R0(07) RECORD(07, 1, 03) NEW(07, 2))),
	ROW_ON(ON(3350), "a segment that the mask keeps away is operation incomplete (choice)",
	    OVERFLOWING, SEEK(06), MASK(18), FIND(06, 1), CCW(06, "61*8", .count = 16),
	    SENSE("00 05 00 06")),
	ROW_ON(ON(3350), "so is one that is missing (choice)",
	    TRACK(05, R0(05) SEGMENT(5, 51)), AT(05, 1), CCW(05, "01*16"), SENSE("00 09 00 05")),

	/* More than 65,520 cylinders. */
	ROW_ON(ON(LARGE), "the characteristics hold a large number of cylinders at byte 60",
	    CCW(64, "..*12 fffe ..*46 000111e7"), OK),
	ROW_ON(ON(LARGE), "a cylinder's high bits stand above the head",
	    SLOT(0x11e50012, BLANK(HIGH(2))), CCW(07, "0000" HIGH(2)), CCW(1a, "00" HIGH(2)),
	    CCW(31, HIGH(2) "00"), AGAIN, CCW(1d, HIGH(2) "01 00 0001 71"), OK,
	    SLOT_STARTS(0x11e50012, "00" HIGH(2) "..*16" HIGH(2) "01 00 0001 71" MARKER)),
	ROW_ON(ON(LARGE), "Seek Head keeps all 28 bits of the cylinder (4-49)",
	    SLOT(0x11e50013, BLANK(HIGH(3))), CCW(07, "0000" HIGH(0)), CCW(1b, "0000 0000 0003"),
	    CCW(1a, "00" HIGH(3)), OK),
	ROW_ON(ON(LARGE), "a domain goes on from cylinder 65535 to 65536",
	    SLOT(0xffff000e, BLANK(" ffff000e ")), SLOT(0x10, BLANK(" 00000010 ")),
	    CCW(63, "00 c0 00*6 ffff000e 00000010"), CCW(47, "4c 00 00 02 ffff000e ffff000e 00*4"),
	    CCW(de, "ffff000e", SLI), CCW(de, "00000010", SLI), OK),
	ROW_ON(ON(LARGE), "an extent compares whole cylinder numbers (4-13)",
	    CCW(63, "00 c0 00*6 00000010 ffff000e"), CR(4), CCW(63, "00 c0 00*6 @00 ffff000e"),
	    CCW(07, "0000 00000010"), FP, CCW(07, "0000 11e6 001e"), CCW(07, "0000 11e7 0010"),
	    CR(4)),
	ROW("a smaller volume has no high bits (4-57)",
	    CCW(07, "0000 0000 0010"), CR(4)),
};

ROW_SUITE(device, rows);
