// SPDX-License-Identifier: MIT OR GPL-2.0-only
/* The reads (SA22-1025, 4-62 to 4-72). */
#include "handlers.h"

#define READ_DATA		0x06

/* Send one record of this track, from its area @from on. */
static inline int send_areas(struct ckd_control *cu, const struct ckd_record *record, u8 from)
{
	u32 offset = from == CKD_FROM_DATA ? ckd_data_offset(record) : ckd_key_offset(record);
	int err = 0;

	if (from == CKD_FROM_COUNT)
		err = ckd_send(cu->transfer, record->count, CKD_COUNT_SIZE);
	return err ?: ckd_track_send(&cu->track, offset, ckd_end_offset(record) - offset,
				     cu->transfer);
}

/* Send the record oriented to, with all its overflow segments. */
static __always_inline int send_record(struct ckd_control *cu)
{
	struct ckd_chain *chain = &cu->chain;
	int err = send_areas(cu, &chain->record, cu->command->variant);

	while (unlikely(chain->record.overflow) && !err)
		err = ckd_next_segment(cu, READ_DATA) ?:
		      send_areas(cu, &chain->record, CKD_FROM_DATA);
	if (err)
		return err;
	chain->orientation = CKD_AT_DATA;
	if (!chain->record.data_length)		/* an end-of-file record (4-68) */
		cu->status = CKD_UNIT_EXCEPTION;
	return 0;
}

/* Read Data, Read Key and Data, and Read Count, Key and Data. */
int ckd_read_record(struct ckd_control *cu)
{
	ckd_pass_lead_on(cu);
	return ckd_to_area(cu, cu->command->variant) ?: send_record(cu);
}

int ckd_read_record_zero(struct ckd_control *cu)
{
	struct ckd_chain *chain = &cu->chain;
	int err = 0;

	/* A Read Data domain takes it under any orientation (4-23, 4-63). */
	if (cu->in_domain && chain->domain.operation == CKD_OP_READ &&
	    chain->domain.orientation > CKD_AT_HOME_ADDRESS)
		return CKD_IN_DOMAIN;
	/* Away from the home address, the multitrack form always moves on (4-63). */
	if (chain->orientation != CKD_AT_HOME_ADDRESS && (cu->command->flags & CKD_MULTITRACK))
		err = ckd_next_track(cu);
	if (err)
		return err;
	chain->orientation = CKD_AT_HOME_ADDRESS;
	return ckd_to_record_zero(cu) ?:
	       ckd_at_surface_test(cu) ? ckd_send_surface_test(cu) : send_record(cu);
}

int ckd_read_count(struct ckd_control *cu)
{
	return ckd_next_count(cu, false) ?:
	       ckd_send(cu->transfer, cu->chain.record.count, CKD_COUNT_SIZE);
}

/* Send each record from the next one to the end of the track, and orient to index. */
static int send_rest_of_track(struct ckd_control *cu, bool with_record_zero)
{
	u32 offset = ckd_next_offset(&cu->chain);
	struct ckd_record record;
	int err;

	cu->track.expected = U8_MAX;
	for (err = ckd_track_record(&cu->track, offset, &record); !err;
	     err = err ?: ckd_track_record(&cu->track, offset, &record)) {
		if (with_record_zero || !ckd_is_record_zero(&record))
			err = send_areas(cu, &record, CKD_FROM_COUNT);
		offset = ckd_end_offset(&record);
	}
	if (err != CKD_END_OF_TRACK)
		return err;
	cu->chain.orientation = CKD_AT_INDEX;
	return with_record_zero && offset == CKD_HOME_ADDRESS_SIZE ? CKD_NO_RECORD_FOUND : 0;
}

/* It never wraps, and passes an end-of-file record without unit exception (4-71). */
int ckd_read_multiple(struct ckd_control *cu)
{
	return ckd_reach(cu) ?: send_rest_of_track(cu, false);
}

int ckd_read_track(struct ckd_control *cu)
{
	return ckd_next_track_of_domain(cu) ?: send_rest_of_track(cu, true) ?:
	       ckd_send_fill(cu->transfer, 0xff, CKD_MARKER_SIZE);
}

/*
 * The data areas of a track, end to end. A transfer length factor gives the
 * number of bytes for the domain's last track, which is how Linux uses it.
 */
int ckd_read_track_data(struct ckd_control *cu)
{
	struct ckd_chain *chain = &cu->chain;
	const struct ckd_record *record = &chain->record;
	u32 left = chain->domain.has_length && !chain->domain.left ? chain->domain.length : U32_MAX;
	int err = ckd_first_data_area(cu);

	for (; !err; err = ckd_next_data_area(cu)) {
		u32 length = min_t(u32, record->data_length, left);

		chain->orientation = CKD_AT_DATA;
		if (!length)
			cu->status = CKD_UNIT_EXCEPTION;
		err = ckd_track_send(&cu->track, ckd_data_offset(record), length, cu->transfer);
		left -= length;
		if (err || !length || !left)
			break;
	}
	return err == CKD_END_OF_TRACK ? 0 : err;
}
