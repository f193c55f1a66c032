/* SPDX-License-Identifier: MIT OR GPL-2.0-only */
/* Locks on runs of tracks, which make a program atomic against those it overlaps. */
#ifndef CKD_HOLD_H
#define CKD_HOLD_H

#include "volume.h"

enum ckd_hold_flags {
	CKD_HOLD_EXCLUSIVE = 1 << 0,
	CKD_HOLD_PINNED = 1 << 1,	/* for work that cannot stall on a caller */
};

int ckd_hold(struct ckd_path *path, u32 first, u32 last, unsigned int flags);
void ckd_unhold(struct ckd_path *path);
bool ckd_hold_pin(struct ckd_path *path);
void ckd_hold_unpin(struct ckd_path *path);

/*
 * Stop the hold's clock before a wait that is not the caller's fault, and start
 * it again afterwards. It is one word, for a waiter to read: twice the time at
 * which it stands, plus one; or, while it runs, twice the time by which it is late.
 */
static inline void ckd_hold_switch_clock(struct ckd_path *path)
{
	WRITE_ONCE(path->hold.clock, 2 * jiffies + 1 - path->hold.clock);
}

static inline bool ckd_hold_revoked(const struct ckd_path *path)
{
	return READ_ONCE(path->hold.revoked);
}

#endif
