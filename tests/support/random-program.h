/* SPDX-License-Identifier: MIT OR GPL-2.0-only */
/* Random channel programs that mostly make sense, and that press on the edges of their extent. */
#ifndef RANDOM_PROGRAM_H
#define RANDOM_PROGRAM_H

#include <linux/ckd.h>

#include "scene.h"

#define PROGRAM_MAX_COMMANDS	24
#define PROGRAM_WINDOW		32768

struct random_command {
	uint8_t code;
	uint16_t count;
	uint32_t data;		/* window address of its bytes, which lie end to end */
};

/**
 * struct random_program - a program whose first CCW is at address 0 of its window
 * @commands: in the order of their CCWs. None is ever skipped, and only a search repeats.
 * @count: of @commands
 * @run_flags: for &struct ckd_run
 * @stepped: it has only format-1 CCWs with direct addresses, for step_program()
 * @used: bytes of @window
 * @window: guest storage. Nothing that it writes looks like a tag or a stale byte.
 */
struct random_program {
	struct random_command commands[PROGRAM_MAX_COMMANDS];
	uint32_t count;
	uint32_t run_flags;
	bool stepped;
	uint32_t used;
	uint8_t window[PROGRAM_WINDOW];
};

void random_program(struct random_program *program, struct dice *dice, const struct scene *scene);

/* An ioctl of /dev/ckdN, or its like. Returns 0 or a negative errno. */
typedef int (*path_call)(void *path, unsigned long request, void *argument);

/* Be the channel for the format-1 CCWs of @run, and leave the last step's ending in it. */
int step_program(path_call call, void *path, struct ckd_run *run);

/* A path_call for a pointer to a descriptor. */
int call_descriptor(void *path, unsigned long request, void *argument);

#endif
