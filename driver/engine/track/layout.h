/* SPDX-License-Identifier: MIT OR GPL-2.0-only */
/* The records in which Linux on Z keeps its blocks. */
#ifndef CKD_LAYOUT_H
#define CKD_LAYOUT_H

#include "engine/volume/geometry.h"

/* A block that is longer than its record reads as this for the rest. */
#define CKD_SHORT_BLOCK_FILL	0xe5

struct ckd_lengths {
	u8 key;
	u16 data;
};

static inline bool ckd_block_size_valid(u32 block_size)
{
	return block_size >= 512 && block_size <= 4096 && !(block_size & (block_size - 1));
}

/* Block b is record b % n + 1 of track b / n, where this is n. */
static inline u32 ckd_blocks_per_track(const struct ckd_geometry *geometry, u32 block_size)
{
	const struct ckd_track_format *track = geometry->model->track;

	/* On a 9345, Linux leaves room for the gap of a key that is not there. */
	if (geometry->model->type == 0x9345)
		return track->length /
		       (ckd_record_space(geometry, 0, block_size) + track->f[1] * track->f[3]);
	return ckd_records_per_track(geometry, 0, block_size);
}

/*
 * The lengths of record @number (from 1) of @track. The compatible layout keeps
 * the two IPL records and the label on track 0, and the VTOC on track 1.
 */
static inline struct ckd_lengths ckd_block_lengths(enum ckd_layout layout, u32 block_size,
						   u32 track, u32 number)
{
	if (layout == CKD_LAYOUT_CDL && track == 0 && number <= 3)
		return (struct ckd_lengths){ 4, number == 1 ? 24 : number == 2 ? 144 : 80 };
	if (layout == CKD_LAYOUT_CDL && track == 1)
		return (struct ckd_lengths){ 44, 96 };
	return (struct ckd_lengths){ 0, block_size };
}

#endif
