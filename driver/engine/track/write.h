/* SPDX-License-Identifier: MIT OR GPL-2.0-only */
/* Stage a write to the track in hand, then commit it. */
#ifndef CKD_TRACK_WRITE_H
#define CKD_TRACK_WRITE_H

#include "track.h"

int ckd_track_open_stage(struct ckd_track *track, enum ckd_writes class, u32 offset);
void ckd_track_staged(struct ckd_track *track, enum ckd_writes class, u32 from, u32 to);
int ckd_track_update(struct ckd_track *track, u32 offset, u32 length,
		     struct ckd_transfer *transfer);
int ckd_track_commit_staged(struct ckd_track *track);
int ckd_track_cede(struct ckd_track *track, u32 length);
int ckd_track_cede_update(struct ckd_track *track, u32 from, u32 to);
void ckd_track_undo_update(struct ckd_track *track, u32 from, u32 to);
int ckd_track_overwrite(struct ckd_track *track, u32 from, u32 to);

static inline int ckd_track_commit(struct ckd_track *track)
{
	return track->staged ? ckd_track_commit_staged(track) : 0;
}

#endif
