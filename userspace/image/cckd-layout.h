/* SPDX-License-Identifier: MIT OR GPL-2.0-only */
/*
 * The layout of Hercules' compressed images. Two levels of tables lead to each
 * track. The 64-bit family differs in the width of offsets and in its header.
 */
#ifndef CKD_CCKD_LAYOUT_H
#define CKD_CCKD_LAYOUT_H

#include <limits.h>

#include "reader.h"

#define CCKD_L1_POSITION	(2 * CKD_HEADER_SIZE)
#define CCKD_L2_ENTRIES		256
#define CCKD_MAX_WIDTH		8
#define CCKD_MAX_SHADOWS	8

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
#define CCKD_WRITTEN		0x40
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

/* The base, or one shadow file. */
struct cckd_layer {
	struct ckd_image_file *file;
	bool big_endian;
	u8 null_format;
	u8 codec;
	u64 tables_end;
};

/**
 * struct cckd_stack - the state of a compressed image
 * @family: of all its files
 * @shadow_name: that of a shadow file, as the pattern gives it; empty without a pattern
 * @number_at: where in @shadow_name its number stands
 * @left_out: shadow files lie near, and no pattern names them
 * @layers: one for each of the image's files
 */
struct cckd_stack {
	struct cckd_family family;
	char shadow_name[PATH_MAX];
	size_t number_at;
	bool left_out;
	struct cckd_layer layers[1 + CCKD_MAX_SHADOWS];
};

static inline u64 cckd_get(const struct cckd_layer *layer, const u8 *bytes, u32 width)
{
	u64 value = 0;

	for (u32 i = 0; i < width; i++)
		value = value << 8 | bytes[layer->big_endian ? i : width - 1 - i];
	return value;
}

static inline void cckd_put(const struct cckd_layer *layer, u8 *bytes, u32 width, u64 value)
{
	for (u32 i = 0; i < width; i++)
		bytes[layer->big_endian ? width - 1 - i : i] = value >> 8 * i;
}

static inline u64 cckd_position(const struct cckd_layer *layer, const u8 *bytes, u32 width)
{
	u64 value = cckd_get(layer, bytes, width);

	return width == 4 && value == UINT32_MAX ? CCKD_BELOW : value;
}

/* Tracks that are not stored, by what follows their standard record zero. */
enum cckd_null_format {
	CCKD_NULL_END_OF_FILE,
	CCKD_NULL_EMPTY,
	CCKD_NULL_LINUX,	/* twelve blocks of 4096 zeros */
	CCKD_NULL_FORMATS,
};

#endif
