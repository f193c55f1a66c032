// SPDX-License-Identifier: MIT OR GPL-2.0-only
/* Play a row on a rig, and judge what comes of it. */
#include "pattern.h"
#include "rows.h"
#include "stepper.h"

#define WINDOW_SIZE	0x20000
#define FIRST_CCW	0x100
#define MAX_CCWS	256
#define FIRST_BUFFER	0x1000
#define MAX_STEPS	1024
#define UNTOUCHED	0x55
#define TIMEOUT_MS	20000

u8 row_window[WINDOW_SIZE];

/* One row at a time is played, and this is too large for a stack. */
static struct player {
	struct kunit *test;
	const struct row *row;
	const struct op *op;
	const struct volume *volume;
	struct rig *rig;
	bool failed;
	u32 path, flags, timeout_ms;
	bool unfinished[RIG_PATHS];
	u64 named_tracks;
	/* The program in hand. */
	const struct op *ccws[MAX_CCWS];
	u32 ccw_count, next_buffer;
	struct ckd_run run;
	int error;
	struct stepper stepper;
	u8 slot[2048];
	char text[160];
} player;

static u16 moved[MAX_STEPS];

static void fail(const char *what, const u8 *bytes, u32 size)
{
	int length = snprintf(player.text, sizeof(player.text), "%s: ", what);

	for (u32 i = 0; i < size && i < CKD_SENSE_SIZE; i++)
		length += snprintf(player.text + length, sizeof(player.text) - length, "%02x",
				   bytes[i]);
	KUNIT_FAIL(player.test, "%s on unit '%s', %s, item %d: %s", player.volume->model,
		   player.volume->unit, way_names[player.stepper.way],
		   (int)(player.op - player.row->ops), player.text);
	player.failed = true;
}

static void expect(const char *what, u32 got, u32 expected)
{
	char text[80];

	if (got == expected)
		return;
	snprintf(text, sizeof(text), "%s is %#x, not %#x", what, got, expected);
	fail(text, player.run.ending.sense, player.run.ending.sense_size ? 8 : 0);
}

static void expect_bytes(const char *what, const char *pattern, const u8 *bytes, u32 size)
{
	long at = pattern_mismatch(pattern, bytes, size);
	char text[80];

	if (at < 0)
		return;
	snprintf(text, sizeof(text), "%s differs from byte %ld on", what, at);
	fail(text, bytes + at, size - at);
}

static int request(unsigned int number, void *argument)
{
	return rig_request(player.rig, player.path, number, argument);
}

static int step(void *context, struct ckd_step *argument)
{
	return request(CKD_IOC_STEP, argument);
}

static u8 *ccw_at(u32 number)
{
	return row_window + FIRST_CCW + number * 8;
}

static bool is_read(const struct op *op)
{
	return !(op->code & 1) && op->code != 0x08;
}

static void add_ccw(const struct op *op, bool chained)
{
	u32 count = op->count ?: pattern_fill(op->bytes, NULL);
	u8 *ccw = ccw_at(player.ccw_count), *buffer = row_window + player.next_buffer;

	player.ccws[player.ccw_count++] = op;
	memset(ccw, 0, 24);	/* to run past the last CCW is a program check */
	ccw[0] = op->code;
	if (op->code == 0x08) {
		put_unaligned_be32(ccw - 8 - row_window, ccw + 4);
		return;
	}
	ccw[1] = op->flags | (chained && !(op->flags & CKD_CCW_CD) ? CKD_CCW_CC : 0);
	put_unaligned_be16(count, ccw + 2);
	put_unaligned_be32(player.next_buffer, ccw + 4);
	memset(buffer, is_read(op) ? UNTOUCHED : 0, count + 1);
	if (!is_read(op))
		pattern_fill(op->bytes, buffer);
	player.next_buffer += count + 1;
}

/* A read got its pattern, and nothing behind it. */
static void check_reads(void)
{
	for (u32 i = 0; i < player.ccw_count; i++) {
		const struct op *op = player.ccws[i];
		const u8 *buffer = row_window + get_unaligned_be32(ccw_at(i) + 4);
		u32 count = get_unaligned_be16(ccw_at(i) + 2), size = pattern_fill(op->bytes, NULL);
		char what[32];

		if (!is_read(op))
			continue;
		snprintf(what, sizeof(what), "the data of CCW %u", i);
		expect_bytes(what, op->bytes, buffer, count);
		if (size <= count && memchr_inv(buffer + size, UNTOUCHED, count + 1 - size))
			fail("a read got more", buffer + size, count + 1 - size);
	}
}

static void run_whole(u32 start, u32 flags, u32 window_size)
{
	player.run = (struct ckd_run){
		.size = sizeof(player.run),
		.flags = player.flags | flags,
		.window = (uintptr_t)row_window,
		.window_size = window_size,
		.start = start,
		.timeout_ms = player.timeout_ms,
	};
	player.error = request(CKD_IOC_RUN, &player.run);
}

static void run_by_steps(bool leave_unfinished)
{
	struct ckd_begin begin = { .size = sizeof(begin), .flags = player.flags };

	player.error = player.unfinished[player.path] ? 0 : request(CKD_IOC_BEGIN, &begin);
	player.unfinished[player.path] = leave_unfinished;
	player.stepper.stop = leave_unfinished ? ccw_at(player.ccw_count) - row_window : 0;
	player.error = player.error ?: stepper_run(&player.stepper, FIRST_CCW, &player.run.ending);
	if (!leave_unfinished)
		request(CKD_IOC_END, NULL);
}

