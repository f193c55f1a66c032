/* SPDX-License-Identifier: MIT OR GPL-2.0-only */
/* The free space of a compressed file, in memory. */
#ifndef STORE_SPACE_H
#define STORE_SPACE_H

#include "platform.h"

struct gap {
	u64 position;
	u64 size;
};

/**
 * struct space - where a file has room
 * @gaps: ascending; no two touch, and none touches @end
 * @count: of @gaps
 * @capacity: of @gaps
 * @end: of all that is in use
 * @free: the sum of @gaps
 * @least: no gap is left smaller. Hercules would remove it, and not safely.
 */
struct space {
	struct gap *gaps;
	size_t count;
	size_t capacity;
	u64 end;
	u64 free;
	u32 least;
};

/* Each take or give may need one more entry, which this provides. Returns false without memory. */
bool ckd_space_prepare(struct space *space, size_t operations);

/* The lowest place for @size bytes at a multiple of @alignment; 0 if that is not below @limit. */
u64 ckd_space_take(struct space *space, u32 size, u32 alignment, u64 limit);
void ckd_space_give(struct space *space, u64 position, u64 size);

#endif
