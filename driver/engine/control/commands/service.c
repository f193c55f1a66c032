// SPDX-License-Identifier: MIT OR GPL-2.0-only
/* The commands that tune or service a real unit. A file needs neither, so they only check. */
#include "handlers.h"

#define DRUM_LOG_SIZE		128
#define DATA_CHECKS_SIZE	1024
#define MESSAGE_ID_SIZE		4
#define LOCATE_DATA_CHECKS	0x01
#define MAINTENANCE_RESERVE	0x10
#define MAINTENANCE_QUERY	0x12

/* Set Subsystem Mode's two bytes, as one number. */
#define MESSAGE_WANTED		0x0100
#define MODE_RESERVED		0x0207

/* It takes one request at most. */
int ckd_set_subsystem_mode(struct ckd_control *cu)
{
	/* Cache, cache fast write, nonvolatile storage and record cache, with their values. */
	static const struct { u8 shift, mask, valid; } requests[] = {
		{ 13, 7, 0x3f }, { 10, 7, 0x19 }, { 5, 7, 0x3f }, { 3, 3, 0x07 },
	};
	u32 mode, asked = 0;
	u8 bytes[2];
	int err = ckd_receive_parameters(cu, bytes, sizeof(bytes));

	if (err)
		return err;
	mode = get_unaligned_be16(bytes);
	for (size_t i = 0; i < ARRAY_SIZE(requests); i++) {
		u32 value = mode >> requests[i].shift & requests[i].mask;

		if (!(requests[i].valid & BIT(value)))
			return CKD_BAD_PARAMETER;
		asked += !!value;
	}
	if (asked > 1 || (mode & MODE_RESERVED))
		return CKD_BAD_PARAMETER;
	cu->chain.only_next = mode & MESSAGE_WANTED ? CKD_READ_MESSAGE_ID : CKD_NOTHING_FOLLOWS;
	return 0;
}

/* All ones: the request is done, and no message will come. */
int ckd_read_message_id(struct ckd_control *cu)
{
	u8 previous = cu->chain.previous;

	if (previous != CKD_SET_SUBSYSTEM_MODE && previous != CKD_SUBSYSTEM_FUNCTION &&
	    previous != CKD_DEFINE_OPERATION)
		return CKD_BAD_SEQUENCE;
	cu->chain.only_next = CKD_NOTHING_FOLLOWS;
	return ckd_send_fill(cu->transfer, 0xff, MESSAGE_ID_SIZE);
}

/* ICKDSF looks for data checks, and asks for, begins and ends media maintenance. */
int ckd_diagnostic_control(struct ckd_control *cu)
{
	u8 bytes[4];
	int err = ckd_receive_parameters(cu, bytes, sizeof(bytes));

	if (err)
		return err;
	if ((bytes[0] < MAINTENANCE_RESERVE || bytes[0] > MAINTENANCE_QUERY) &&
	    bytes[0] != LOCATE_DATA_CHECKS)
		return CKD_BAD_PARAMETER;
	if (bytes[2] || bytes[3])
		return CKD_BAD_PARAMETER;
	if (!CKD_MASK_AUTHORIZATION(cu->chain.mask))
		return CKD_NOT_AUTHORIZED;
	if (bytes[0] == LOCATE_DATA_CHECKS)
		cu->chain.seen |= CKD_SEEN_LOCATE_CHECKS;
	return 0;
}

/* The data checks that the reads since have met. A file has none, and ICKDSF takes zeros so. */
int ckd_diagnostic_sense(struct ckd_control *cu)
{
	if (!(cu->chain.seen & CKD_SEEN_LOCATE_CHECKS))
		return CKD_BAD_SEQUENCE;
	return ckd_send_fill(cu->transfer, 0, DATA_CHECKS_SIZE);
}

/* The log counts seeks and corrected errors, of which a file has none. */
int ckd_read_buffered_log(struct ckd_control *cu)
{
	return ckd_send_fill(cu->transfer, 0, cu->path.volume->unit->sense_size);
}

int ckd_read_drum_log(struct ckd_control *cu)
{
	return ckd_send_fill(cu->transfer, 0, DRUM_LOG_SIZE);
}

int ckd_vary_sensing(struct ckd_control *cu)
{
	return min(ckd_receive(cu->transfer, NULL, 1), 0);
}
