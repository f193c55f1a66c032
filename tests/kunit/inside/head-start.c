// SPDX-License-Identifier: MIT OR GPL-2.0-only
/* A head start: storage keys as SA22-7201 has them in chapter 3, and what is handed back. */
#include "../ram.h"

/* Of eight blocks of 2 KiB: the CCWs, their parameters, data, IDAWs, and more data. */
#define KEY_ARRAY		0x4000
#define KEYS(pattern)		STORE(4000, pattern)
#define KEYS_ARE(pattern)	STORED(4000, pattern)

#define READ_CCW		"06 00 0008 00001000 "

/* With .code as the key and .count as the limit. It must stop in .state at the CCW .at. */
#define STOPS(how, address, ...) \
	CALL(head_start, .state = CKD_##how, .at = 0x##address, __VA_ARGS__)

static struct ckd_head_start start;

static void prepare(u8 key, u32 limit)
{
	start = (struct ckd_head_start){
		.size = sizeof(start), .window = (uintptr_t)row_window, .window_size = RAW_WINDOW,
		.keys = (uintptr_t)row_window + KEY_ARRAY, .start = 0x100, .limit = limit,
		.key = key, .key_shift = 11,
	};
}

static void head_start(struct kunit *test, struct rig *rig, const struct op *op)
{
	prepare(op->code, op->count ?: 100);
	KUNIT_EXPECT_EQ(test, rig_request(rig, 0, CKD_IOC_HEAD_START, &start), -op->error);
	if (op->error)
		return;
	KUNIT_EXPECT_EQ(test, start.ending.state, op->state);
	KUNIT_EXPECT_EQ(test, start.ending.ccw, op->at);
	KUNIT_EXPECT_EQ(test, start.ending.subchannel_status, 0);
}

static void expect_last(struct kunit *test, struct rig *rig, const struct op *op)
{
	KUNIT_EXPECT_EQ(test, start.code, op->code);
	KUNIT_EXPECT_EQ(test, start.count, op->count);
	KUNIT_EXPECT_EQ(test, start.ending.residual, op->at);
	KUNIT_EXPECT_EQ(test, start.more, op->flags);
}

static void read_by_step(struct kunit *test, struct rig *rig, const struct op *op)
{
	struct ckd_step step = {
		.size = sizeof(step), .data = (uintptr_t)row_window + 0x2000, .count = 8, .code = 6,
	};

	KUNIT_EXPECT_EQ(test, rig_request(rig, 0, CKD_IOC_STEP, &step), 0);
	KUNIT_EXPECT_EQ(test, step.ending.device_status, CKD_NORMAL_END);
}

static void refuse_bad_starts(struct kunit *test, struct rig *rig, const struct op *op)
{
	prepare(0, 0);
	KUNIT_EXPECT_EQ(test, rig_request(rig, 0, CKD_IOC_HEAD_START, &start), -EINVAL);
	prepare(CKD_KEY_FETCH, 1);
	KUNIT_EXPECT_EQ(test, rig_request(rig, 0, CKD_IOC_HEAD_START, &start), -EINVAL);
	prepare(0, 1);
	start.key_shift = 13;
	KUNIT_EXPECT_EQ(test, rig_request(rig, 0, CKD_IOC_HEAD_START, &start), -EINVAL);
}

#define LONG_CHAIN		100
#define MANY_BLOCKS		(2 * LONG_CHAIN + 1)

/* A long chain of Read Home Address, each .count blocks further on; backwards if .flags. */
static void store_in_many_blocks(struct kunit *test, struct rig *rig, const struct op *op)
{
	u8 *window = kzalloc(MANY_BLOCKS << 11, GFP_KERNEL);
	u8 keys[MANY_BLOCKS] = { }, expected[MANY_BLOCKS] = { CKD_KEY_REFERENCE };

	KUNIT_ASSERT_NOT_NULL(test, window);
	put_unaligned_be64(0x0740000600000000, window + 0x100);
	for (u32 i = 1; i <= LONG_CHAIN; i++) {
		u32 block = op->count * (op->flags ? LONG_CHAIN + 1 - i : i);
		u8 *ccw = window + 0x100 + i * CKD_CCW_SIZE;

		put_unaligned_be32(i < LONG_CHAIN ? 0x1a400005 : 0x1a000005, ccw);
		put_unaligned_be32(block << 11, ccw + 4);
		expected[block] = CKD_KEY_REFERENCE | CKD_KEY_CHANGE;
	}
	prepare(0, LONG_CHAIN + 1);
	start.window = (uintptr_t)window;
	start.window_size = MANY_BLOCKS << 11;
	start.keys = (uintptr_t)keys;
	KUNIT_EXPECT_EQ(test, rig_request(rig, 0, CKD_IOC_HEAD_START, &start), 0);
	KUNIT_EXPECT_EQ(test, start.ending.device_status, CKD_NORMAL_END);
	KUNIT_EXPECT_EQ(test, memcmp(keys, expected, sizeof(keys)), 0);
	kfree(window);
}

static void expect_idle(struct kunit *test, struct rig *rig, const struct op *op)
{
	KUNIT_EXPECT_EQ(test, ram_subchannel(rig, 0)->activity, CKD_IDLE);
}

#define NEXT_STEP_READS(pattern) LIST(CALL(read_by_step), STORED(2000, pattern))

static const struct row rows[] = {
	WHOLE_ROW("a fetch sets the reference bit, and a store the change bit too",
	    FOUND(READ_CCW), STOPS(ENDED, 118), STORED(1000, "a1*8 00"), KEYS_ARE("04 04 06 00*5"),
	    CALL(expect_last, .code = 6, .count = 8)),
	WHOLE_ROW("a write only refers to its data",
	    FOUND("05 00 0008 00001000"), STORE(1000, "71*8"), STOPS(ENDED, 118),
	    KEYS_ARE("04 04 04 00*5"), HOLDS(10, R0(10) NEW(10, 1) A(2) A(3))),
	WHOLE_ROW("only the blocks that a read reached are changed",
	    FOUND("06 20 1000 00001000"), STOPS(ENDED, 118), KEYS_ARE("04 04 06 00*5"),
	    CALL(expect_last, .code = 6, .count = 0x1000, .at = 0xff8)),
	WHOLE_ROW("a long chain changes each of its blocks and no other, however they lie",
	    CALL(store_in_many_blocks, .count = 1), CALL(store_in_many_blocks, .count = 2),
	    CALL(store_in_many_blocks, .count = 1, .flags = 1)),
	WHOLE_ROW("what was stored before a CCW is handed back has its change bit",
	    FOUND("06 40 0008 00001000 06 08 0008 00002000"), STOPS(HANDED_BACK, 120),
	    KEYS_ARE("04 04 06 00*5")),
	WHOLE_ROW("a skip touches no block, protected or not",
	    FOUND("06 10 0008 00001000"), KEYS("00 00 38"), STOPS(ENDED, 118, .code = 0x20),
	    STORED(1000, "00*8"), KEYS_ARE("04 04 38 00*5")),
	WHOLE_ROW("a store needs the block's key, or key 0",
	    FOUND(READ_CCW), KEYS("00 00 30"), STOPS(HANDED_BACK, 118, .code = 0x20),
	    STORED(1000, "00*8"), KEYS_ARE("04 04 30"), STOPS(ENDED, 118, .code = 0x30),
	    KEYS("00 00 30"), STOPS(ENDED, 118), KEYS_ARE("04 04 36")),
	WHOLE_ROW("a store across two blocks needs both keys",
	    FOUND("06 00 0008 000017fc"), KEYS("00 00 20 30"),
	    STOPS(HANDED_BACK, 118, .code = 0x20), STORED(17fc, "00*8"), KEYS("00 00 20 20"),
	    STOPS(ENDED, 118, .code = 0x20), KEYS_ARE("04 04 26 26 00")),
	WHOLE_ROW("fetch protection holds for parameters and for CCWs",
	    FOUND(READ_CCW), KEYS("30 38 20"), STOPS(HANDED_BACK, 100, .code = 0x20),
	    KEYS("38 30 20"), STOPS(HANDED_BACK, 100, .code = 0x20), KEYS_ARE("38 30 20"),
	    KEYS("30 30 20"), STOPS(ENDED, 118, .code = 0x20)),
	WHOLE_ROW("IDAWs are referred to, and each of their blocks is changed",
	    FOUND("06 04 0008 00001800"), STORE(1800, "000027fc 00003000"), STOPS(ENDED, 118),
	    STORED(27fc, "a1*4 00"), STORED(3000, "a1*4 00"), KEYS_ARE("04 04 00 04 06 00 06 00")),
	WHOLE_ROW("a protected or faulty IDAW is handed back before any byte moves",
	    FOUND("06 04 0008 00001800"), STORE(1800, "000027fc 00003000"),
	    KEYS("00 00 00 38 20 00 20"), STOPS(HANDED_BACK, 118, .code = 0x20),
	    STORE(1804, "00003001"), STOPS(HANDED_BACK, 118), STORED(27fc, "00*4")),
	WHOLE_ROW("data that would overwrite its CCW or its IDAWs is handed back",
	    FOUND("06 00 0008 0000011c"), STOPS(HANDED_BACK, 118), FOUND("06 04 0008 00001800"),
	    STORE(1800, "00001800"), STOPS(HANDED_BACK, 118), STORED(1800, "00001800")),
	WHOLE_ROW("so are data chaining, PCI, a count of 0, an immediate command and a bad address",
	    FOUND("06 80 0004 00001000"), STOPS(HANDED_BACK, 118),
	    FOUND("06 08 0008 00001000"), STOPS(HANDED_BACK, 118),
	    FOUND("06 20 0000 00001000"), STOPS(HANDED_BACK, 118),
	    FOUND("03 20 0001 00001000"), STOPS(HANDED_BACK, 118),
	    FOUND("06 00 0008 00003ffc"), STOPS(HANDED_BACK, 118), STORED(1000, "00*8")),
	WHOLE_ROW("steps go on in the same chain, here after the limit",
	    FOUND("06 40 0008 00001000" READ_CCW), STOPS(HANDED_BACK, 108, .count = 1),
	    FOUND("06 40 0008 00001000 06 08 0008 00001000"), STOPS(HANDED_BACK, 120),
	    NEXT_STEP_READS("a2*8")),
	WHOLE_ROW("incorrect length is for the caller to judge",
	    FOUND("06 40 0007 00001000" READ_CCW), STOPS(GOING_ON, 118),
	    CALL(expect_last, .code = 6, .count = 7, .flags = 1), NEXT_STEP_READS("a2*8"),
	    FOUND("06 00 0009 00001000"), STOPS(ENDED, 118),
	    CALL(expect_last, .code = 6, .count = 9, .at = 1)),
	WHOLE_ROW("a key that cannot be reached is a fault",
	    FOUND(READ_CCW), UNMAPPED(4002), STOPS(ENDED, 0, .error = EFAULT),
	    FOUND("06 40 0008 00001000 06 08 0008 00002000"), STOPS(ENDED, 0, .error = EFAULT),
	    CALL(expect_idle)),
	WHOLE_ROW("a limit of 0, a bad key and a bad block size are refused",
	    CALL(refuse_bad_starts)),
};

ROW_SUITE(head_start, rows);
