/* SPDX-License-Identifier: MIT OR GPL-2.0-only */
/*
 * What a program may do, by its extent, its file mask and its path's restriction.
 *
 * The model reads the program and looks at the image before and after. It knows
 * nothing of orientation or domains, and shares no code with the engine.
 */
#ifndef MODEL_H
#define MODEL_H

#include "random-program.h"

struct model_totals {
	uint64_t programs;
	uint64_t normal_ends;
	uint64_t wrote;		/* programs that changed a byte */
	uint64_t read;		/* programs that got keys or data */
	uint64_t outside_extent;
	uint64_t outside_restriction;
	uint64_t forbidden_writes;
};

/**
 * struct model - judges the programs of one path
 * @scene: its image is the volume's own
 * @before: a copy of that image, which model_try() keeps up
 * @restriction: in force on the path
 * @call: reaches the path
 * @path: for @call
 * @totals: are added to
 * @reachable: out: a bit for each track that the last program was allowed to touch
 * @program: out: that program
 */
struct model {
	const struct scene *scene;
	uint8_t *before;
	struct ckd_restriction restriction;
	path_call call;
	void *path;
	struct model_totals *totals;
	uint64_t reachable;
	struct random_program program;
};

/* Restrict the path, or one time in two leave it free. Returns 0 or a negative errno. */
int model_restrict(struct model *model, struct dice *dice);

/* Run one random program. Returns NULL, or words for what it did wrong. */
const char *model_try(struct model *model, struct dice *dice);

/* As TAP comments: the last program; and the totals, if each kind of outcome was common. */
void model_print_program(const struct model *model);
bool model_print_totals(const struct model_totals *totals);

#endif
