// SPDX-License-Identifier: MIT OR GPL-2.0-only
/* An attempt: a program ends at once, or leaves all as it was for the thread that runs it again. */
#include "../ram.h"

#define AT_ONCE		CALL(attempt)
#define PUT_OFF		LIST(CALL(attempt, .error = EAGAIN), COUNTED(PROGRAMS, 0),	\
			     COUNTED(COMMANDS, 0))

static void attempt(struct kunit *test, struct rig *rig, const struct op *op)
{
	struct ckd_run run = {
		.size = sizeof(run), .window = (uintptr_t)row_window, .window_size = RAW_WINDOW,
		.start = 0x100,
	};

	KUNIT_EXPECT_EQ(test, ckd_subchannel_attempt(ram_subchannel(rig, 0), &run), -op->error);
	if (!op->error)
		KUNIT_EXPECT_EQ(test, run.ending.device_status, CKD_NORMAL_END);
}

static const struct row rows[] = {
	WHOLE_ROW("a read ends at once",
	    FOUND("06 00 0008 00001000"), AT_ONCE, STORED(1000, "a1*8"), COUNTED(PROGRAMS, 1)),
	WHOLE_ROW("a write is put off before it changes a byte",
	    FOUND("05 00 0008 00001000"), PUT_OFF),
	WHOLE_ROW("so is a read into the program's own CCWs or parameters",
	    FOUND("06 00 0008 00000100"), PUT_OFF, STORED(100, "07 40"),
	    FOUND("06 00 0008 00000800"), PUT_OFF, STORED(800, "0000 @10 01")),
	WHOLE_ROW("so is a program that loops",
	    STORE(800, "0000 @10"), STORE(100, "07 40 0006 00000800 08 00 0000 00000100"), PUT_OFF),
	WHOLE_ROW("a Reserve is put off, but a Release at a program's end is not",
	    STORE(100, "b4 00 0020 00001000"), PUT_OFF, RUN(100, 0), ENDS(0c, .at = 0x100),
	    STORE(100, "94 00 0020 00001000"), AT_ONCE, PATH(1), SEEK(10), OK),
};

ROW_SUITE(attempt, rows);
