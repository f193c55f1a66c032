// SPDX-License-Identifier: MIT OR GPL-2.0-only
/* Holds: which programs on one volume keep each other waiting, and for how long. */
#include "../ram.h"

#define READING(first, last)	LIST(DX_OF(40, first, last), LR(06, 1, first, 1))
#define WRITING(first, last)	LIST(DX_OF(00, first, last), LR_LENGTH(01, 1, first, 1, 08))
#define READS(t, data)		LIST(READING(t, t), CCW(06, data), OK)
#define WAITS			ENDS(00, .state = CKD_TIMED_OUT)
#define IMPATIENT		TIMEOUT(10)
#define LIMIT(ms)		CALL(set_limit, .at = ms)

static void set_limit(struct kunit *test, struct rig *rig, const struct op *op)
{
	rig->volume.hold_limit_ms = op->at;
}

static void pin(struct kunit *test, struct rig *rig, const struct op *op)
{
	KUNIT_EXPECT_TRUE(test, ckd_hold_pin(&ram_subchannel(rig, 0)->cu.path));
}

static void unpin(struct kunit *test, struct rig *rig, const struct op *op)
{
	ckd_hold_unpin(&ram_subchannel(rig, 0)->cu.path);
}

/* Leave path 1 as a thread would that waits to write track 10, or take it away again. */
static void queue_writer(struct kunit *test, struct rig *rig, const struct op *op)
{
	struct ckd_path *path = &ram_subchannel(rig, 1)->cu.path;

	if (op->at) {
		ckd_unhold(path);
		return;
	}
	path->hold = (struct ckd_hold){ .first = 15, .last = 15, .exclusive = true };
	list_add_tail(&path->hold.link, &rig->volume.holds);
	rig->volume.waiting_holds++;
}

/* The first half of a halt, as another thread gives it. With .at, that thread gives up. */
static void ask_halt(struct kunit *test, struct rig *rig, const struct op *op)
{
	struct ckd_signal signal = { .size = sizeof(signal), .kind = CKD_SIGNAL_HALT };
	struct ckd_subchannel *subchannel = ram_subchannel(rig, op->count);

	if (op->at)
		ckd_subchannel_signalled(subchannel, NULL);
	else
		KUNIT_EXPECT_EQ(test, ckd_subchannel_signal(subchannel, &signal), 0);
}

static const struct row rows[] = {
	WHOLE_ROW("programs that cannot write share their tracks",
	    READING(10, 11), UNFINISHED, PATH(1), READS(10, "a1*8"), COUNTED(WAITS, 0)),
	WHOLE_ROW("a writer keeps a reader from its whole extent until it ends",
	    WRITING(10, 11), UNFINISHED, PATH(1), IMPATIENT, READING(11, 11), WAITS,
	    COUNTED(WAITS, 1), PATH(0), CCW(85, "71*8"), OK, PATH(1), READS(10, "71*8"),
	    WRITTEN(10)),
	WHOLE_ROW("a reader keeps a writer waiting",
	    READING(10, 11), UNFINISHED, PATH(1), IMPATIENT, WRITING(11, 12), WAITS),
	WHOLE_ROW("extents that only touch do not wait",
	    WRITING(11, 11), UNFINISHED, PATH(1), READS(10, "a1*8"), READS(12, "d1*8"),
	    COUNTED(WAITS, 0)),
	WHOLE_ROW("without an extent a program holds the volume, from its first track on",
	    SEEK(10), UNFINISHED, PATH(1), READS(20, "81*8"), PATH(0), FIND(10, 1), NOP, UNFINISHED,
	    PATH(1), IMPATIENT, READING(20, 20), WAITS),
	WHOLE_ROW("a restricted path holds only its own tracks",
	    RESTRICT(15, 16, FORMAT), AT(10, 1), NOP, UNFINISHED, PATH(1), READS(12, "d1*8"),
	    COUNTED(WAITS, 0)),
	WHOLE_ROW("a reader does not overtake a waiting writer",
	    READING(10, 10), UNFINISHED, CALL(queue_writer), PATH(2), READS(11, "b1*8"), IMPATIENT,
	    READING(10, 10), WAITS, CALL(queue_writer, .at = 1), READS(10, "a1*8")),
	WHOLE_ROW("a reserver does not wait for a writer that waits for it",
	    CCW(b4, "..*32"), OK, CALL(queue_writer), READS(10, "a1*8"),
	    CALL(queue_writer, .at = 1)),
	WHOLE_ROW("a halt or a close lets go of the tracks",
	    WRITING(10, 10), UNFINISHED, SIGNAL(HALT), PATH(1), WRITING(10, 10), UNFINISHED, CLOSE,
	    PATH(2), READS(10, "a1*8"), COUNTED(WAITS, 0)),
	WHOLE_ROW("a stalled program loses its tracks, and its next write is not made",
	    LIMIT(1), WRITING(10, 10), UNFINISHED, PATH(1), READS(10, "a1*8"), PATH(0),
	    CCW(85, "71*8"), SENSE("10 00"), READS(10, "a1*8")),
	WHOLE_ROW("but not in the middle of a commit",
	    LIMIT(1), WRITING(10, 10), UNFINISHED, CALL(pin), PATH(1), TIMEOUT(120),
	    READING(10, 10), WAITS, CALL(unpin), READS(10, "a1*8")),
	WHOLE_ROW("a chain that meets a new reservation waits at its first track (4-118)",
	    SEEK(10), UNFINISHED, PATH(1), CCW(b4, "..*32"), OK, CALL(ask_halt), PATH(0), TRY(06),
	    ENDS(00, .state = CKD_HALTED), CALL(ask_halt, .at = 1)),
	WHOLE_ROW("a halt ends a wait",
	    WRITING(10, 10), UNFINISHED, CALL(ask_halt, .count = 1), PATH(1), READING(10, 10),
	    ENDS(00, .state = CKD_HALTED), CALL(ask_halt, .count = 1, .at = 1), READS(11, "b1*8")),
	WHOLE_ROW("a halt ends a program at its next CCW",
	    CALL(ask_halt), CCW(04, "..*32"), TRY(04), ENDS(00, .state = CKD_HALTED),
	    CALL(ask_halt, .at = 1), NOP, NOP, OK),
	WHOLE_ROW("the counters outlast a path",
	    READS(10, "a1*8"), CLOSE, TRY(06), CR(2), COUNTED(PROGRAMS, 2), COUNTED(COMMANDS, 4),
	    COUNTED(UNIT_CHECKS, 1), COUNTED(BYTES_READ, 8)),
};

ROW_SUITE(hold, rows);