static void check_ending(const struct op *op, u32 last_ccw)
{
	const struct ckd_ending *ending = &player.run.ending;
	bool unit_check = op->code & CKD_UNIT_CHECK;

	expect("the errno", -player.error, op->error);
	if (op->error)
		return;
	expect("the state", ending->state, op->state);
	if (op->state == CKD_HALTED || op->state == CKD_TIMED_OUT)
		return;
	expect("the device status", ending->device_status, op->code);
	expect("the last CCW", ending->ccw, last_ccw);
	expect("the subchannel status",
	       ending->subchannel_status & ~(unit_check ? CKD_INCORRECT_LENGTH : 0), op->flags);
	if (op->count || !(unit_check || (op->flags & CKD_PROGRAM_CHECK)))
		expect("the residual count", ending->residual, op->count);
	expect_bytes("the sense", op->bytes ?: "00*32", ending->sense, CKD_SENSE_SIZE);
}

static void end_program(const struct op *op)
{
	bool unfinished = op->state == CKD_GOING_ON;

	if (!player.ccw_count) {
		check_ending(op, op->at);
		return;
	}
	if (player.stepper.way != WHOLE || unfinished || player.unfinished[player.path])
		run_by_steps(unfinished);
	else
		run_whole(FIRST_CCW, 0, WINDOW_SIZE);
	check_ending(op, ccw_at(player.ccw_count - 1 - op->back) - row_window);
	check_reads();
	player.ccw_count = 0;
	player.next_buffer = FIRST_BUFFER;
}

static void use_slot(const struct op *op)
{
	u32 size = pattern_fill(op->bytes, player.slot), track;
	u8 cchh[4];

	put_unaligned_be32(op->at, cchh);
	track = ckd_track_at(rig_geometry(player.rig), cchh);
	player.named_tracks |= track < 64 ? 1ULL << track : 0;
	if (op->kind == OP_PUT) {
		rig_put(player.rig, track, player.slot, size);
	} else {
		rig_get(player.rig, track, player.slot, size);
		expect_bytes("the slot", op->bytes, player.slot, size);
	}
}

static void use_path(const struct op *op)
{
	struct ckd_signal signal = { .size = sizeof(signal), .kind = op->at };
	struct ckd_status status = { .size = sizeof(status) };
	struct ckd_restriction restriction = {
		.size = sizeof(restriction),
		.first_track = op->at,
		.last_track = op->count,
		.writes = op->code,
	};
	int err = 0;

	if (op->kind == OP_STATUS) {
		expect("the errno", -request(CKD_IOC_STATUS, &status), 0);
		expect("the unsolicited status", status.device_status, op->code);
		return;
	}
	if (op->kind == OP_SIGNAL)
		err = request(CKD_IOC_SIGNAL, &signal);
	else if (op->kind == OP_RESTRICT)
		err = request(CKD_IOC_RESTRICT, &restriction);
	else
		rig_close_path(player.rig, player.path);
	expect("the errno", -err, op->error);
	player.unfinished[player.path] = false;
}

static void play_op(const struct op *op)
{
	switch (op->kind) {
	case OP_CCW:
		for (u32 left = op->times ?: 1; left; left--)
			add_ccw(op, left > 1 || op[1].kind == OP_CCW ||
				op[1].state == CKD_GOING_ON);
		break;
	case OP_ENDING:
		end_program(op);
		break;
	case OP_PUT:
	case OP_HOLDS:
		use_slot(op);
		break;
	case OP_PATH:
		player.path = op->at;
		break;
	case OP_FLAGS:
		player.flags = op->at;
		break;
	case OP_TIMEOUT:
		player.timeout_ms = op->at;
		break;
	case OP_STORE:
		pattern_fill(op->bytes, row_window + op->at);
		break;
	case OP_STORED:
		expect_bytes("guest storage", op->bytes, row_window + op->at, WINDOW_SIZE - op->at);
		break;
	case OP_RUN:
		run_whole(op->at, op->count, RAW_WINDOW);
		break;
	case OP_CALL:
		op->call(player.test, player.rig, op);
		break;
	default:
		use_path(op);
	}
}

static bool play(struct kunit *test, enum volume_number number, enum way way)
{
	const struct row *row = test->param_value;

	memset(&player, 0, sizeof(player));
	player.test = test;
	player.row = row;
	player.volume = &volumes[number];
	player.timeout_ms = TIMEOUT_MS;
	player.next_buffer = FIRST_BUFFER;
	player.stepper = (struct stepper){
		.step = step, .window = row_window, .way = way, .moved = moved, .room = MAX_STEPS,
	};
	player.rig = rig_open(number);
	KUNIT_ASSERT_NOT_NULL(test, player.rig);
	if (row->on & ONLY_WHOLE)
		memset(row_window, 0, RAW_WINDOW + 0x100);

	for (player.op = row->ops; player.op->kind && !player.failed; player.op++)
		play_op(player.op);
	if (!player.failed)
		expect("the number of CCWs without an ending", player.ccw_count, 0);
	for (u32 track = 0; track < SAMPLE_CYLINDERS * rig_geometry(player.rig)->heads; track++)
		if ((track >= 64 || !(player.named_tracks >> track & 1)) &&
		    rig_changed(player.rig, track))
			expect("a track that has changed", track, CKD_NO_TRACK);
	rig_close(player.rig);
	return !player.failed;
}

void play_row(struct kunit *test)
{
	const struct row *row = test->param_value;
	enum way ways = row->on & ONLY_WHOLE ? WHOLE + 1 : WAYS;

	for (enum volume_number number = 0; number < VOLUMES; number++)
		for (enum way way = WHOLE; way < ways && (row->on & BIT(number)); way++)
			if (!play(test, number, way))
				break;
}

void describe_row(const struct row *row, char *description)
{
	snprintf(description, KUNIT_PARAM_DESC_SIZE, "%s", row->name);
}
