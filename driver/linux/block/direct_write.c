// SPDX-License-Identifier: MIT OR GPL-2.0-only
/*
 * Update records straight from the kernel's own pages, which cannot vanish and
 * so need no stage. Records that follow each other go to the file in one write,
 * with their counts as they were.
 */
#include "direct_write.h"

/* Whatever the result, @direct is empty afterwards. */
int ckd_direct_commit(struct ckd_direct_write *direct, struct ckd_track *track)
{
	u64 position = ckd_track_position(track, direct->from);
	struct ckd_cache *cache = ckd_cache_of(track->view);
	u32 length = direct->to - direct->from;
	struct iov_iter bytes;
	int err;

	if (!direct->piece_count)
		return 0;
	iov_iter_kvec(&bytes, ITER_SOURCE, direct->pieces, direct->piece_count, length);
	direct->piece_count = 0;
	err = ckd_track_cede_update(track, direct->from, direct->to);
	if (err)
		return err;
	err = ckd_cache_write(cache, position, &bytes, track->durable);
	if (likely(!err))
		return 0;
	err = ckd_track_failed(track, err, CKD_WRITE_FAILED);
	ckd_track_undo_update(track, direct->from, direct->to);
	return err;
}

static inline int add(struct ckd_direct_write *direct, struct ckd_track *track, u32 offset,
		      void *bytes, u32 length)
{
	if (offset != direct->to || direct->piece_count == CKD_MAX_PIECES) {
		int err = ckd_direct_commit(direct, track);

		if (err)
			return err;
	}
	if (!direct->piece_count)
		direct->from = offset;
	direct->pieces[direct->piece_count++] = (struct kvec){ bytes, length };
	direct->to = offset + length;
	return 0;
}

int ckd_direct_update(struct ckd_direct_write *direct, struct ckd_track *track,
		      const struct ckd_record *record, struct ckd_transfer *transfer)
{
	u32 offset = ckd_key_offset(record), end = ckd_end_offset(record);
	u8 *count = track->stage + record->offset;
	int err = 0;

	if (direct->piece_count && direct->to == record->offset) {
		memcpy(count, record->count, CKD_COUNT_SIZE);
		count[0] |= record->overflow ? CKD_OVERFLOW_FLAG : 0;
		err = add(direct, track, record->offset, count, CKD_COUNT_SIZE);
	}
	ckd_count(track->path, CKD_BYTES_WRITTEN, end - offset);
	while (offset < end && !err) {
		u64 address;
		int length = ckd_transfer_take(transfer, end - offset, &address);

		if (length <= 0)
			return -EIO;
		err = add(direct, track, offset, ckd_pointer(address), length);
		offset += length;
	}
	return err;
}
