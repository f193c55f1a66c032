/* SPDX-License-Identifier: MIT OR GPL-2.0-only */
/* Update records straight from the kernel's own pages. */
#ifndef CKD_DIRECT_WRITE_H
#define CKD_DIRECT_WRITE_H

#include "backing/cache.h"
#include "engine/track/write.h"

/* The largest track in spans of a sector, and its counts. */
#define CKD_MAX_PIECES		192

/**
 * struct ckd_direct_write - a write to the track in hand
 * @from: where in the slot it starts
 * @to: and where it ends
 * @piece_count: entries of @pieces
 * @pieces: its bytes: keys and data where they lie, and counts in the stage
 */
struct ckd_direct_write {
	u32 from;
	u32 to;
	u32 piece_count;
	struct kvec pieces[CKD_MAX_PIECES];
};

/* The hold is pinned, the view is a &struct ckd_cache, and @transfer is in ckd_own_memory. */
int ckd_direct_update(struct ckd_direct_write *direct, struct ckd_track *track,
		      const struct ckd_record *record, struct ckd_transfer *transfer);
int ckd_direct_commit(struct ckd_direct_write *direct, struct ckd_track *track);

#endif
