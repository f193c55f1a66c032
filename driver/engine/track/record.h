/* SPDX-License-Identifier: MIT OR GPL-2.0-only */
/* A record's count area, and the one rule for what parses as a track. */
#ifndef CKD_RECORD_H
#define CKD_RECORD_H

#include "engine/volume/geometry.h"

#define CKD_SECTOR_SIZE		512

/**
 * struct ckd_record - one record of a track
 * @offset: of its count area, in the slot
 * @data_length: 0 for an end-of-file record
 * @key_length: 0 if it has no key area
 * @overflow: it goes on in the next track
 * @count: as a channel sees it, without the overflow flag
 */
struct ckd_record {
	u32 offset;
	u16 data_length;
	u8 key_length;
	bool overflow;
	u8 count[CKD_COUNT_SIZE];
};

enum ckd_found {
	CKD_FOUND_RECORD,
	CKD_FOUND_MARKER,
	CKD_FOUND_DAMAGE,	/* a record that leaves no room for the end marker */
};

static inline u32 ckd_key_offset(const struct ckd_record *record)
{
	return record->offset + CKD_COUNT_SIZE;
}

static inline u32 ckd_data_offset(const struct ckd_record *record)
{
	return ckd_key_offset(record) + record->key_length;
}

static inline u32 ckd_end_offset(const struct ckd_record *record)
{
	return ckd_data_offset(record) + record->data_length;
}

/* Record zero is the first record of a track, whatever its number. */
static inline bool ckd_is_record_zero(const struct ckd_record *record)
{
	return record->offset == CKD_HOME_ADDRESS_SIZE;
}

/* How many bytes of a count at @offset lie before the next sector boundary. */
static inline u32 ckd_count_head(u32 offset)
{
	return min_t(u32, CKD_COUNT_SIZE, CKD_SECTOR_SIZE - offset % CKD_SECTOR_SIZE);
}

/*
 * Whether the eight bytes at @offset end the track. A format write replaces a
 * count that lies across two sectors in two steps. If the boundary cuts through
 * its lengths, then the half-way state would not parse, so it counts as the end.
 */
static inline bool ckd_is_marker(const u8 *count, u32 offset)
{
	u64 bytes = get_unaligned_be64(count);
	u32 head = ckd_count_head(offset);

	if (likely(bytes >> 16 != ~0ULL >> 16))
		return false;
	return !~bytes || head == 6 || (head == 7 && count[6] == 0xff);
}

/* Make sense of the eight bytes at @count, which stand at @offset of a slot. */
static inline enum ckd_found ckd_record_parse(const struct ckd_geometry *geometry, const u8 *count,
					      u32 offset, struct ckd_record *record)
{
	u64 bytes = get_unaligned_be64(count);	/* once: the image may change under us */

	put_unaligned_be64(bytes, record->count);
	record->offset = offset;
	record->key_length = bytes >> 16;
	record->data_length = bytes;
	if (ckd_is_marker(record->count, offset))
		return CKD_FOUND_MARKER;
	record->overflow = geometry->overflow && (record->count[0] & CKD_OVERFLOW_FLAG) &&
			   record->count[0] != 0xff;
	if (record->overflow)
		record->count[0] &= ~CKD_OVERFLOW_FLAG;
	if (ckd_end_offset(record) + CKD_MARKER_SIZE > geometry->slot_size)
		return CKD_FOUND_DAMAGE;
	return CKD_FOUND_RECORD;
}

/*
 * Walk a slot in memory: start with CKD_HOME_ADDRESS_SIZE, and go on with
 * ckd_end_offset() for as long as the answer is CKD_FOUND_RECORD.
 */
static inline enum ckd_found ckd_slot_record(const struct ckd_geometry *geometry, const u8 *slot,
					     u32 offset, struct ckd_record *record)
{
	return ckd_record_parse(geometry, slot + offset, offset, record);
}

/* The bytes of a slot through its end marker, or 0 if it does not parse. */
static inline u32 ckd_slot_length(const struct ckd_geometry *geometry, const u8 *slot)
{
	u32 offset = CKD_HOME_ADDRESS_SIZE;
	struct ckd_record record;
	enum ckd_found found;

	while ((found = ckd_slot_record(geometry, slot, offset, &record)) == CKD_FOUND_RECORD)
		offset = ckd_end_offset(&record);
	return found == CKD_FOUND_MARKER ? offset + CKD_MARKER_SIZE : 0;
}

/* The space for user records that is taken after @record. A large record zero takes some. */
static inline u32 ckd_space_after(const struct ckd_geometry *geometry,
				  const struct ckd_record *record, u32 used)
{
	u32 space = ckd_record_space(geometry, record->key_length, record->data_length);

	if (ckd_is_record_zero(record))
		return space - min(space, ckd_record_space(geometry, 0, CKD_R0_DATA_SIZE));
	return used + space;
}

static inline void ckd_make_home_address(u8 *home_address, u32 cchh)
{
	home_address[0] = 0;
	put_unaligned_be32(cchh, home_address + 1);
}

static inline void ckd_make_count(u8 *count, u32 cchh, u8 number, u8 key_length, u16 data_length)
{
	put_unaligned_be32(cchh, count);
	count[4] = number;
	count[5] = key_length;
	put_unaligned_be16(data_length, count + 6);
}

#endif
