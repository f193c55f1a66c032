// SPDX-License-Identifier: MIT OR GPL-2.0-only
/* Build a track in memory, and find a record in one. */
#include "slot.h"

struct ckd_slot ckd_slot_start(const struct ckd_geometry *geometry, u32 track, u8 *bytes)
{
	struct ckd_slot slot = {
		.bytes = bytes,
		.size = geometry->slot_size,
		.cchh = ckd_cchh(geometry, track),
		.end = CKD_R1_OFFSET,
	};

	memset(bytes, 0, slot.size);
	ckd_make_home_address(bytes, slot.cchh);
	ckd_make_count(bytes + CKD_HOME_ADDRESS_SIZE, slot.cchh, 0, 0, CKD_R0_DATA_SIZE);
	memset(bytes + slot.end, 0xff, CKD_MARKER_SIZE);
	return slot;
}

u8 *ckd_slot_add(struct ckd_slot *slot, u8 key_length, u16 data_length)
{
	u32 end = slot->end + CKD_COUNT_SIZE + key_length + data_length;
	u8 *count = slot->bytes + slot->end;

	if (end + CKD_MARKER_SIZE > slot->size)
		return NULL;
	ckd_make_count(count, slot->cchh, ++slot->number, key_length, data_length);
	slot->end = end;
	memset(slot->bytes + end, 0xff, CKD_MARKER_SIZE);
	return count + CKD_COUNT_SIZE;
}

bool ckd_slot_format(const struct ckd_geometry *geometry, u32 track, u8 *bytes,
		     enum ckd_layout layout, u32 block_size)
{
	struct ckd_slot slot = ckd_slot_start(geometry, track, bytes);
	u32 blocks = ckd_blocks_per_track(geometry, block_size);

	for (u32 number = 1; number <= blocks; number++) {
		struct ckd_lengths lengths = ckd_block_lengths(layout, block_size, track, number);

		if (!ckd_slot_add(&slot, lengths.key, lengths.data))
			return false;
	}
	return true;
}

bool ckd_slot_find(const struct ckd_geometry *geometry, const u8 *bytes, u8 number,
		   struct ckd_record *record)
{
	for (u32 offset = CKD_HOME_ADDRESS_SIZE;
	     ckd_slot_record(geometry, bytes, offset, record) == CKD_FOUND_RECORD;
	     offset = ckd_end_offset(record))
		if (!ckd_is_record_zero(record) && record->count[4] == number)
			return true;
	return false;
}
