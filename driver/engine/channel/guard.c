// SPDX-License-Identifier: MIT OR GPL-2.0-only
/*
 * What a head start adds to the channel: storage keys, and a look at each CCW before it runs.
 *
 * Channels differ in how they report a fault, and in how much they have moved by
 * then. So a command runs only if nothing about its storage can go wrong.
 */
#include "engine/control/table.h"
#include "guard.h"

#define UNUSUAL_FLAGS	(CKD_CCW_CD | CKD_CCW_PCI)
#define INDIRECT	(CKD_CCW_IDA | CKD_CCW_MIDA)

enum { OF_CCWS, OF_DATA };

void ckd_guard_init(struct ckd_guard *guard, const struct ckd_head_start *start)
{
	guard->keys = start->keys;
	guard->left = start->limit;
	guard->key = start->keys ? start->key : 0;
	guard->shift = start->key_shift;
	guard->referenced[OF_CCWS] = U64_MAX;
	guard->referenced[OF_DATA] = U64_MAX;
	memset(&guard->last, 0, sizeof(guard->last));
}

/* Those of 1 to 65535 bytes within the window, so CKD_MAX_SPANS at most. */
static inline struct ckd_blocks blocks_of(const struct ckd_guard *guard, u64 address, u32 size)
{
	u64 first = address >> guard->shift;

	return (struct ckd_blocks){ first, ((address + size - 1) >> guard->shift) - first + 1 };
}

static bool permits(const struct ckd_guard *guard, const struct ckd_memory *memory, u64 address,
		    u32 size, bool storing)
{
	struct ckd_blocks blocks = blocks_of(guard, address, size);
	u8 keys[CKD_MAX_SPANS];

	if (ckd_fetch(memory, keys, guard->keys + blocks.first, blocks.count))
		return false;
	for (u32 i = 0; i < blocks.count; i++)
		if ((keys[i] & CKD_KEY_ACCESS) != guard->key &&
		    (storing || (keys[i] & CKD_KEY_FETCH)))
			return false;
	return true;
}

static bool overlaps(const struct ckd_span *span, u64 from, u64 to)
{
	return span->address < to && span->address + span->size > from;
}

static int next_span(struct ckd_transfer *transfer, u32 wanted)
{
	struct ckd_walker *walker = container_of(transfer, struct ckd_walker, transfer);
	struct ckd_guard *guard = walker->guard;
	const struct ckd_span *span = &guard->spans[guard->taken];

	if (guard->taken == guard->span_count)
		return 0;
	guard->taken++;
	transfer->address = walker->window + span->address;
	transfer->left = span->size;
	transfer->skip = span->skip;
	walker->count -= span->size;
	return 1;
}

/* Follow the IDAWs once, so that the guest cannot change them after the check. */
static bool find_spans(struct ckd_guard *guard, struct ckd_walker *walker)
{
	struct ckd_transfer *transfer = &walker->transfer;

	for (guard->span_count = 0; walker->count; guard->span_count++) {
		if (guard->span_count == CKD_MAX_SPANS ||
		    ckd_walker_advance(transfer, U32_MAX) <= 0)
			return false;
		guard->spans[guard->span_count] = (struct ckd_span){
			transfer->address - walker->window, transfer->left, transfer->skip,
		};
	}
	guard->list_end = walker->next;
	guard->taken = 0;
	walker->guard = guard;
	walker->count = walker->ccw.count;
	transfer->advance = next_span;
	transfer->left = 0;
	return true;
}

static bool span_passes(const struct ckd_guard *guard, const struct ckd_walker *walker,
			const struct ckd_span *span)
{
	if (span->skip)
		return true;
	/* The caller's channel will fetch this CCW again if it is the last. */
	if (walker->storing &&
	    (overlaps(span, walker->address, walker->address + CKD_CCW_SIZE) ||
	     (guard->list_end && overlaps(span, walker->ccw.data, guard->list_end))))
		return false;
	return !guard->key ||
	       permits(guard, walker->transfer.memory, span->address, span->size, walker->storing);
}

static bool may_fetch_words(const struct ckd_guard *guard, const struct ckd_walker *walker,
			    u32 address)
{
	const struct ckd_memory *memory = walker->transfer.memory;

	return permits(guard, memory, address, CKD_CCW_SIZE, false) &&
	       (address == walker->address ||
		permits(guard, memory, walker->address, CKD_CCW_SIZE, false)) &&
	       (!guard->list_end || permits(guard, memory, walker->ccw.data,
					    guard->list_end - walker->ccw.data, false));
}

