// SPDX-License-Identifier: MIT OR GPL-2.0-only
/* The searches (SA22-1025, 4-79). */
#include "handlers.h"

/*
 * Give status modifier if @field satisfies the search. A short argument is
 * compared with just that many bytes, but leads to no write (4-83).
 */
static int conclude(struct ckd_control *cu, const u8 *field, u32 size, const u8 *argument,
		    int received, u8 lead)
{
	u8 wanted = cu->command->variant;
	int order;

	if (received < 0)
		return received;
	order = memcmp(field, argument, received);
	if (order < 0 || !(wanted & (order ? CKD_IF_HIGH : CKD_IF_EQUAL)))
		return 0;
	cu->status = CKD_STATUS_MODIFIER;
	if (wanted == CKD_IF_EQUAL && received == size)
		cu->chain.lead = lead;
	return 0;
}

/* The home address is never read, so that a damaged track can be written afresh. */
int ckd_search_home_address(struct ckd_control *cu)
{
	u8 cchh[4], argument[sizeof(cchh)];
	int err = ckd_to_home_address(cu);

	if (err)
		return err;
	put_unaligned_be32(cu->track.cchh, cchh);
	return conclude(cu, cchh, sizeof(cchh), argument,
			ckd_receive(cu->transfer, argument, sizeof(argument)), CKD_LEAD_HOME_EQUAL);
}

int ckd_search_id(struct ckd_control *cu)
{
	struct ckd_record *record = &cu->chain.record;
	int received, err = ckd_next_count(cu, true);
	u8 argument[CKD_ID_SIZE];

	if (err)
		return err;
	received = ckd_receive(cu->transfer, argument, sizeof(argument));
	/* Spare a loop the turns that the index knows to be in vain. */
	if (cu->transfer->repeats && cu->command->variant == CKD_IF_EQUAL &&
	    received == CKD_ID_SIZE)
		err = ckd_track_skip_to(&cu->track, argument, record);
	return err ?: conclude(cu, record->count, CKD_ID_SIZE, argument, received,
			       CKD_LEAD_ID_EQUAL | CKD_LEAD_FORMAT);
}

/* A record without a key satisfies no search. */
int ckd_search_key(struct ckd_control *cu)
{
	const struct ckd_record *record = &cu->chain.record;
	int err = ckd_to_area(cu, CKD_FROM_KEY);
	u8 key[U8_MAX], argument[U8_MAX];

	err = err ?: ckd_track_read(&cu->track, ckd_key_offset(record), key, record->key_length);
	if (err)
		return err;
	cu->chain.orientation = CKD_AT_KEY;
	if (!record->key_length)
		return 0;
	return conclude(cu, key, record->key_length, argument,
			ckd_receive(cu->transfer, argument, record->key_length),
			CKD_LEAD_KEY_EQUAL | CKD_LEAD_FORMAT);
}
