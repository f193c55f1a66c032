// SPDX-License-Identifier: MIT OR GPL-2.0-only
/* The free space of a compressed file, in memory. */
#include "space.h"

bool ckd_space_prepare(struct space *space, size_t operations)
{
	size_t capacity = 2 * (space->count + operations);
	struct gap *gaps;

	if (space->count + operations <= space->capacity)
		return true;
	gaps = reallocarray(space->gaps, capacity, sizeof(*gaps));
	if (gaps) {
		space->gaps = gaps;
		space->capacity = capacity;
	}
	return gaps;
}

static void insert(struct space *space, size_t index, u64 position, u64 size)
{
	memmove(space->gaps + index + 1, space->gaps + index,
		(space->count++ - index) * sizeof(*space->gaps));
	space->gaps[index] = (struct gap){ position, size };
	space->free += size;
}

static struct gap extract(struct space *space, size_t index)
{
	struct gap gap = space->gaps[index];

	memmove(space->gaps + index, space->gaps + index + 1,
		(--space->count - index) * sizeof(*space->gaps));
	space->free -= gap.size;
	return gap;
}

/* What is skipped for alignment must be a gap too. */
static u64 skip_at(const struct space *space, u64 position, u32 alignment)
{
	u64 skip = alignment > 1 ? -position % alignment : 0;

	return skip && skip < space->least ? skip + roundup(space->least, alignment) : skip;
}

u64 ckd_space_take(struct space *space, u32 size, u32 alignment, u64 limit)
{
	u64 skip, position;

	for (size_t i = 0; i < space->count && space->gaps[i].position < limit; i++) {
		struct gap gap = space->gaps[i];

		skip = skip_at(space, gap.position, alignment);
		if (gap.size != skip + size && gap.size < skip + size + space->least)
			continue;
		extract(space, i);
		if (gap.size > skip + size)
			insert(space, i, gap.position + skip + size, gap.size - skip - size);
		if (skip)
			insert(space, i, gap.position, skip);
		return gap.position + skip;
	}
	skip = skip_at(space, space->end, alignment);
	position = space->end + skip;
	if (position >= limit)
		return 0;
	if (skip)
		insert(space, space->count, space->end, skip);
	space->end = position + size;
	return position;
}

void ckd_space_give(struct space *space, u64 position, u64 size)
{
	size_t low = 0, high = space->count;

	while (low < high) {
		size_t middle = (low + high) / 2;

		if (space->gaps[middle].position < position)
			low = middle + 1;
		else
			high = middle;
	}
	if (low < space->count && space->gaps[low].position == position + size)
		size += extract(space, low).size;
	if (low && space->gaps[low - 1].position + space->gaps[low - 1].size == position) {
		struct gap before = extract(space, --low);

		position = before.position;
		size += before.size;
	}
	if (position + size == space->end)
		space->end = position;
	else
		insert(space, low, position, size);
}
