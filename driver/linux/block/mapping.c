// SPDX-License-Identifier: MIT OR GPL-2.0-only
/* What the blocks of /dev/ckdbN are on the volume's tracks. */
#include "engine/track/find.h"
#include "engine/track/layout.h"
#include "mapping.h"

#define RAW_BLOCK_SIZE		4096

int ckd_mapping_init(struct ckd_mapping *mapping, const struct ckd_geometry *geometry,
		    enum ckd_layout layout, u32 size)
{
	if (layout == CKD_LAYOUT_RAW)
		*mapping = (struct ckd_mapping){
			layout,
			RAW_BLOCK_SIZE,
			CKD_RAW_TRACK_SIZE / RAW_BLOCK_SIZE,
			geometry->tracks,
		};
	else	/* Linux on Z leaves the alternate cylinders out. */
		*mapping = (struct ckd_mapping){
			layout, size, ckd_blocks_per_track(geometry, size),
			geometry->primary_cylinders * geometry->heads,
		};
	return mapping->per_track ? 0 : -EINVAL;
}

static int drop(struct ckd_transfer *transfer, u32 length)
{
	return min(ckd_receive(transfer, NULL, length), 0);
}

/* A block is the key and data of its record. A read fills up a short one. */
static int move_record(const struct ckd_mapping *mapping, struct ckd_track *track, u32 number,
		       struct ckd_direct_write *write, struct ckd_transfer *transfer)
{
	struct ckd_lengths lengths =
		ckd_block_lengths(mapping->layout, mapping->size, track->number, number);
	u32 length = lengths.key + lengths.data, rest = mapping->size - length;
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
		err = ckd_direct_update(write, track, &record, transfer);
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

int ckd_mapping_move(const struct ckd_mapping *mapping, struct ckd_track *track, u32 first,
		     u32 count, struct ckd_direct_write *write, struct ckd_transfer *transfer)
{
	int err = 0;

	if (mapping->layout == CKD_LAYOUT_RAW) {
		track->expected = U8_MAX;
		err = move_raw(track, first, count, write, transfer);
		return ckd_track_commit(track) ?: err;
	}
	track->expected = count;
	for (u32 i = 1; i <= count && !err; i++)
		err = move_record(mapping, track, first + i, write, transfer);
	return write ? ckd_direct_commit(write, track) ?: err : err;
}
