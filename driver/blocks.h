/* SPDX-License-Identifier: MIT OR GPL-2.0-only */
/* What the blocks of /dev/ckdbN are on the volume's tracks. */
#ifndef CKD_BLOCKS_H
#define CKD_BLOCKS_H

#include "gather.h"

/**
 * struct ckd_blocks - a block view
 * @layout: raw, CDL or LDL
 * @size: bytes of a block
 * @per_track: blocks
 * @tracks: that the view covers
 */
struct ckd_blocks {
	enum ckd_layout layout;
	u32 size;
	u32 per_track;
	u32 tracks;
};

int ckd_blocks_init(struct ckd_blocks *blocks, const struct ckd_geometry *geometry,
		    enum ckd_layout layout, u32 size);

/* Move @count blocks of the track in hand, from its block @first. Without @write, a read. */
int ckd_blocks_move(const struct ckd_blocks *blocks, struct ckd_track *track, u32 first, u32 count,
		    struct ckd_gather *write, struct ckd_transfer *transfer);

#endif
