/* SPDX-License-Identifier: MIT OR GPL-2.0-only */
/* Update records straight from the kernel's own pages. */
#ifndef CKD_GATHER_H
#define CKD_GATHER_H

#include "cache.h"
#include "engine/track.h"

/* The largest track in spans of a sector, and its counts. */
#define CKD_MAX_PIECES		192

/**
 * struct ckd_gather - a write to the track in hand
 * @from: where in the slot it starts
 * @to: and where it ends
 * @piece_count: entries of @pieces
 * @pieces: its bytes: keys and data where they lie, and counts in the stage
 */
struct ckd_gather {
	u32 from;
	u32 to;
	u32 piece_count;
	struct kvec pieces[CKD_MAX_PIECES];
};

/* The hold is pinned, the view is a &struct ckd_cache, and @transfer is in ckd_own_memory. */
int ckd_gather_record(struct ckd_gather *gather, struct ckd_track *track,
		      const struct ckd_record *record, struct ckd_transfer *transfer);
int ckd_gather_write(struct ckd_gather *gather, struct ckd_track *track);

#endif
