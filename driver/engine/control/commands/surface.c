// SPDX-License-Identifier: MIT OR GPL-2.0-only
/*
 * Surface analysis: a record zero that fills the real track with a test pattern.
 *
 * On some types that is longer than an image's slot. As the pattern repeats, the
 * track is given fewer repeats of it, and the path remembers how many are missing.
 */
#include "handlers.h"

/* Any pattern of 1 to 6, 8, 10 or 12 bytes repeats after so many. */
#define PERIOD		120

static u32 missing_of(const struct ckd_control *cu, u32 length)
{
	u32 room = ckd_geometry_of(cu)->slot_size - CKD_HOME_ADDRESS_SIZE - CKD_COUNT_SIZE -
		   CKD_MARKER_SIZE;

	return length > room ? roundup(length - room, PERIOD) : 0;
}

bool ckd_is_surface_test(const struct ckd_control *cu, const u8 *count)
{
	u32 length = get_unaligned_be16(count + 6), missing = missing_of(cu, length);

	return missing && 2 * missing <= length && !count[5] &&
	       ckd_record_zero_fits(ckd_geometry_of(cu), 0, length);
}

/* Data that does not repeat could not be given back, so for that the track is full. */
int ckd_write_surface_test(struct ckd_control *cu, const u8 *count)
{
	u32 length = get_unaligned_be16(count + 6), missing = missing_of(cu, length);
	u8 *stage = cu->track.stage + CKD_HOME_ADDRESS_SIZE, piece[PERIOD];
	u32 kept = length - missing;
	int err = ckd_track_open_stage(&cu->track, CKD_WRITES_FORMAT, CKD_HOME_ADDRESS_SIZE);

	err = err ?: ckd_receive_padded(cu->transfer, stage + CKD_COUNT_SIZE, kept);
	for (u32 at = kept - missing; at < kept && !err; at += PERIOD) {
		err = ckd_receive_padded(cu->transfer, piece, PERIOD);
		if (!err && memcmp(piece, stage + CKD_COUNT_SIZE + at, PERIOD) != 0)
			err = CKD_TRACK_FULL;
	}
	if (err)
		return err;
	ckd_make_count(stage, get_unaligned_be32(count), count[4], 0, kept);
	ckd_slot_record(ckd_geometry_of(cu), cu->track.stage, CKD_HOME_ADDRESS_SIZE,
			&cu->chain.record);
	ckd_track_staged(&cu->track, CKD_WRITES_FORMAT, CKD_HOME_ADDRESS_SIZE,
			 ckd_end_offset(&cu->chain.record));
	cu->chain.orientation = CKD_AT_DATA;
	cu->chain.lead = CKD_LEAD_FORMAT | CKD_LEAD_FORMATTED;
	cu->surface.track = cu->chain.track;
	cu->surface.length = length;
	return 0;
}

/* Whether the record zero oriented to is this path's last test. */
bool ckd_at_surface_test(const struct ckd_control *cu)
{
	const struct ckd_record *record = &cu->chain.record;
	u32 length = cu->surface.length;

	return length && cu->surface.track == cu->chain.track && !record->key_length &&
	       record->data_length == length - missing_of(cu, length);
}

int ckd_send_surface_test(struct ckd_control *cu)
{
	const struct ckd_record *record = &cu->chain.record;
	u32 missing = missing_of(cu, cu->surface.length);
	u8 count[CKD_COUNT_SIZE];

	ckd_make_count(count, get_unaligned_be32(record->count), record->count[4], 0,
		       cu->surface.length);
	cu->chain.orientation = CKD_AT_DATA;
	return ckd_send(cu->transfer, count, sizeof(count)) ?:
	       ckd_track_send(&cu->track, ckd_data_offset(record), record->data_length,
			      cu->transfer) ?:
	       ckd_track_send(&cu->track, ckd_end_offset(record) - missing, missing, cu->transfer);
}
