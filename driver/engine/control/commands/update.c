// SPDX-License-Identifier: MIT OR GPL-2.0-only
/* The update writes, which change keys and data but no length (SA22-1025, 4-91 to 4-102). */
#include "handlers.h"

#define WRITE_DATA		0x05

static u32 first_offset(const struct ckd_record *record, u8 from)
{
	return from == CKD_FROM_KEY ? ckd_key_offset(record) : ckd_data_offset(record);
}

static int update(struct ckd_control *cu, u8 from)
{
	const struct ckd_record *record = &cu->chain.record;
	u32 offset = first_offset(record, from);

	cu->chain.orientation = CKD_AT_DATA;
	return ckd_track_update(&cu->track, offset, ckd_end_offset(record) - offset, cu->transfer);
}

/* In a domain a record must have the length that was announced (4-97). */
static int check_length(struct ckd_control *cu, u8 from)
{
	const struct ckd_chain *chain = &cu->chain;
	u32 length = ckd_end_offset(&chain->record) - first_offset(&chain->record, from);

	if (!cu->in_domain || length == chain->domain.length)
		return 0;
	if (!(chain->attributes & CKD_CONVERSION))
		return CKD_WRONG_LENGTH;
	cu->record_length = length;
	return chain->record.data_length ? CKD_WRONG_LENGTH_CONVERTED : 0;
}

/* Write Data, Write Key and Data, and their Write Update forms. */
int ckd_update_record(struct ckd_control *cu)
{
	struct ckd_chain *chain = &cu->chain;
	u8 from = cu->command->variant;
	int err;

	if (cu->in_domain && chain->domain.operation == CKD_OP_WRITE_TRACK)
		return ckd_write_record_zero_data(cu);
	err = ckd_to_area(cu, from) ?: check_length(cu, from);
	if (err)
		return err;
	if (!chain->record.data_length) {
		chain->orientation = CKD_AT_DATA;
		cu->status = CKD_UNIT_EXCEPTION;
		return 0;
	}
	ckd_pass_lead_on(cu);
	err = update(cu, from);
	while (unlikely(chain->record.overflow) && !err)
		err = ckd_next_segment(cu, WRITE_DATA) ?: update(cu, CKD_FROM_DATA);
	return err;
}

/* The data areas of a track, end to end. Records that the count does not reach stay. */
int ckd_write_track_data(struct ckd_control *cu)
{
	const struct ckd_domain *domain = &cu->chain.domain;
	int err = ckd_first_data_area(cu);

	while (!err) {
		int more;

		if (cu->chain.record.data_length != domain->length)
			return CKD_WRONG_LENGTH;
		err = update(cu, CKD_FROM_DATA) ?: ckd_next_data_area(cu);
		if (err)
			break;
		more = ckd_transfer_more(cu->transfer, domain->length);
		if (more <= 0) {
			/* Linux's operation may end within a track; that of the manual may not. */
			cu->transfer->truncated |= domain->operation == CKD_OP_UPDATE_TRACKSET;
			return more;
		}
	}
	return err == CKD_END_OF_TRACK ? 0 : err;
}
