// SPDX-License-Identifier: MIT OR GPL-2.0-only
/*
 * Say what is wrong with a track, and make a sound one of what is left.
 *
 * A program may write any count, so a track that parses is taken as it is. On
 * one that does not, any bytes may stand where a count should. There a count is
 * believed only if it goes on from the record before it. Where that chain
 * breaks, a search finds the next count that has the right address and leads on.
 */
#include "salvage.h"
#include "slot.h"

struct search {
	const struct ckd_geometry *geometry;
	const u8 *bytes;
	u32 cchh;
};

static u32 address_of(const struct ckd_record *record)
{
	return get_unaligned_be32(record->count);
}

static u8 number_of(const struct ckd_record *record)
{
	return record->count[4];
}

static bool is_hole(const struct ckd_record *record)
{
	return ckd_all_zero(record->count, CKD_COUNT_SIZE);
}

/*
 * Zeros parse as records without key or data, so a hole can lead to an old end
 * marker. Returns the offset of the count at which the track goes wrong, or 0.
 */
static u32 find_damage(const struct ckd_geometry *geometry, const u8 *slot,
		       struct ckd_record *record)
{
	u32 offset = CKD_HOME_ADDRESS_SIZE;
	enum ckd_found found;

	while ((found = ckd_slot_record(geometry, slot, offset, record)) == CKD_FOUND_RECORD) {
		if (ckd_all_zero(slot + offset, 2 * CKD_COUNT_SIZE))
			return offset;
		offset = ckd_end_offset(record);
	}
	return found == CKD_FOUND_MARKER ? 0 : offset;
}

int ckd_image_check_track(struct ckd_image *image, u32 track, u8 *slot)
{
	const struct ckd_geometry *geometry = &image->geometry;
	int error = ckd_image_read_track(image, track, slot);
	struct ckd_record record;
	u32 offset;

	if (error)
		return error;
	offset = find_damage(geometry, slot, &record);
	if (offset && ckd_all_zero(slot, geometry->slot_size))
		return ckd_image_damaged(image, track, "it holds only zeros");
	if (offset && is_hole(&record))
		return ckd_image_damaged(image, track,
					 "zeros stand at offset %u in place of a count or the end marker",
					 offset);
	if (offset)
		return ckd_image_damaged(image, track,
					 "record %u at offset %u, with key length %u and data length %u, leaves no room for the end marker",
					 number_of(&record), offset, record.key_length,
					 record.data_length);
	if (slot[0] || get_unaligned_be32(slot + 1) != ckd_cchh(geometry, track))
		return ckd_image_damaged(image, track, "its home address is %02x %08x, not 00 %08x",
					 slot[0], get_unaligned_be32(slot + 1),
					 ckd_cchh(geometry, track));
	return 0;
}

/* @last is NULL in the place of record zero. */
static bool goes_on_from(const struct search *search, const struct ckd_record *last,
			 const struct ckd_record *record)
{
	if (is_hole(record) || (!last && !record->data_length))
		return false;
	if (address_of(record) == search->cchh)
		return true;
	if (!last)
		return get_unaligned_be32(record->count + 4) == CKD_R0_DATA_SIZE;
	return address_of(record) == address_of(last) ||
	       (number_of(record) == number_of(last) + 1 &&
		(!record->data_length || record->data_length == last->data_length ||
		 address_of(record) % 16 == search->cchh % 16));
}

static bool leads_on(const struct search *search, const struct ckd_record *record)
{
	struct ckd_record next;

	return ckd_slot_record(search->geometry, search->bytes, ckd_end_offset(record), &next) ==
	       CKD_FOUND_MARKER || goes_on_from(search, record, &next);
}

/* Eight bytes ff and no more: not data, which has longer runs, but where the track ends. */
static bool is_lone_marker(const struct search *search, u32 offset)
{
	const u8 *bytes = search->bytes + offset;

	return !~get_unaligned_be64(bytes) && bytes[-1] != 0xff &&
	       (offset + CKD_MARKER_SIZE == search->geometry->slot_size ||
		bytes[CKD_MARKER_SIZE] != 0xff);
}

/* The offset, from @offset and before @limit, of the end marker or of a record after @last. */
static u32 find_next(const struct search *search, const struct ckd_record *last, u32 offset,
		     u32 limit)
{
	struct ckd_record record;

	for (; offset < limit && offset + CKD_COUNT_SIZE <= search->geometry->slot_size; offset++)
		if (is_lone_marker(search, offset) ||
		    (ckd_slot_record(search->geometry, search->bytes, offset, &record) ==
			     CKD_FOUND_RECORD &&
		     number_of(&record) > number_of(last) &&
		     (address_of(&record) == search->cchh ||
		      address_of(&record) == address_of(last)) &&
		     leads_on(search, &record)))
			return offset;
	return limit;
}

static void keep(const struct search *search, const struct ckd_record *record,
		 struct ckd_slot *slot, struct ckd_salvage *result)
{
	u32 size = ckd_end_offset(record) - record->offset;

	if (ckd_is_record_zero(record))
		slot->end = record->offset;
	if (slot->end + size + CKD_MARKER_SIZE > slot->size) {
		result->dropped += size;
		return;
	}
	for (u32 number = slot->number + 1; result->dropped && number < number_of(record); number++)
		result->lost[number] = true;
	result->lost[number_of(record)] = false;
	result->kept += !ckd_is_record_zero(record);
	memcpy(slot->bytes + slot->end, search->bytes + record->offset, size);
	slot->end += size;
	slot->number = number_of(record);
}

static void drop(const struct search *search, u32 offset, u32 end, struct ckd_salvage *result)
{
	if (end == search->geometry->slot_size)
		while (end > offset && !search->bytes[end - 1])
			end--;
	result->dropped += end - offset;
}

void ckd_salvage(const struct ckd_geometry *geometry, u32 track, const u8 *damaged, u8 *mended,
		 struct ckd_salvage *result)
{
	const struct search search = { geometry, damaged, ckd_cchh(geometry, track) };
	struct ckd_slot slot = ckd_slot_start(geometry, track, mended);
	u32 offset = CKD_HOME_ADDRESS_SIZE, size = geometry->slot_size;
	struct ckd_record record, last;
	bool sound = !find_damage(geometry, damaged, &record);

	*result = (struct ckd_salvage){ };
	ckd_slot_record(geometry, mended, offset, &last);
	while (offset < size) {
		enum ckd_found found = ckd_slot_record(geometry, damaged, offset, &record);
		u32 end = ckd_end_offset(&record), next;
		bool believed =
			sound ||
			goes_on_from(&search, ckd_is_record_zero(&record) ? NULL : &last, &record);

		if (found == CKD_FOUND_MARKER)
			break;
		if (found == CKD_FOUND_RECORD && believed && (sound || leads_on(&search, &record)))
			next = end;
		else	/* If a later record lies within this one, its length is wrong. */
			next = find_next(&search, &last, offset + 1,
					 found == CKD_FOUND_RECORD && believed ? end : size);

		if (found == CKD_FOUND_RECORD && believed && next == end) {
			keep(&search, &record, &slot, result);
			result->doubtful[number_of(&record)] |= !sound &&
								!leads_on(&search, &record);
			last = record;
		} else {
			result->lost[number_of(&record)] |= believed;
			drop(&search, offset, next, result);
		}
		offset = next;
	}
	memset(mended + slot.end, 0, size - slot.end);
	memset(mended + slot.end, 0xff, CKD_MARKER_SIZE);
}
