// SPDX-License-Identifier: MIT OR GPL-2.0-only
/* The format writes, each of which erases the rest of its track (SA22-1025, 4-84 to 4-99). */
#include "engine/track/capacity.h"
#include "handlers.h"

/* Whether a record at @offset fits the real track, and also the image's slot. */
static int check_fit(const struct ckd_control *cu, const u8 *count, u32 offset, u32 used)
{
	const struct ckd_geometry *geometry = ckd_geometry_of(cu);
	struct ckd_volume *volume = cu->path.volume;
	struct ckd_record record;
	enum ckd_found found = ckd_record_parse(geometry, count, offset, &record);

	if (found == CKD_FOUND_MARKER)
		return CKD_BAD_PARAMETER;
	if (found == CKD_FOUND_DAMAGE)
		return CKD_TRACK_FULL;
	if (((cu->flags | volume->flags) & CKD_CAPACITY_IMAGE) ||
	    ckd_fits_after(geometry, &record, used))
		return 0;
	if (!xchg(&volume->refusals, CKD_CAPACITY_REFUSED))
		ckd_notice(volume->number,
			   "a write overfilled a real track, and was refused; Hercules would take it, and so does --capacity image");
	return CKD_TRACK_FULL;
}

static void staged(struct ckd_control *cu, u32 from, u32 to)
{
	ckd_track_staged(&cu->track, CKD_WRITES_FORMAT, from, to);
	cu->chain.lead |= CKD_LEAD_FORMATTED;
}

int ckd_end_track_at(struct ckd_control *cu, u32 offset)
{
	int err = ckd_track_open_stage(&cu->track, CKD_WRITES_FORMAT, offset);

	if (!err)
		staged(cu, offset, offset);
	return err;
}

/* Write a record with this count at @offset, after user records that take @used. */
static int format(struct ckd_control *cu, const u8 *count, u32 offset, u32 used)
{
	const struct ckd_geometry *geometry = ckd_geometry_of(cu);
	struct ckd_chain *chain = &cu->chain;
	u8 *stage = cu->track.stage + offset;
	struct ckd_record record;
	int err = check_fit(cu, count, offset, used);

	err = err ?: ckd_track_open_stage(&cu->track, CKD_WRITES_FORMAT, offset);
	if (err)
		return err;
	ckd_record_parse(geometry, count, offset, &record);
	memcpy(stage, count, CKD_COUNT_SIZE);
	err = ckd_receive_padded(cu->transfer, stage + CKD_COUNT_SIZE,
				 record.key_length + record.data_length);
	if (err)
		return err;

	chain->record = record;
	chain->orientation = CKD_AT_DATA;
	chain->space = ckd_space_after(geometry, &record, used);
	chain->space_offset = ckd_end_offset(&record);
	chain->lead = CKD_LEAD_FORMAT;
	staged(cu, offset, ckd_end_offset(&record));
	return 0;
}

static int check_record_zero(const struct ckd_control *cu, const u8 *count)
{
	u8 standard[CKD_COUNT_SIZE];

	ckd_make_count(standard, cu->track.cchh, 0, 0, CKD_R0_DATA_SIZE);
	if (!(cu->rules & CKD_ANY_R0) && memcmp(count, standard, sizeof(standard)) != 0)
		return CKD_BAD_PARAMETER;
	return 0;
}

int ckd_write_record_zero(struct ckd_control *cu)
{
	u8 count[CKD_COUNT_SIZE];
	int err;

	if (cu->chain.orientation != CKD_AT_HOME_ADDRESS)
		return CKD_IN_DOMAIN;
	err = ckd_receive_parameters(cu, count, sizeof(count)) ?: check_record_zero(cu, count);
	if (err)
		return err;
	if (ckd_is_surface_test(cu, count))
		return ckd_write_surface_test(cu, count);
	cu->surface.length = 0;
	return format(cu, count, CKD_HOME_ADDRESS_SIZE, 0);
}

/* The Write Data that opens a Write Track domain. Its length is taken as 8 (4-23). */
int ckd_write_record_zero_data(struct ckd_control *cu)
{
	u8 count[CKD_COUNT_SIZE];

	ckd_make_count(count, cu->track.cchh, 0, 0, CKD_R0_DATA_SIZE);
	return format(cu, count, CKD_HOME_ADDRESS_SIZE, 0);
}

/* Write Count, Key and Data, and Write Special, whose variant is the overflow flag. */
int ckd_write_record(struct ckd_control *cu)
{
	struct ckd_chain *chain = &cu->chain;
	u32 offset = ckd_next_offset(chain), used = chain->space;
	u8 count[CKD_COUNT_SIZE];
	int err;

	if (!ckd_at_record(chain))
		return CKD_IN_DOMAIN;
	err = ckd_receive_padded(cu->transfer, count, sizeof(count));
	if (!err && chain->space_offset != offset)
		err = ckd_track_space(&cu->track, offset, &used);
	if (err)
		return err;
	count[0] |= cu->command->variant;
	return format(cu, count, offset, used);
}

int ckd_write_next_track(struct ckd_control *cu)
{
	if (cu->chain.previous != CKD_WRITE_CKD && cu->chain.previous != CKD_WRITE_CKD_NEXT_TRACK)
		return CKD_IN_DOMAIN;
	return ckd_next_track(cu) ?: ckd_to_record_zero(cu) ?: ckd_write_record(cu);
}

/* It takes data as Write Count, Key and Data does, and throws it away (4-90). */
int ckd_erase(struct ckd_control *cu)
{
	u32 offset = ckd_next_offset(&cu->chain);
	u8 count[CKD_COUNT_SIZE];
	int err;

	if (!ckd_at_record(&cu->chain))
		return CKD_IN_DOMAIN;
	err = ckd_receive_padded(cu->transfer, count, sizeof(count));
	err = err ?: ckd_receive(cu->transfer, NULL, count[5] + get_unaligned_be16(count + 6));
	if (err < 0)
		return err;
	cu->chain.orientation = CKD_UNORIENTED;
	return ckd_end_track_at(cu, offset);
}

/* The track is one write: unless its end marker arrives, it stays as it was (4-99). */
int ckd_write_full_track(struct ckd_control *cu)
{
	u32 offset = CKD_HOME_ADDRESS_SIZE, used = 0;
	u8 *stage = cu->track.stage;
	struct ckd_record record;
	int err = ckd_next_track_of_domain(cu);

	err = err ?: ckd_track_open_stage(&cu->track, CKD_WRITES_FORMAT, offset);
	err = err ?: ckd_receive_parameters(cu, stage + offset, CKD_COUNT_SIZE);
	err = err ?: check_record_zero(cu, stage + offset);
	while (!err && get_unaligned_be64(stage + offset) != U64_MAX) {
		err = check_fit(cu, stage + offset, offset, used);
		if (err)
			return err;
		ckd_slot_record(ckd_geometry_of(cu), stage, offset, &record);
		used = ckd_space_after(ckd_geometry_of(cu), &record, used);
		/* Its key and data, and the next count. */
		err = ckd_receive_parameters(cu, stage + ckd_key_offset(&record),
					     ckd_end_offset(&record) - offset);
		offset = ckd_end_offset(&record);
	}
	if (err)
		return err;
	cu->chain.orientation = CKD_UNORIENTED;
	staged(cu, CKD_HOME_ADDRESS_SIZE, offset);
	return 0;
}
