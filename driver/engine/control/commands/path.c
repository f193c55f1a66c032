// SPDX-License-Identifier: MIT OR GPL-2.0-only
/* Sense, and the commands for reservation and path groups (SA22-1025, 4-118 to 4-126). */
#include "engine/control/sense.h"
#include "handlers.h"

#define GROUP_SIZE		(1 + CKD_GROUP_ID_SIZE)
#define ALLEGIANCE_SIZE		32

/* Set Path Group ID's function byte. */
#define MULTIPATH		0x80
#define FUNCTION(byte)		((byte) >> 5 & 3)
#define FUNCTION_RESERVED	0x1f

/* Reading the sense ends contingent allegiance. */
int ckd_sense(struct ckd_control *cu)
{
	if (!cu->reason)
		ckd_make_sense(cu, CKD_OK, cu->sense);
	ckd_drop_sense(cu);
	return ckd_send(cu->transfer, cu->sense, cu->path.volume->unit->sense_size);
}

int ckd_device_reserve(struct ckd_control *cu)
{
	return ckd_reserve(&cu->path, ckd_patience_of(cu)) ?: ckd_sense(cu);
}

int ckd_device_release(struct ckd_control *cu)
{
	ckd_release(&cu->path);
	return ckd_sense(cu);
}

int ckd_unconditional_reserve(struct ckd_control *cu)
{
	return ckd_reserve_unconditionally(&cu->path, ckd_patience_of(cu)) ?: ckd_sense(cu);
}

/* It ends another path's contingent allegiance, and only reports a reservation. */
int ckd_reset_allegiance(struct ckd_control *cu)
{
	u8 bytes[ALLEGIANCE_SIZE] = { 0x80, 0x20 };

	ckd_end_allegiance(&cu->path, true);
	if (ckd_reserved(&cu->path) != CKD_NOT_RESERVED)
		bytes[0] |= 0x10;
	memcpy(bytes + 5, cu->path.group_id, CKD_GROUP_ID_SIZE);
	return ckd_send(cu->transfer, bytes, sizeof(bytes));
}

/* A new ID replaces the old, because an emulator's reset may never reach the path. */
int ckd_set_path_group(struct ckd_control *cu)
{
	u8 bytes[GROUP_SIZE];
	int err = ckd_receive_parameters(cu, bytes, sizeof(bytes));

	if (err)
		return err;
	if (FUNCTION(bytes[0]) > CKD_RESIGN || (bytes[0] & FUNCTION_RESERVED) ||
	    !memchr_inv(bytes + 1, 0, CKD_GROUP_ID_SIZE))
		return CKD_BAD_PARAMETER;
	ckd_set_group(&cu->path, FUNCTION(bytes[0]), bytes + 1);
	/* The internal disk has single-path mode only. */
	cu->multipath = (bytes[0] & MULTIPATH) && (cu->features & CKD_CLASSIC);
	cu->chain.only_next = CKD_NOTHING_FOLLOWS;
	return 0;
}

int ckd_sense_path_group(struct ckd_control *cu)
{
	static const u8 grouping_bits[] = { [CKD_UNGROUPED] = 0x80, [CKD_GROUPED] = 0xc0 };
	static const u8 reserved_bits[] = {
		[CKD_RESERVED_ELSEWHERE] = 0x20, [CKD_RESERVED_HERE] = 0x30,
	};
	enum ckd_grouping grouping = READ_ONCE(cu->path.grouping);
	u8 bytes[GROUP_SIZE];

	bytes[0] = grouping_bits[grouping] | reserved_bits[ckd_reserved(&cu->path)];
	if (grouping == CKD_GROUPED && cu->multipath)
		bytes[0] |= 0x08;
	memcpy(bytes + 1, cu->path.group_id, CKD_GROUP_ID_SIZE);
	return ckd_send(cu->transfer, bytes, sizeof(bytes));
}
