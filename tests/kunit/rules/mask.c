// SPDX-License-Identifier: MIT OR GPL-2.0-only
/* The file mask, and the restriction of a path. */
#include "../rows.h"

#define UPDATE		LIST(AT(16, 1), CCW(05, "71*8"))
#define FORMAT		LIST(AT(13, 0), CCW(1d, NEW(13, 1)))
#define UPDATED		HOLDS(16, R0(16) NEW(16, 1))
#define FORMATTED	HOLDS(13, R0(13) NEW(13, 1))
#define HOME		LIST(AT_HOME(17), CCW(19, "00 @17"))
#define ZERO		LIST(AT_HOME(17), CCW(15, RECORD(17, 0, 70)))
#define CYLINDER	CCW(0b, "0000 @10")
#define HEAD		CCW(1b, "0000 @11")

static const struct row rows[] = {
	ROW_ON(ON_3390 | ON(3350), "a program starts with mask 00 (3-4)",
	    MASK(58), OK, UPDATE, OK, FORMAT, OK, HOME, CR(2), UPDATED, FORMATTED),
	ROW("write control 00 forbids only the home address and record zero (4-9)",
	    DX(00), UPDATE, FORMAT, OK, DX(00), HOME, CR(2), DX(00), ZERO, CR(2), UPDATED,
	    FORMATTED),
	ROW_ON(ON_3390 | ON(3350), "write control 01 forbids every write (4-9)",
	    MASK(40), UPDATE, CR(2), MASK(40), FORMAT, CR(2), MASK(40), HOME, CR(2), MASK(40), ZERO,
	    CR(2), MASK(40), AT(12, 1), CCW(0d, "77*12"), CR(2), MASK(40), AT(10, 1), TRY(11),
	    CR(2)),
	ROW("write control 10 allows update writes only (4-9)",
	    DX(80), UPDATE, OK, DX(80), FORMAT, CR(2), DX(80), HOME, CR(2), DX(80), ZERO, CR(2),
	    DX(80), AT(10, 1), TRY(11), CR(2), UPDATED),
	ROW("write control 11 allows every write (4-9)",
	    DX(c0), UPDATE, FORMAT, HOME, ZERO, OK, UPDATED, FORMATTED,
	    HOLDS(17, RECORD(17, 0, 70))),
	ROW("Locate Record itself is rejected for a write that the mask forbids (6-4)",
	    DX(40), LR_LENGTH(01, 1, 10, 1, 08), CR(2), DX(40), LR(03, 1, 10, 1), CR(2), DX(80),
	    LR(03, 1, 10, 1), CR(2), DX(80), LRE(03, 1, 10, 1), CR(2)),
	ROW("seek control 00 allows every seek (4-9)",
	    MASK(00), SEEK(10), CYLINDER, HEAD, OK),
	ROW("seek control 01 allows Seek Cylinder and Seek Head (4-9)",
	    MASK(08), CYLINDER, HEAD, SEEK(10), FP),
	ROW("seek control 10 allows Seek Head (4-9)",
	    SEEK(10), MASK(10), HEAD, CYLINDER, FP, MASK(10), SEEK(10), FP),
	ROW("seek control 11 allows no seek (4-9)",
	    MASK(18), SEEK(10), FP, MASK(18), CYLINDER, FP, SEEK(10), MASK(18), HEAD, FP),
	ROW("seek control 11 inhibits the multitrack switch (4-9)",
	    SEEK(16), MASK(18), CCW(86, "f1*8"), TRY(86), FP),
	ROW("seek control 10 allows the multitrack switch (4-9)",
	    SEEK(10), MASK(10), CCW(b1, ID(11, 1)), AGAIN, CCW(06, "b1*8"), OK),
	ROW("seek control does not bind a domain (choice)",
	    DX(18), LR(06, 2, 10, 3), CCW(86, "a3*8"), CCW(86, "b1*8"), OK),
	ROW("authorization and PCI fetch mode are accepted (4-9)",
	    DX(03), OK, DX(04), OK, MASK(07), OK),
	ROW("Set File Mask is refused after Define Extent or itself (choice)",
	    DX(40), MASK(c0), CR(2), MASK(40), MASK(c0), CR(2)),
	ROW("Set File Mask is refused in a domain (choice)",
	    CCW(02, "01*8"), MASK(00), CR(2)),
	ROW("Set File Mask needs its byte (choice)",
	    CCW(1f, ""), CR(3)),
	ROW("bit 2 of Set File Mask must be 0 (4-9)",
	    MASK(20), CR(4)),

	/* CKD_IOC_RESTRICT. Track 15 is cylinder 1, head 0. */
	ROW("a restricted path reaches only its tracks",
	    RESTRICT(15, 16, FORMAT), DX(00), SEEK(10), SEEK(11), SEEK(12), FP, SEEK(0e), FP,
	    TRY(02), FP, DX(00), LR(06, 2, 11, 3), CCW(86, "b3*8"), TRY(86), FP),
	ROW("a path without writes gets write inhibited",
	    RESTRICT(0, 44, NONE), UPDATE, SENSE("80 02"), DX(00), LR(03, 1, 13, 0),
	    SENSE("80 02")),
	ROW("a path for updates cannot format",
	    RESTRICT(0, 44, UPDATE), UPDATE, OK, FORMAT, SENSE("80 02"), DX(c0), HOME,
	    SENSE("80 02"), UPDATED),
	ROW("a restriction cannot be widened",
	    RESTRICT(15, 20, UPDATE), RESTRICT(14, 20, UPDATE, .error = EPERM),
	    RESTRICT(15, 21, UPDATE, .error = EPERM), RESTRICT(15, 20, FORMAT, .error = EPERM),
	    RESTRICT(16, 16, NONE)),
	ROW("a restriction names tracks that exist, in order",
	    RESTRICT(0, 45, NONE, .error = EINVAL), RESTRICT(2, 1, NONE, .error = EINVAL)),
	ROW("a restricted path cannot keep others from the volume",
	    CCW(b4, "..*32"), OK, RESTRICT(15, 16, FORMAT), TRY(b4), CR(1), TRY(14), CR(1), TRY(44),
	    CR(1), WITH(CKD_ALLEGIANCE), SEEK(12), FP, PATH(1), SEEK(12), OK),
};

ROW_SUITE(mask, rows);
