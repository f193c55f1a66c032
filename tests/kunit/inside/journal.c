// SPDX-License-Identifier: MIT OR GPL-2.0-only
/* The log of rejected programs. */
#include "../pattern.h"
#include "../ram.h"

/* The rejected program of this age had .count commands, and the last had .code. */
#define LOGGED(age, ...)	CALL(recall, .at = age, __VA_ARGS__)
#define KEPT(n, pattern)	CALL(expect_kept, .at = n, .bytes = pattern)

static struct ckd_rejected rejected;

static void recall(struct kunit *test, struct rig *rig, const struct op *op)
{
	rejected = (struct ckd_rejected){ .size = sizeof(rejected), .age = op->at };
	KUNIT_ASSERT_EQ(test, rig_request(rig, 0, CKD_IOC_REJECTED, &rejected), -op->error);
	if (op->error)
		return;
	KUNIT_ASSERT_EQ(test, rejected.count, op->count);
	KUNIT_EXPECT_EQ(test, rejected.commands[op->count - 1].code, op->code);
	KUNIT_EXPECT_EQ(test, rejected.ending.device_status, CKD_NORMAL_END | CKD_UNIT_CHECK);
}

static void expect_kept(struct kunit *test, struct rig *rig, const struct op *op)
{
	const struct ckd_logged *command = &rejected.commands[op->at];

	KUNIT_EXPECT_EQ(test, command->kept, pattern_fill(op->bytes, NULL));
	KUNIT_EXPECT_TRUE(test, pattern_mismatch(op->bytes, command->bytes, command->kept) < 0);
}

static const struct row rows[] = {
	WHOLE_ROW("faults are logged, the latest first, and a missing record is none",
	    AT(10, 9), IN_LOOP("00 08"), LOGGED(0, .error = ENOENT), TRY(06), CR(2),
	    SEEK(10), CCW(05, "71*8"), CR(2), LOGGED(0, .count = 2, .code = 0x05),
	    LOGGED(1, .count = 1, .code = 0x06), LOGGED(2, .error = ENOENT)),
	WHOLE_ROW("parameters are kept, but data only on request",
	    SEEK(10), CCW(05, "71*8"), CR(2), LOGGED(0, .count = 2, .code = 0x05),
	    KEPT(0, "0000 @10"), KEPT(1, ""), WITH(CKD_LOG_DATA), SEEK(10), CCW(05, "71*8"), CR(2),
	    LOGGED(0, .count = 2, .code = 0x05), KEPT(1, "71*8")),
	WHOLE_ROW("a restricted path may not see what others did",
	    TRY(06), CR(2), RESTRICT(5, 9, UPDATE), LOGGED(0, .error = EPERM)),
};

ROW_SUITE(journal, rows);
