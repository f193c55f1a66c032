// SPDX-License-Identifier: MIT OR GPL-2.0-only
/* What is known of each track, so that a record is found without a walk. */
#include "index.h"

#define LEAF_TRACKS	510		/* a leaf fills a page */
#define MAX_LEAVES	2048		/* enough for a 3390-54; larger volumes share entries */

/* The high half of an entry is its tag, and the low half a shape. */
struct ckd_leaf {
	struct rcu_head rcu;
	u64 entries[LEAF_TRACKS];
};

int ckd_index_init(struct ckd_index *index, u32 tracks)
{
	index->leaf_count = min_t(u32, DIV_ROUND_UP(tracks, LEAF_TRACKS), MAX_LEAVES);
	index->leaves = kcalloc(index->leaf_count, sizeof(void *), GFP_KERNEL_ACCOUNT);
	return index->leaves ? 0 : -ENOMEM;
}

void ckd_index_destroy(struct ckd_index *index)
{
	ckd_index_shrink(index, index->leaf_count);
	kfree(index->leaves);
}

static struct ckd_leaf __rcu **leaf_of(struct ckd_index *index, u32 track)
{
	return &index->leaves[track / LEAF_TRACKS % MAX_LEAVES];
}

/* Never 0. The largest volume has 17 tracks to an entry. */
static u32 tag_of(u32 track, u32 epoch)
{
	return epoch << 5 | (track / LEAF_TRACKS / MAX_LEAVES + 1);
}

bool ckd_index_find(struct ckd_index *index, u32 track, struct ckd_shape *shape)
{
	struct ckd_leaf *leaf;
	u64 entry = 0;

	rcu_read_lock();
	leaf = rcu_dereference(*leaf_of(index, track));
	if (leaf)
		entry = READ_ONCE(leaf->entries[track % LEAF_TRACKS]);
	rcu_read_unlock();

	shape->records = entry >> 24;
	shape->key_length = entry >> 16;
	shape->data_length = entry;
	return entry >> 32 == tag_of(track, READ_ONCE(index->epoch));
}

static bool set_entry(struct ckd_index *index, u32 track, u64 entry)
{
	struct ckd_leaf *leaf;

	rcu_read_lock();
	leaf = rcu_dereference(*leaf_of(index, track));
	if (leaf)
		WRITE_ONCE(leaf->entries[track % LEAF_TRACKS], entry);
	rcu_read_unlock();
	return leaf;
}

/* @epoch is that from before the track was read. Without memory, nothing is noted. */
void ckd_index_note(struct ckd_index *index, u32 track, struct ckd_shape shape, u32 epoch)
{
	u64 entry = (u64)tag_of(track, epoch) << 32 | (u32)shape.records << 24 |
		    shape.key_length << 16 | shape.data_length;
	struct ckd_leaf *leaf;

	if (set_entry(index, track, entry))
		return;
	leaf = kzalloc(sizeof(*leaf), GFP_NOWAIT | __GFP_ACCOUNT | __GFP_NOWARN);
	if (!leaf)
		return;
	leaf->entries[track % LEAF_TRACKS] = entry;
	if (unrcu_pointer(cmpxchg(leaf_of(index, track), NULL, RCU_INITIALIZER(leaf))))
		kfree(leaf);
	else
		atomic_inc(&index->populated);
}

void ckd_index_forget(struct ckd_index *index, u32 track)
{
	set_entry(index, track, 0);
}

size_t ckd_index_size(const struct ckd_index *index)
{
	return max(atomic_read(&index->populated), 0) * sizeof(struct ckd_leaf);
}

/* Free up to @leaves pages, and return how many. One caller at a time. */
u32 ckd_index_shrink(struct ckd_index *index, u32 leaves)
{
	u32 freed = 0;

	for (u32 i = 0; i < index->leaf_count && freed < leaves; i++) {
		struct ckd_leaf *leaf = unrcu_pointer(xchg(&index->leaves[index->cursor], NULL));

		index->cursor = (index->cursor + 1) % index->leaf_count;
		if (leaf) {
			kfree_rcu(leaf, rcu);
			atomic_dec(&index->populated);
			freed++;
		}
	}
	return freed;
}
