/* SPDX-License-Identifier: MIT OR GPL-2.0-only */
/* Read a data set's blocks in order, through its extents. Errors are as in image.h. */
#ifndef VTOC_DATA_SET_H
#define VTOC_DATA_SET_H

#include "vtoc.h"

/**
 * struct block_reader - a place in a data set
 * @image: the volume
 * @set: the data set
 * @at: the record last read
 * @ended: the data stopped at an empty track or the extents' end, with no end-of-file mark
 * @data: the block last read, without its key
 * @length: of that block; 0 at the end of the data
 * @track: of the volume, that is in @slot
 * @offset: of the next count in @slot
 * @slot: the track being read
 * @joined: room for a block that overflows its track
 */
struct block_reader {
	struct ckd_image *image;
	const struct data_set *set;
	struct ttr at;
	bool ended;
	const u8 *data;
	u32 length;
	u32 track;
	u32 offset;
	u8 slot[CKD_MAX_SLOT_SIZE];
	u8 joined[UINT16_MAX];
};

/* The next block will be @start. */
int blocks_start(struct block_reader *reader, struct ckd_image *image, const struct data_set *set,
		 struct ttr start);

/* A missing or unreadable record is an error, never the end. */
int blocks_next(struct block_reader *reader);

/* Fail with EBADMSG, naming the data set and the record last read. */
int blocks_damaged(const struct block_reader *reader, const char *cause);

#endif
