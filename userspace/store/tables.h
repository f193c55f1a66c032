/* SPDX-License-Identifier: MIT OR GPL-2.0-only */
/* The tables of one compressed file, which alone say what is in use. Errors are as in image.h. */
#ifndef STORE_TABLES_H
#define STORE_TABLES_H

#include "image/cckd.h"

/**
 * struct room - an entry of a table, or a table itself
 * @position: 0 for a null track, or CCKD_BELOW
 * @track: the entry's, or the table's first
 * @size: bytes that it owns
 * @length: those in use; for a null track, its format
 * @is_table: it is no track
 */
struct room {
	u64 position;
	u32 track;
	u16 size;
	u16 length;
	bool is_table;
};

/**
 * struct table - a second-level table as it stands in the file
 * @position: 0 or CCKD_BELOW if there is none; @bytes then say the same
 * @first_track: of its 256
 * @bytes: in the file's byte order
 */
struct table {
	u64 position;
	u32 first_track;
	u8 bytes[CCKD_L2_ENTRIES * 2 * CCKD_MAX_WIDTH];
};

/* One file, with what the format needs to know of its image. */
struct tabled_file {
	const struct ckd_image *image;
	struct cckd_layer *layer;
	u32 width;
	bool is_shadow;
};

static inline bool owns_space(u64 position)
{
	return position && position != CCKD_BELOW;
}

static inline u32 entry_size(const struct tabled_file *file)
{
	return 2 * file->width;
}

static inline u32 table_size(const struct tabled_file *file)
{
	return CCKD_L2_ENTRIES * entry_size(file);
}

static inline u64 l1_position(const struct tabled_file *file, u32 track)
{
	return CCKD_L1_POSITION + track / CCKD_L2_ENTRIES * file->width;
}

struct tabled_file ckd_tabled_file(struct ckd_image *image, unsigned int index);

int ckd_table_read(const struct tabled_file *file, u32 track, struct table *table);
struct room ckd_table_get(const struct tabled_file *file, const struct table *table, u32 track);
void ckd_table_set(const struct tabled_file *file, struct table *table, const struct room *room);

/* All that owns space, ascending, for the caller to free. Fails if any is out of place. */
int ckd_tables_survey(const struct tabled_file *file, struct room **rooms, size_t *count);

#endif
