// SPDX-License-Identifier: MIT OR GPL-2.0-only
/*
 * Update records straight from the kernel's own pages, which cannot vanish and
 * so need no stage. Records that follow each other go to the file in one write,
 * with their counts as they were.
 */
#include "gather.h"

/* Whatever the result, nothing is gathered afterwards. */
int ckd_gather_write(struct ckd_gather *gather, struct ckd_track *track)
{
	u64 position = ckd_track_position(track, gather->from);
	struct ckd_cache *cache = ckd_cache_of(track->view);
	u32 length = gather->to - gather->from;
	struct iov_iter bytes;
	int err;

	if (!gather->piece_count)
		return 0;
	iov_iter_kvec(&bytes, ITER_SOURCE, gather->pieces, gather->piece_count, length);
	gather->piece_count = 0;
	err = ckd_track_cede_update(track, gather->from, gather->to);
	if (err)
		return err;
	err = ckd_cache_write(cache, position, &bytes, track->durable);
	return err ? ckd_track_failed(track, err, CKD_WRITE_FAILED) : 0;
}

static inline int add(struct ckd_gather *gather, struct ckd_track *track, u32 offset,
		      void *bytes, u32 length)
{
	if (offset != gather->to || gather->piece_count == CKD_MAX_PIECES) {
		int err = ckd_gather_write(gather, track);

		if (err)
			return err;
	}
	if (!gather->piece_count)
		gather->from = offset;
	gather->pieces[gather->piece_count++] = (struct kvec){ bytes, length };
	gather->to = offset + length;
	return 0;
}

int ckd_gather_record(struct ckd_gather *gather, struct ckd_track *track,
		      const struct ckd_record *record, struct ckd_transfer *transfer)
{
	u32 offset = ckd_key_offset(record), end = ckd_end_offset(record);
	u8 *count = track->stage + record->offset;
	int err = 0;

	if (gather->piece_count && gather->to == record->offset) {
		memcpy(count, record->count, CKD_COUNT_SIZE);
		count[0] |= record->overflow ? CKD_OVERFLOW_FLAG : 0;
		err = add(gather, track, record->offset, count, CKD_COUNT_SIZE);
	}
	ckd_count(track->path, CKD_BYTES_WRITTEN, end - offset);
	while (offset < end && !err) {
		u64 address;
		int length = ckd_transfer_take(transfer, end - offset, &address);

		if (length <= 0)
			return -EIO;
		err = add(gather, track, offset, ckd_pointer(address), length);
		offset += length;
	}
	return err;
}
