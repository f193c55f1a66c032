/* SPDX-License-Identifier: MIT OR GPL-2.0-only */
/* A small channel for format-1 CCWs, which runs a program by steps, as an emulator does. */
#ifndef CKD_TEST_STEPPER_H
#define CKD_TEST_STEPPER_H

#include "engine/env.h"

/* The ways of running a program, which must all give the same result. */
enum way {
	WHOLE,
	BY_STEPS,
	IN_PIECES,	/* by steps, with each CCW's data cut up and data-chained */
	WAYS,
};

extern const char * const way_names[WAYS];

/**
 * struct stepper - the channel
 * @step: makes the request
 * @context: for @step
 * @window: guest storage
 * @stop: if not 0, leave the program unfinished before the CCW at this address
 * @way: BY_STEPS notes in @moved what each CCW moved, and IN_PIECES then cuts only
 *	those bytes up: a data chain that outlasts its command would end the program.
 * @moved: an entry for each CCW that is run
 * @room: entries of @moved
 * @used: those that have been passed
 */
struct stepper {
	int (*step)(void *context, struct ckd_step *step);
	void *context;
	u8 *window;
	u32 stop;
	enum way way;
	u16 *moved;
	u32 room;
	u32 used;
};

/* The caller begins and ends the program. Returns 0 or a negative errno. */
int stepper_run(struct stepper *stepper, u32 start, struct ckd_ending *ending);

#endif
