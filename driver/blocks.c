// SPDX-License-Identifier: MIT OR GPL-2.0-only
/* What the blocks of /dev/ckdbN are on the volume's tracks. */
#include "blocks.h"
#include "engine/layout.h"

#define RAW_BLOCK_SIZE		4096

int ckd_blocks_init(struct ckd_blocks *blocks, const struct ckd_geometry *geometry,
		    enum ckd_layout layout, u32 size)
{
	blocks->layout = layout;
	if (layout == CKD_LAYOUT_RAW) {
		blocks->size = RAW_BLOCK_SIZE;
		blocks->per_track = CKD_RAW_TRACK_SIZE / RAW_BLOCK_SIZE;
		blocks->tracks = geometry->tracks;
	} else {
		blocks->size = size;
		blocks->per_track = ckd_blocks_per_track(geometry, size);
		/* Linux on Z leaves the alternate cylinders out. */
		blocks->tracks = geometry->primary_cylinders * geometry->heads;
	}
	return blocks->per_track ? 0 : -EINVAL;
}

static int drop(struct ckd_transfer *transfer, u32 length)
{
	return min(ckd_receive(transfer, NULL, length), 0);
}

/* Whatever the result, nothing is gathered afterwards. */
static int write_gathered(struct ckd_blocks *blocks, struct ckd_track *track)
{
	u64 position = ckd_track_position(track, blocks->from);
	struct ckd_cache *cache = ckd_cache_of(track->view);
	u32 length = blocks->to - blocks->from;
	struct iov_iter bytes;
	int err;

	if (!blocks->piece_count)
		return 0;
	iov_iter_kvec(&bytes, ITER_SOURCE, blocks->pieces, blocks->piece_count, length);
	blocks->piece_count = 0;
	err = ckd_track_cede_update(track, blocks->from, blocks->to);
	if (err)
		return err;
	err = ckd_cache_write(cache, position, &bytes, track->durable);
	return err ? ckd_track_failed(track, err, CKD_WRITE_FAILED) : 0;
}

static inline int gather(struct ckd_blocks *blocks, struct ckd_track *track, u32 offset,
			 void *bytes, u32 length)
{
	if (offset != blocks->to || blocks->piece_count == CKD_MAX_PIECES) {
		int err = write_gathered(blocks, track);

		if (err)
			return err;
	}
	if (!blocks->piece_count)
		blocks->from = offset;
	blocks->pieces[blocks->piece_count++] = (struct kvec){ bytes, length };
	blocks->to = offset + length;
	return 0;
}

/*
 * A request's pages cannot vanish, so they need no stage. Records that follow
 * each other go to the file in one write, with their counts as they were.
 */
static int gather_record(struct ckd_blocks *blocks, struct ckd_track *track,
			 const struct ckd_record *record, struct ckd_transfer *transfer)
{
	u32 offset = ckd_key_offset(record), end = ckd_end_offset(record);
	u8 *count = track->stage + record->offset;
	int err = 0;

	if (blocks->piece_count && blocks->to == record->offset) {
		memcpy(count, record->count, CKD_COUNT_SIZE);
		count[0] |= record->overflow ? CKD_OVERFLOW_FLAG : 0;
		err = gather(blocks, track, record->offset, count, CKD_COUNT_SIZE);
	}
	ckd_count(track->path, CKD_BYTES_WRITTEN, end - offset);
	while (offset < end && !err) {
		u64 address;
		int length = ckd_transfer_take(transfer, end - offset, &address);

		if (length <= 0)
			return -EIO;
		err = gather(blocks, track, offset, ckd_pointer(address), length);
		offset += length;
	}
	return err;
}

/* A block is the key and data of its record. A read fills up a short one. */
static int move_record(struct ckd_blocks *blocks, struct ckd_track *track, u32 number, bool write,
		       struct ckd_transfer *transfer)
{
	struct ckd_lengths lengths = ckd_block_lengths(blocks->layout, blocks->size, track->number,
						       number);
	u32 length = lengths.key + lengths.data, rest = blocks->size - length;
	struct ckd_record record;
	u8 id[CKD_COUNT_SIZE];
	int err;

