/* SPDX-License-Identifier: MIT OR GPL-2.0-only */
/* Find records on the track in hand. A write that is only staged is not seen. */
#ifndef CKD_FIND_H
#define CKD_FIND_H

#include "track.h"

/* Not an error: ckd_track_record() has met the end marker. */
#define CKD_END_OF_TRACK	0x1000

int ckd_track_check_home_address(struct ckd_track *track);
int ckd_track_record(struct ckd_track *track, u32 offset, struct ckd_record *record);
int ckd_track_find(struct ckd_track *track, const u8 *id, struct ckd_record *record);
int ckd_track_skip_to(struct ckd_track *track, const u8 *id, struct ckd_record *record);
int ckd_track_space(struct ckd_track *track, u32 offset, u32 *used);
int ckd_track_end(struct ckd_track *track, u32 *offset);

#endif
