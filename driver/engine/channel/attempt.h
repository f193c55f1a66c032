/* SPDX-License-Identifier: MIT OR GPL-2.0-only */
/* Run a program on the chance that it needs no waiting, so that it could be run again. */
#ifndef CKD_ATTEMPT_H
#define CKD_ATTEMPT_H

#include "ccw.h"

struct ckd_range {
	u64 from;
	u64 to;
};

/**
 * struct ckd_attempt - what a second run would have to find as it was
 * @ccws: covers those that have been fetched
 * @parameters: covers what they have sent
 * @left: commands that may still run
 */
struct ckd_attempt {
	struct ckd_range ccws;
	struct ckd_range parameters;
	u32 left;
};

void ckd_attempt_init(struct ckd_attempt *attempt);

/* Whether the command that was fetched from @address leaves the program fit for a second run. */
bool ckd_attempt_passes(struct ckd_attempt *attempt, const struct ckd_walker *walker, u32 address);

#endif
