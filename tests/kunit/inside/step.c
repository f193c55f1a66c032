// SPDX-License-Identifier: MIT OR GPL-2.0-only
/* The requests themselves: steps, traces, information, and their misuse. */
#include "../ram.h"
#include "engine/control/table.h"

#define BUFFER		0x1000

/* What the last step gave. */
static struct ckd_step step;
static struct ckd_trace observed;

static int take_step(struct rig *rig, u8 code, u8 flags, u16 count, u32 address)
{
	step = (struct ckd_step){
		.size = sizeof(step), .data = (uintptr_t)row_window + address, .count = count,
		.code = code, .ccw_flags = flags,
	};
	return rig_request(rig, 0, CKD_IOC_STEP, &step);
}

/* A step with .flags, .count and the buffer. .state and .at are its state and "more". */
static void one_step(struct kunit *test, struct rig *rig, const struct op *op)
{
	KUNIT_EXPECT_EQ(test, take_step(rig, op->code, op->flags, op->count, BUFFER), -op->error);
	if (op->error)
		return;
	KUNIT_EXPECT_EQ(test, step.ending.state, op->state);
	KUNIT_EXPECT_EQ(test, step.more, op->at);
}

#define STEP(command, ccw_flags, size, ...) \
	CALL(one_step, .code = 0x##command, .flags = ccw_flags, .count = size, __VA_ARGS__)
#define GOES_ON		LIST(.state = CKD_GOING_ON)

static void refuse_bad_requests(struct kunit *test, struct rig *rig, const struct op *op)
{
	struct ckd_begin begin = { .size = sizeof(begin), .flags = CKD_RUN_FORMAT_0 };
	struct ckd_signal signal = { .size = sizeof(signal), .kind = CKD_SIGNAL_RESET + 1 };
	struct ckd_run run = { .size = sizeof(run), .window = U64_MAX, .window_size = 2 };
	struct ckd_info info = { };

	KUNIT_EXPECT_EQ(test, rig_request(rig, 0, CKD_IOC_BEGIN, &begin), -EINVAL);
	KUNIT_EXPECT_EQ(test, rig_request(rig, 0, CKD_IOC_SIGNAL, &signal), -EINVAL);
	KUNIT_EXPECT_EQ(test, rig_request(rig, 0, CKD_IOC_RUN, &run), -EINVAL);
	KUNIT_EXPECT_EQ(test, rig_request(rig, 0, CKD_IOC_INFO, &info), -EINVAL);
	step = (struct ckd_step){ .size = sizeof(step), .code = 0x03, .reserved[2] = 1 };
	KUNIT_EXPECT_EQ(test, rig_request(rig, 0, CKD_IOC_STEP, &step), -EINVAL);
}

static void describe_path(struct kunit *test, struct rig *rig, const struct op *op)
{
	struct ckd_info info = { .size = sizeof(info) };

	KUNIT_EXPECT_EQ(test, rig_request(rig, 0, CKD_IOC_INFO, &info), 0);
	KUNIT_EXPECT_TRUE(test, info.device_type == 0x3390 && info.cylinders == 3 &&
			  info.heads == 15 && info.slot_size == 56832);
	KUNIT_EXPECT_TRUE(test, info.first_track == 5 && info.last_track == 9 &&
			  info.writes == CKD_WRITES_UPDATE);
	KUNIT_EXPECT_STREQ(test, info.model, "3390-1");
	KUNIT_EXPECT_STREQ(test, info.control_unit, "3990");
}

/* Seek, three turns of a search, and a read; with room for four of them. */
static void trace_program(struct kunit *test, struct rig *rig, const struct op *op)
{
	static const struct ckd_trace expected[] = {
		{ 0x100, 15, 0x07, 0x0c, CKD_UNORIENTED },
		{ 0x108, 15, 0x31, 0x0c, CKD_AT_COUNT, 0 },
		{ 0x108, 15, 0x31, 0x0c, CKD_AT_COUNT, 1 },
		{ 0x108, 15, 0x31, 0x4c, CKD_AT_COUNT, 2 },
		{ },
	};
	struct ckd_run run = {
		.size = sizeof(run), .window = (uintptr_t)row_window, .window_size = RAW_WINDOW,
		.start = 0x100, .trace = (uintptr_t)row_window + 0x2000, .trace_size = 4,
	};

	KUNIT_EXPECT_EQ(test, rig_request(rig, 0, CKD_IOC_RUN, &run), 0);
	KUNIT_EXPECT_EQ(test, run.traced, 5);
	KUNIT_EXPECT_EQ(test, memcmp(row_window + 0x2000, expected, sizeof(expected)), 0);
}

static void observe(const struct ckd_subchannel *subchannel, const struct ckd_trace *trace)
{
	observed = *trace;
}

static void start_observing(struct kunit *test, struct rig *rig, const struct op *op)
{
	ram_subchannel(rig, 0)->observe = observe;
}

static void expect_observed(struct kunit *test, struct rig *rig, const struct op *op)
{
	KUNIT_EXPECT_EQ(test, observed.code, op->code);
	KUNIT_EXPECT_STREQ(test, ckd_control_name(observed.code), op->bytes);
	KUNIT_EXPECT_EQ(test, observed.track, op->at);
}

static void renumber(struct kunit *test, struct rig *rig, const struct op *op)
{
	rig->volume.number = op->at;
}

static const struct row rows[] = {
	WHOLE_ROW("a step needs a program that has begun and not ended",
	    STEP(03, 0, 0, .error = ESRCH), NOP, UNFINISHED, STEP(03, 0, 0),
	    STEP(03, 0, 0, .error = ESRCH)),
	WHOLE_ROW("a unit check ends a stepped program, and so does a halt",
	    NOP, UNFINISHED, STEP(06, CKD_CCW_CC, 8), STEP(03, 0, 0, .error = ESRCH), SIGNAL(HALT),
	    NOP, UNFINISHED, SIGNAL(HALT), STEP(03, 0, 0, .error = ESRCH)),
	WHOLE_ROW("incorrect length is for the caller to judge",
	    SEEK(10), UNFINISHED, STEP(06, CKD_CCW_CC, 7, GOES_ON, .at = 1),
	    STEP(06, CKD_CCW_CC, 9, GOES_ON), STORED(1000, "a2*8")),
	WHOLE_ROW("a write is made when its step ends, even in a domain",
	    DX(00), LR_LENGTH(01, 2, 10, 1, 08), CCW(85, "71*8"), UNFINISHED,
	    HOLDS(10, R0(10) NEW(10, 1) A(2) A(3))),
	WHOLE_ROW("a write that is given up between two pieces is dropped (2-10)",
	    AT(10, 1), JUST_FOUND, STEP(05, CKD_CCW_CD, 4, GOES_ON), SIGNAL(CLEAR), SEEK(10),
	    CCW(06, "a1*8"), OK),
	WHOLE_ROW("a fault in a later piece ends the program",
	    SEEK(10), UNFINISHED, STEP(06, CKD_CCW_CD, 2, GOES_ON), UNMAPPED(1003),
	    STEP(06, 0, 6, .error = EFAULT), STEP(03, 0, 0, .error = ESRCH)),
	WHOLE_ROW("a piece that outlasts its write ends the program",
	    AT(13, 0), JUST_FOUND, STORE(1000, ID(13, 1) "00 dd58"),
	    STEP(1d, CKD_CCW_CD, 56000, GOES_ON), STEP(1d, CKD_CCW_CD, 65535), WRITTEN(13)),
	WHOLE_ROW("a whole program ends a stepped one",
	    DX_OF(00, 10, 10), UNFINISHED, STORE(100, "07 00 0006 00000800"),
	    STORE(800, "0000 @11"), RUN(100, 0), ENDS(0c, .at = 0x100)),
	WHOLE_ROW("unknown flags, reserved bytes and wrong sizes are refused",
	    CALL(refuse_bad_requests)),
	WHOLE_ROW("a path describes its volume and its restriction",
	    RESTRICT(5, 9, UPDATE), CALL(describe_path)),
	WHOLE_ROW("a trace shows each command, and counts those that it has no room for",
	    AT(10, 2), CCW(06, "a2*8"), OK, CALL(trace_program)),
	ROW("an observer is shown each command",
	    CALL(start_observing), NOP, OK,
	    CALL(expect_observed, .code = 0x03, .bytes = "No-Operation", .at = CKD_NO_TRACK),
	    SEEK(10), CCW(96, R0(11)), OK,
	    CALL(expect_observed, .code = 0x96, .bytes = "Read Record Zero MT", .at = 16)),
	ROW("a volume's number gives its address and its subsystem (4-137, 6-6)",
	    CALL(renumber, .at = 0x234), CCW(54, "0. 34 ..*36 0102 ..*4"),
	    CCW(fa, "..*31 34 ..*200 0102 .. 34 ..*20"), CCW(e7, "00 20 34 00 02 00*59"), TRY(06),
	    SENSE("80 00 00 00 34")),
};

ROW_SUITE(step, rows);
