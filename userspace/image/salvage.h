/* SPDX-License-Identifier: MIT OR GPL-2.0-only */
/* Say what is wrong with a track, and make a sound one of what is left. */
#ifndef CKD_SALVAGE_H
#define CKD_SALVAGE_H

#include "image.h"

/**
 * struct ckd_salvage - what became of a damaged track
 * @kept: user records
 * @dropped: bytes, other than trailing zeros, that belong to no kept record
 * @lost: the record numbers that are missing between and after those kept
 * @doubtful: the numbers of kept records that border on damage, and may hold some of it
 */
struct ckd_salvage {
	u32 kept;
	u32 dropped;
	bool lost[256];
	bool doubtful[256];
};

/* Read a track, and fail with EBADMSG and the cause unless it is sound. */
int ckd_image_check_track(struct ckd_image *image, u32 track, u8 *slot);

/* Fill @mended with a sound track that has every record of @damaged that can be made out. */
void ckd_salvage(const struct ckd_geometry *geometry, u32 track, const u8 *damaged, u8 *mended,
		 struct ckd_salvage *result);

#endif
