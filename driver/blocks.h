/* SPDX-License-Identifier: MIT OR GPL-2.0-only */
/* What the blocks of /dev/ckdbN are on the volume's tracks. */
#ifndef CKD_BLOCKS_H
#define CKD_BLOCKS_H

#include "cache.h"
#include "engine/track.h"

/* A track of any block size, in spans of a sector, with a count between each two blocks. */
#define CKD_MAX_PIECES		(3 * CKD_MAX_SLOT_SIZE / SECTOR_SIZE)

/**
 * struct ckd_blocks - a block view
 * @layout: raw, CDL or LDL
 * @size: bytes of a block
 * @per_track: blocks
 * @tracks: that the view covers
 * @from: where on the track in hand the write that is being gathered starts
 * @to: and where it ends
 * @piece_count: entries of @pieces
 * @pieces: its bytes: blocks in the request's own pages, and counts in the stage
 */
struct ckd_blocks {
	enum ckd_layout layout;
	u32 size;
	u32 per_track;
	u32 tracks;
	u32 from;
	u32 to;
	u32 piece_count;
	struct kvec pieces[CKD_MAX_PIECES];
};

int ckd_blocks_init(struct ckd_blocks *blocks, const struct ckd_geometry *geometry,
		    enum ckd_layout layout, u32 size);

/*
 * Move @count blocks of the track in hand, from its block @first. The hold is
 * pinned, the view is a &struct ckd_cache, and @transfer is in the kernel's memory.
 */
int ckd_blocks_move(struct ckd_blocks *blocks, struct ckd_track *track, u32 first, u32 count,
		    bool write, struct ckd_transfer *transfer);

#endif
