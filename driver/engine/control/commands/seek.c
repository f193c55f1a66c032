// SPDX-License-Identifier: MIT OR GPL-2.0-only
/* The seeks, and the other commands that only move the unit's position. */
#include "handlers.h"

#define SEEK_SIZE		6
#define SPACE_COUNT_SIZE	3

/* Seek Head keeps the cylinder and replaces the head (SA22-1025, 4-49). */
static u32 track_of_head(const struct ckd_control *cu, u16 head)
{
	const struct ckd_geometry *geometry = ckd_geometry_of(cu);
	u32 track = cu->chain.track;

	if (ckd_has_long_cylinders(geometry))
		head &= 0xf;
	return head < geometry->heads ? track - track % geometry->heads + head : CKD_NO_TRACK;
}

/* Seek, Seek Cylinder and Seek Head (4-47 to 4-49). */
int ckd_seek(struct ckd_control *cu)
{
	u8 movement = cu->command->variant, bytes[SEEK_SIZE];
	int err = ckd_may_move(cu, movement) ?: ckd_receive_parameters(cu, bytes, sizeof(bytes));
	u32 track;

	if (err)
		return err;
	if (movement == CKD_MOVE_HEAD)
		track = track_of_head(cu, get_unaligned_be16(bytes + 4));
	else
		track = ckd_track_at(ckd_geometry_of(cu), bytes + 2);
	if (bytes[0] || bytes[1] || track == CKD_NO_TRACK)
		return CKD_NO_SUCH_TRACK;
	if ((cu->rules & CKD_CHECKS_HEAD_SEEK) &&
	    ckd_track_at(ckd_geometry_of(cu), bytes + 2) == CKD_NO_TRACK)
		return CKD_NO_SUCH_TRACK;
	return ckd_move_to(cu, track);
}

/* It seeks to track 0, but SA22-1025 does not count it as positioning (3-2, 4-50). */
int ckd_recalibrate(struct ckd_control *cu)
{
	bool positioned = cu->chain.positioned;
	int err;

	if (CKD_MASK_AUTHORIZATION(cu->chain.mask) == CKD_AUTHORIZED_DIAGNOSTIC)
		return CKD_MASK_FORBIDS_SEEK;
	err = ckd_may_move(cu, CKD_MOVE_ANY) ?: ckd_move_to(cu, 0);
	if (!(cu->features & CKD_CLASSIC))
		cu->chain.positioned = positioned;
	return err;
}

/* It guarantees no particular record (4-52), so the next command starts at index. */
int ckd_set_sector(struct ckd_control *cu)
{
	u8 sector;
	int err = ckd_receive_parameters(cu, &sector, 1);

	if (err)
		return err;
	cu->chain.orientation = CKD_UNORIENTED;
	return ckd_sector_valid(cu, sector) ? 0 : CKD_BAD_PARAMETER;
}

/* The sector of the record oriented to; 0 for record zero, and for none. */
int ckd_read_sector(struct ckd_control *cu)
{
	const struct ckd_chain *chain = &cu->chain;
	u8 sector = 0;

	if (ckd_at_record(chain) && !ckd_is_record_zero(&chain->record)) {
		u32 used;
		int err = ckd_track_space(&cu->track, chain->record.offset, &used);

		if (err)
			return err;
		sector = ckd_sector(ckd_geometry_of(cu), used);
	}
	return ckd_send(cu->transfer, &sector, 1);
}

/*
 * Pass the next count area unread, and take its lengths from the channel. It is
 * for rescuing a record whose count is defective, so no write may follow.
 */
int ckd_space_count(struct ckd_control *cu)
{
	struct ckd_chain *chain = &cu->chain;
	u8 lengths[SPACE_COUNT_SIZE];
	int err;

	if (cu->led & CKD_LEAD_FORMATTED)
		return CKD_BAD_SEQUENCE;
	err = ckd_receive_padded(cu->transfer, lengths, sizeof(lengths));
	err = err ?: ckd_next_count(cu, true);
	if (err)
		return err;
	chain->misspaced = memcmp(lengths, chain->record.count + CKD_ID_SIZE, sizeof(lengths)) != 0;
	chain->seen |= CKD_SEEN_SPACE_COUNT;
	return 0;
}

int ckd_no_operation(struct ckd_control *cu)
{
	return 0;
}
