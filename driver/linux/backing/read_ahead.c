// SPDX-License-Identifier: MIT OR GPL-2.0-only
/*
 * One path's read-ahead. A miss asks for all that its program will want. If it
 * lies where the last request ended, the path is taken to read on, and the disk
 * is kept one request ahead of it until it comes to bytes that are cached.
 */
#include <linux/pagemap.h>

#include "engine/volume/geometry.h"
#include "read_ahead.h"

/* The byte at @from is not cached, and those up to @to are wanted. */
void ckd_read_ahead_missed(struct ckd_read_ahead *ahead, struct ckd_file *backing, u64 from, u64 to)
{
	bool within = from >= ahead->from;

	if (within && to <= ahead->to)
		return;
	ahead->step = within && ahead->to && from < ahead->to + CKD_MAX_SLOT_SIZE ? to - from : 0;
	ahead->from = from;
	ahead->to = to;
	ckd_file_prefetch(backing, from, to - from);
}

void ckd_read_ahead_step(struct ckd_read_ahead *ahead, struct ckd_file *backing, u64 position)
{
	u64 next = PAGE_ALIGN(ahead->to);

	if (filemap_range_has_page(backing->file->f_mapping, next, next)) {
		ahead->step = 0;
		return;
	}
	ckd_file_prefetch(backing, ahead->to, ahead->step);
	ahead->from = position;
	ahead->to += ahead->step;
}
