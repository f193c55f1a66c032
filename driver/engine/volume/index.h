/* SPDX-License-Identifier: MIT OR GPL-2.0-only */
/* What is known of each track, so that a record is found without a walk. */
#ifndef CKD_INDEX_H
#define CKD_INDEX_H

#include "engine/env.h"

/**
 * struct ckd_shape - a track that parses
 * @records: it starts with a standard record zero and then this many records of
 *	one size, which bear its address and are numbered from 1. Others may follow.
 * @key_length: of those records
 * @data_length: of those records
 */
struct ckd_shape {
	u8 records;
	u8 key_length;
	u16 data_length;
};

/**
 * struct ckd_index - the shapes of a volume's tracks, in at most 8 MiB
 * @leaves: made when first needed, and freed under RCU
 * @leaf_count: entries of @leaves
 * @epoch: a shape that was noted in another epoch is unknown
 * @cursor: the leaf at which shrinking goes on
 * @populated: leaves that exist
 *
 * It takes no lock: an entry is one word, and belongs to whoever holds its track.
 */
struct ckd_index {
	struct ckd_leaf __rcu **leaves;
	u32 leaf_count;
	u32 epoch;
	u32 cursor;
	atomic_t populated;
};

int ckd_index_init(struct ckd_index *index, u32 tracks);
void ckd_index_destroy(struct ckd_index *index);
bool ckd_index_find(struct ckd_index *index, u32 track, struct ckd_shape *shape);
void ckd_index_note(struct ckd_index *index, u32 track, struct ckd_shape shape, u32 epoch);
void ckd_index_forget(struct ckd_index *index, u32 track);
size_t ckd_index_size(const struct ckd_index *index);
u32 ckd_index_shrink(struct ckd_index *index, u32 leaves);

static inline void ckd_index_forget_all(struct ckd_index *index)
{
	WRITE_ONCE(index->epoch, READ_ONCE(index->epoch) + 1);
}

#endif