	ckd_make_count(id, track->cchh, number, 0, 0);
	err = ckd_track_find(track, id, &record);
	if (err)
		return err;
	if (record.key_length != lengths.key || record.data_length != lengths.data)
		return CKD_WRONG_LENGTH;
	if (write)
		err = gather_record(blocks, track, &record, transfer);
	else
		err = ckd_track_send(track, ckd_key_offset(&record), length, transfer);
	if (err || likely(!rest))
		return err;
	return write ? drop(transfer, rest) : ckd_send_fill(transfer, CKD_SHORT_BLOCK_FILL, rest);
}

/* A raw track is its slot after the home address, with zeros after the end marker. */
static int read_raw(struct ckd_track *track, u32 from, u32 to, struct ckd_transfer *transfer)
{
	u32 end = CKD_HOME_ADDRESS_SIZE;
	int err = ckd_track_end(track, &end);

	end = clamp(end + CKD_MARKER_SIZE, from, to);
	return err ?: ckd_track_send(track, from, end - from, transfer) ?:
	       ckd_send_fill(transfer, 0, to - end);
}

/* A whole track must parse, and is then a format write. It may be fuller than a real one. */
static int write_raw_track(struct ckd_track *track, struct ckd_transfer *transfer)
{
	u32 offset = CKD_HOME_ADDRESS_SIZE, room = track->geometry->slot_size - offset, length;
	int err = ckd_track_open_stage(track, CKD_WRITES_FORMAT, offset);

	err = err ?: ckd_receive_padded(transfer, track->stage + offset, room);
	err = err ?: drop(transfer, CKD_RAW_TRACK_SIZE - room);
	if (err)
		return err;
	length = ckd_slot_length(track->geometry, track->stage);
	if (!length)
		return CKD_MALFORMED_TRACK;
	ckd_track_staged(track, CKD_WRITES_FORMAT, offset, length - CKD_MARKER_SIZE);
	return 0;
}

/* The page cache may send a track in parts. They cannot be judged, so they go in as they are. */
static int write_raw_part(struct ckd_track *track, u32 from, u32 to, struct ckd_transfer *transfer)
{
	u32 end = clamp(track->geometry->slot_size, from, to);
	int err = 0;

	if (from < end) {
		err = ckd_receive_padded(transfer, track->stage + from, end - from);
		if (from == CKD_HOME_ADDRESS_SIZE) {
			ckd_make_home_address(track->stage, track->cchh);
			from = 0;
		}
		err = err ?: ckd_track_overwrite(track, from, end);
	}
	return err ?: drop(transfer, to - end);
}

static int move_raw(struct ckd_track *track, u32 first, u32 count, bool write,
		    struct ckd_transfer *transfer)
{
	u32 from = CKD_HOME_ADDRESS_SIZE + first * RAW_BLOCK_SIZE;
	u32 to = from + count * RAW_BLOCK_SIZE;

	if (!write)
		return read_raw(track, from, to, transfer);
	if (to - from == CKD_RAW_TRACK_SIZE)
		return write_raw_track(track, transfer);
	return write_raw_part(track, from, to, transfer);
}

int ckd_blocks_move(struct ckd_blocks *blocks, struct ckd_track *track, u32 first, u32 count,
		    bool write, struct ckd_transfer *transfer)
{
	int err = 0;

	if (blocks->layout == CKD_LAYOUT_RAW) {
		track->expected = U8_MAX;
		err = move_raw(track, first, count, write, transfer);
		return ckd_track_commit(track) ?: err;
	}
	track->expected = count;
	for (u32 i = 1; i <= count && !err; i++)
		err = move_record(blocks, track, first + i, write, transfer);
	return write_gathered(blocks, track) ?: err;
}
