/* SPDX-License-Identifier: MIT OR GPL-2.0-only */
/* What the blocks of /dev/ckdbN are on the volume's tracks. */
#ifndef CKD_MAPPING_H
#define CKD_MAPPING_H

#include "direct_write.h"

/**
 * struct ckd_mapping - a block view
 * @layout: raw, CDL or LDL
 * @size: bytes of a block
 * @per_track: blocks
 * @tracks: that the view covers
 */
struct ckd_mapping {
	enum ckd_layout layout;
	u32 size;
	u32 per_track;
	u32 tracks;
};

int ckd_mapping_init(struct ckd_mapping *mapping, const struct ckd_geometry *geometry,
		    enum ckd_layout layout, u32 size);

/* Move @count blocks of the track in hand, from its block @first. Without @write, a read. */
int ckd_mapping_move(const struct ckd_mapping *mapping, struct ckd_track *track, u32 first,
		     u32 count, struct ckd_direct_write *write, struct ckd_transfer *transfer);

#endif