bool ckd_guard_passes(struct ckd_guard *guard, struct ckd_walker *walker, u32 address)
{
	const struct ckd_ccw ccw = walker->ccw;

	if (!guard->left-- || !ccw.count || (ccw.flags & UNUSUAL_FLAGS) ||
	    (ckd_commands[ccw.code].flags & CKD_IMMEDIATE))
		return false;
	guard->list_end = 0;
	if ((ccw.flags & INDIRECT) && !walker->transfer.skip) {
		if (!find_spans(guard, walker))
			return false;
	} else {
		/* The walker has cut the span at the end of the window. */
		if (walker->count && !walker->transfer.skip)
			return false;
		guard->spans[0] = (struct ckd_span){ ccw.data, ccw.count, walker->transfer.skip };
		guard->span_count = 1;
	}
	if (guard->key && !may_fetch_words(guard, walker, address))
		return false;
	for (u32 i = 0; i < guard->span_count; i++)
		if (!span_passes(guard, walker, &guard->spans[i]))
			return false;
	/* A loop's turns can be spared only if its TIC has the same key. */
	if ((walker->address ^ (walker->address + CKD_CCW_SIZE)) >> guard->shift)
		walker->transfer.repeats = false;
	return true;
}

static int mark(const struct ckd_guard *guard, const struct ckd_memory *memory,
		struct ckd_blocks blocks, u8 bits)
{
	u8 keys[CKD_MAX_SPANS];
	int err = ckd_fetch(memory, keys, guard->keys + blocks.first, blocks.count);

	for (u32 i = 0; i < blocks.count && !err; i++)
		if (bits & ~keys[i])
			err = ckd_set_bits(memory, guard->keys + blocks.first + i, bits);
	return err;
}

int ckd_guard_settle(struct ckd_guard *guard, const struct ckd_memory *memory)
{
	int err = 0;

	if (guard->changed_count)
		smp_mb();	/* whoever resets a change bit before we look must see the data */
	for (u32 i = 0; i < guard->changed_count; i++)
		err = mark(guard, memory, guard->changed[i],
			   CKD_KEY_REFERENCE | CKD_KEY_CHANGE) ?: err;
	guard->changed_count = 0;
	return err;
}

static inline int change(struct ckd_guard *guard, const struct ckd_memory *memory, u64 address,
			 u32 size)
{
	struct ckd_blocks blocks = blocks_of(guard, address, size);

	if (guard->changed_count) {
		struct ckd_blocks *last = &guard->changed[guard->changed_count - 1];
		u64 distance = blocks.first - last->first;

		if (distance <= last->count && distance + blocks.count <= CKD_MAX_SPANS) {
			last->count = max_t(u32, last->count, distance + blocks.count);
			return 0;
		}
	}
	guard->changed[guard->changed_count++] = blocks;
	return guard->changed_count == CKD_MAX_CHANGED ? ckd_guard_settle(guard, memory) : 0;
}

/* Most CCWs and parameters lie in the block of those before them. */
static inline int refer(struct ckd_guard *guard, const struct ckd_memory *memory, int kind,
			u64 address, u32 size)
{
	u64 last = (address + size - 1) >> guard->shift;

	if (address >> guard->shift == last &&
	    (last == guard->referenced[OF_CCWS] || last == guard->referenced[OF_DATA]))
		return 0;
	guard->referenced[kind] = last;
	return mark(guard, memory, blocks_of(guard, address, size), CKD_KEY_REFERENCE);
}

/* All that a write names counts as fetched. Of a read, only what was stored counts. */
static int mark_data(struct ckd_guard *guard, const struct ckd_walker *walker)
{
	const struct ckd_memory *memory = walker->transfer.memory;
	u32 left = walker->ccw.count - (walker->storing ? ckd_residual(walker) : 0), used;
	int err = 0;

	for (used = 0; left && !err; used++) {
		const struct ckd_span *span = &guard->spans[used];
		u32 size = min(left, span->size);

		if (!span->skip && walker->storing)
			err = change(guard, memory, span->address, size);
		else if (!span->skip)
			err = refer(guard, memory, OF_DATA, span->address, size);
		left -= size;
	}
	if (err || !guard->list_end || !used)
		return err;
	return refer(guard, memory, OF_CCWS, walker->ccw.data,
		     (u32)(guard->list_end - walker->ccw.data) / guard->span_count * used);
}

/* The command that has passed has run, however it ended. */
int ckd_guard_mark(struct ckd_guard *guard, struct ckd_walker *walker, u32 address)
{
	const struct ckd_memory *memory = walker->transfer.memory;

	walker->transfer.advance = ckd_walker_advance;
	guard->last.address = walker->address;
	guard->last.count = walker->ccw.count;
	guard->last.residual = ckd_residual(walker);
	guard->last.code = walker->ccw.code;
	guard->last.more = walker->transfer.truncated;
	if (!guard->keys)
		return 0;
	return refer(guard, memory, OF_CCWS, address, CKD_CCW_SIZE) ?:
	       refer(guard, memory, OF_CCWS, walker->address, CKD_CCW_SIZE) ?:
	       mark_data(guard, walker);
}
