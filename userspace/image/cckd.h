/* SPDX-License-Identifier: MIT OR GPL-2.0-only */
/*
 * The layout of Hercules' compressed images. Two levels of tables lead to each
 * track. The 64-bit family differs in the width of offsets and in its header.
 */
#ifndef CKD_CCKD_H
#define CKD_CCKD_H

#include "reader.h"

#define CCKD_L1_POSITION	(2 * CKD_HEADER_SIZE)
#define CCKD_L2_ENTRIES		256
#define CCKD_MAX_WIDTH		8

/* In either table: look in the next lower file. */
#define CCKD_BELOW		(~0ULL)

/* Fields of the second header that stand at one place in both families. */
enum {
	CCKD_VERSION = 0,
	CCKD_OPTIONS = 3,
	CCKD_L1_COUNT = 4,
	CCKD_L2_COUNT = 8,
};

#define CCKD_NO_SLACK		0x01
#define CCKD_BIG_ENDIAN		0x02
#define CCKD_SPACE_ERRORS	0x20
#define CCKD_NOT_CLOSED		0x80

/**
 * struct cckd_family - what differs between 32-bit and 64-bit files
 * @width: bytes of an offset and of an L1 entry; an L2 entry has twice as many
 * @cylinders: place of this field in the second header
 * @file_size: likewise; bytes in use and the free list's offset follow it
 * @null_format: likewise; the compression and its level follow it
 */
struct cckd_family {
	u8 width;
	u8 cylinders;
	u8 file_size;
	u8 null_format;
};

static inline struct cckd_family cckd_family(bool wide)
{
	return wide ? (struct cckd_family){ 8, 12, 16, 72 } : (struct cckd_family){ 4, 40, 12, 44 };
}

/* Tracks that are not stored, by what follows their standard record zero. */
enum cckd_null_format {
	CCKD_NULL_END_OF_FILE,
	CCKD_NULL_EMPTY,
	CCKD_NULL_LINUX,	/* twelve blocks of 4096 zeros */
	CCKD_NULL_FORMATS,
};

/* Returns the length through the end marker, or 0 if the slot is too small. */
u32 ckd_cckd_null_track(const struct ckd_geometry *geometry, u32 track, u8 *slot,
			enum cckd_null_format format);

#endif
