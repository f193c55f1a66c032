/* SPDX-License-Identifier: MIT OR GPL-2.0-only */
/* Lay records out on tracks in memory, and write those safely. Errors are as in image.h. */
#ifndef EDIT_LAYOUT_H
#define EDIT_LAYOUT_H

#include "blocking.h"
#include "medium.h"

/**
 * struct layout - the end of a data set, from some record on
 * @geometry: the volume's
 * @first: the track of the data set at which it starts
 * @tracks: from that one on
 * @used: space on the last of them
 * @last: the last record
 * @balance: the space that was left after it
 */
struct layout {
	const struct ckd_geometry *geometry;
	u32 first;
	struct array tracks;
	u32 used;
	struct ttr last;
	u16 balance;
};

/* Start after record @after of the track in @slot; or with a NULL @slot, at that track's start. */
int layout_start(struct layout *layout, const struct ckd_geometry *geometry, struct ttr after,
		 const u8 *slot);
void layout_free(struct layout *layout);

/* Add a record of zeros. Returns the lasting place of its key and data, or NULL without memory. */
u8 *layout_add(struct layout *layout, u8 key_length, u16 data_length);

/* Add the blocks of @source. *@start gets the first one's place, if there is one. */
int layout_add_blocks(struct layout *layout, const struct source *source, struct ttr *start);

/* How many tracks the data set needs. */
static inline u32 layout_end(const struct layout *layout)
{
	return layout->first + layout->tracks.count;
}

/* All is stable afterwards. Until then each track parses, and the first has none of its records. */
int layout_write(struct layout *layout, struct medium *medium, const struct extent *extents);

#endif
