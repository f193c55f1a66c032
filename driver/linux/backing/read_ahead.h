/* SPDX-License-Identifier: MIT OR GPL-2.0-only */
/* One path's read-ahead. */
#ifndef CKD_READ_AHEAD_H
#define CKD_READ_AHEAD_H

#include "file.h"

/**
 * struct ckd_read_ahead - the bytes of the file that were last asked for
 * @from: their position
 * @to: their end
 * @step: if the path reads on from one request to the next, the size of one; else 0
 */
struct ckd_read_ahead {
	u64 from;
	u64 to;
	u32 step;
};

void ckd_read_ahead_missed(struct ckd_read_ahead *ahead, struct ckd_file *backing, u64 from,
			   u64 to);
void ckd_read_ahead_step(struct ckd_read_ahead *ahead, struct ckd_file *backing, u64 position);

/* Whether to take a step, now that the path is about to read at @position. */
static inline bool ckd_read_ahead_is_due(const struct ckd_read_ahead *ahead, u64 position)
{
	return ahead->step && ahead->to - position <= ahead->step;
}

#endif
