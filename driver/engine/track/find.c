// SPDX-License-Identifier: MIT OR GPL-2.0-only
/* Find records on the track in hand: by the index where it can, else by a walk. */
#include "find.h"

static __always_inline int parse(struct ckd_track *track, u32 offset, struct ckd_record *record)
{
	u32 length = CKD_COUNT_SIZE;
	u8 joined[CKD_COUNT_SIZE];
	const u8 *count;
	int err = ckd_track_bytes(track, offset, &length, &count);

	if (unlikely(length < CKD_COUNT_SIZE)) {
		err = ckd_track_read(track, offset, joined, CKD_COUNT_SIZE);
		count = joined;
	}
	if (err)
		return err;
	switch (ckd_record_parse(track->geometry, count, offset, record)) {
	case CKD_FOUND_RECORD:
		return 0;
	case CKD_FOUND_MARKER:
		return CKD_END_OF_TRACK;
	default:
		return CKD_MALFORMED_TRACK;
	}
}

/* Whether @record is what @shape says record @number is. */
static bool conforms(const struct ckd_track *track, const struct ckd_record *record, u32 number,
		     struct ckd_shape shape)
{
	return get_unaligned_be32(record->count) == track->cchh && record->count[4] == number &&
	       record->key_length == shape.key_length && record->data_length == shape.data_length;
}

static u32 offset_of(struct ckd_shape shape, u32 number)
{
	return CKD_R1_OFFSET +
	       (number - 1) * (CKD_COUNT_SIZE + shape.key_length + shape.data_length);
}

int ckd_track_check_home_address(struct ckd_track *track)
{
	u8 home_address[CKD_HOME_ADDRESS_SIZE];
	int err = ckd_track_read(track, 0, home_address, sizeof(home_address));

	if (!err && get_unaligned_be32(home_address + 1) != track->cchh)
		return CKD_MALFORMED_TRACK;
	return err;
}

/* Make sure that the whole track parses, and note its shape. */
static int walk(struct ckd_track *track)
{
	const struct ckd_shape standard_r0 = { .data_length = CKD_R0_DATA_SIZE };
	struct ckd_index *index = &track->path->volume->index;
	u32 epoch = READ_ONCE(index->epoch), offset = CKD_HOME_ADDRESS_SIZE;
	struct ckd_shape shape = { };
	struct ckd_record record;
	bool regular = true;
	int err;

	track->surveyed = false;
	ckd_count(track->path, CKD_TRACKS_WALKED, 1);
	err = ckd_track_check_home_address(track);
	for (u32 number = 0; !err; number++) {
		err = parse(track, offset, &record);
		if (err)
			break;
		if (number == 1) {
			shape.key_length = record.key_length;
			shape.data_length = record.data_length;
		}
		regular = regular && conforms(track, &record, number, number ? shape : standard_r0);
		if (regular)
			shape.records = number;
		offset = ckd_end_offset(&record);
	}
	if (err != CKD_END_OF_TRACK) {
		ckd_index_forget(index, track->number);
		return err;
	}
	if (!ckd_hold_revoked(track->path))
		ckd_index_note(index, track->number, shape, epoch);
	track->shape = shape;
	track->surveyed = true;
	return 0;
}

static inline int survey(struct ckd_track *track)
{
	if (likely(track->surveyed))
		return 0;
	track->surveyed = ckd_index_find(&track->path->volume->index, track->number, &track->shape);
	return track->surveyed ? 0 : walk(track);
}

/* @offset is CKD_HOME_ADDRESS_SIZE or the end of a record. May give CKD_END_OF_TRACK. */
int ckd_track_record(struct ckd_track *track, u32 offset, struct ckd_record *record)
{
	int err = survey(track);

	/* The index is never the only witness that this slot holds this track. */
	if (!err && offset == CKD_HOME_ADDRESS_SIZE)
		err = ckd_track_check_home_address(track);
	return err ?: parse(track, offset, record);
}

/* Go straight to a record that the shape describes. CKD_END_OF_TRACK if it does not. */
static __always_inline int jump(struct ckd_track *track, const u8 *id, struct ckd_record *record)
{
	int err;

	if (get_unaligned_be32(id) != track->cchh || !id[4] || id[4] > track->shape.records)
		return CKD_END_OF_TRACK;
	err = parse(track, offset_of(track->shape, id[4]), record);
	if (likely(!err && conforms(track, record, id[4], track->shape)))
		return 0;
	/* Someone has changed the file behind our back. */
	return walk(track) ?: CKD_END_OF_TRACK;
}

/* The first record, from record zero on, whose ID is @id. */
int ckd_track_find(struct ckd_track *track, const u8 *id, struct ckd_record *record)
{
	u32 offset = CKD_HOME_ADDRESS_SIZE;
	int err = survey(track) ?: jump(track, id, record);

	if (err != CKD_END_OF_TRACK)
		return err;
	for (err = ckd_track_record(track, offset, record); !err;
	     err = parse(track, offset, record)) {
		if (memcmp(record->count, id, CKD_ID_SIZE) == 0)
			return 0;
		offset = ckd_end_offset(record);
	}
	return err == CKD_END_OF_TRACK ? CKD_NO_RECORD_FOUND : err;
}

/* Move @record forward to the one whose ID is @id, if the index shows the way. */
int ckd_track_skip_to(struct ckd_track *track, const u8 *id, struct ckd_record *record)
{
	struct ckd_record wanted;
	int err = jump(track, id, &wanted);

	if (!err && wanted.offset > record->offset)
		*record = wanted;
	return err == CKD_END_OF_TRACK ? 0 : err;
}

/* The space for user records that all before @offset take. */
int ckd_track_space(struct ckd_track *track, u32 offset, u32 *used)
{
	struct ckd_record record;

	*used = 0;
	for (u32 at = CKD_HOME_ADDRESS_SIZE; at < offset; at = ckd_end_offset(&record)) {
		int err = ckd_track_record(track, at, &record);

		if (err)
			return err == CKD_END_OF_TRACK ? CKD_MALFORMED_TRACK : err;
		*used = ckd_space_after(track->geometry, &record, *used);
	}
	return 0;
}

/* Move *@offset, as for ckd_track_record(), on to the end marker. */
int ckd_track_end(struct ckd_track *track, u32 *offset)
{
	struct ckd_record record;
	int err = ckd_track_record(track, *offset, &record);

	for (; !err; err = parse(track, *offset, &record))
		*offset = ckd_end_offset(&record);
	return err == CKD_END_OF_TRACK ? 0 : err;
}
