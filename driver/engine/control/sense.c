// SPDX-License-Identifier: MIT OR GPL-2.0-only
/* Sense data: each reason's bits, in the format of the unit and of the error. */
#include "sense.h"

/* Byte 0. */
#define COMMAND_REJECT		0x80
#define EQUIPMENT_CHECK		0x10
#define DATA_CHECK		0x08
#define INCOMPLETE_DOMAIN	0x01
#define SEEK_CHECK		0x01	/* in six bytes */
/* Byte 1. */
#define PERMANENT_ERROR		0x80
#define INVALID_TRACK_FORMAT	0x40
#define END_OF_CYLINDER		0x20
#define MESSAGE_TO_OPERATOR	0x10
#define INVALID_SEQUENCE	0x10	/* in six bytes */
#define NO_RECORD_FOUND		0x08
#define FILE_PROTECTED		0x04
#define WRITE_INHIBITED		0x02
#define IMPRECISE_ENDING	0x01	/* on the old units: operation incomplete */
/* Byte 2. */
#define ENVIRONMENTAL_DATA	0x10

#define SHORT_SENSE_SIZE	6
#define MESSAGE_SEQUENCE	0x02

/* Byte 7 of the 24-byte format holds a format and a message. */
static const struct {
	u8 byte0, byte1, byte7;
} bits[] = {
	[CKD_INVALID_COMMAND]		= { COMMAND_REJECT, 0, 0x01 },
	[CKD_NOT_POSITIONED]		= { COMMAND_REJECT, 0, 0x02 },
	[CKD_NO_EXTENT]			= { COMMAND_REJECT, 0, 0x02 },
	[CKD_IN_DOMAIN]			= { COMMAND_REJECT, 0, 0x02 },
	[CKD_NEEDS_DOMAIN]		= { COMMAND_REJECT, 0, 0x02 },
	[CKD_NOT_SEARCHED]		= { COMMAND_REJECT, 0, 0x02 },
	[CKD_MASK_ALREADY_SET]		= { COMMAND_REJECT, 0, 0x02 },
	[CKD_BAD_SEQUENCE]		= { COMMAND_REJECT, 0, 0x02 },
	[CKD_MASK_FORBIDS_WRITE]	= { COMMAND_REJECT, 0, 0x02 },
	[CKD_SHORT_PARAMETERS]		= { COMMAND_REJECT, 0, 0x03 },
	[CKD_BAD_PARAMETER]		= { COMMAND_REJECT, 0, 0x04 },
	[CKD_NO_SUCH_TRACK]		= { COMMAND_REJECT, 0, 0x04 },
	[CKD_NOT_AUTHORIZED]		= { COMMAND_REJECT, 0, 0x05 },
	[CKD_NO_SUCH_INTERFACE]		= { COMMAND_REJECT, 0, 0x0f },
	[CKD_WRITE_INHIBITED]		= { COMMAND_REJECT, WRITE_INHIBITED },
	[CKD_RESTRICTED_COMMAND]	= { COMMAND_REJECT, 0, 0x01 },
	[CKD_MASK_FORBIDS_SEEK]		= { 0, FILE_PROTECTED },
	[CKD_OUTSIDE_EXTENT]		= { 0, FILE_PROTECTED },
	[CKD_OUTSIDE_RESTRICTION]	= { 0, FILE_PROTECTED },
	[CKD_NO_RECORD_FOUND]		= { 0, NO_RECORD_FOUND },
	[CKD_END_OF_CYLINDER]		= { 0, END_OF_CYLINDER },
	[CKD_TRACK_FULL]		= { 0, INVALID_TRACK_FORMAT },
	[CKD_WRONG_LENGTH]		= { 0, INVALID_TRACK_FORMAT },
	[CKD_WRONG_LENGTH_CONVERTED]	= { COMMAND_REJECT, INVALID_TRACK_FORMAT },
	[CKD_MALFORMED_TRACK]		= { 0, INVALID_TRACK_FORMAT },
	[CKD_WRONG_SPACING]		= { DATA_CHECK, PERMANENT_ERROR, 0x43 },
	[CKD_INCOMPLETE_DOMAIN]		= { INCOMPLETE_DOMAIN, MESSAGE_TO_OPERATOR },
	[CKD_READ_FAILED]		= { DATA_CHECK, PERMANENT_ERROR, 0x43 },
	[CKD_WRITE_FAILED]		= { EQUIPMENT_CHECK, PERMANENT_ERROR, 0x10 },
	[CKD_FILE_SHRANK]		= { EQUIPMENT_CHECK, PERMANENT_ERROR, 0x10 },
	[CKD_HELD_TOO_LONG]		= { EQUIPMENT_CHECK, 0, 0x10 },
	[CKD_RESET_NOTIFICATION]	= { 0, 0, 0x08 },
	[CKD_LOCK_LOST]			= { EQUIPMENT_CHECK, PERMANENT_ERROR, 0x10 },
};

/* Bytes 2 to 6 say which drive this is and where its arm stands, each type in its own way. */
static void describe_drive(const struct ckd_control *cu, u8 *sense)
{
	const struct ckd_geometry *geometry = ckd_geometry_of(cu);
	u32 cylinder = cu->last_track / geometry->heads, shift = 4;
	u8 drive = ckd_unit_address(cu) & 7;

	switch (geometry->model->type) {
	case 0x2311:
		sense[3] = 0x88;	/* ready and on line */
		fallthrough;
	case 0x2305:
	case 0x2314:
		sense[3] |= sense[1] & END_OF_CYLINDER ? 0x44 : 0x40;
		return;
	case 0x3330:
		sense[4] = (~drive & 7) << 3 | drive;
		shift = geometry->model->id == 0x01 ? 6 : 5;
		break;
	case 0x3340:
		/* Position sensing, and the size of the data module. */
		sense[2] |= 0x80 | geometry->model->id;
		fallthrough;
	case 0x3350:
		sense[4] = 0x80 >> drive;
		shift = 5;
		break;
	case 0x3375:
		shift = 6;
		fallthrough;
	default:
		sense[4] = ckd_unit_address(cu);
	}
	sense[5] = cylinder;
	sense[6] = cylinder >> 8 << shift | cu->last_track % geometry->heads;
	if (geometry->cylinders > 4095)
		put_unaligned_be16(0xffff, sense + 5);
}

/* Six bytes have no room for a message, so a second bit says why a command was rejected. */
static void explain_reject(enum ckd_reason reason, u8 *sense)
{
	if (reason == CKD_NO_SUCH_TRACK)
		sense[0] |= SEEK_CHECK;
	else if (reason == CKD_MASK_FORBIDS_WRITE)
		sense[1] |= FILE_PROTECTED;
	else if (bits[reason].byte7 == MESSAGE_SEQUENCE)
		sense[1] |= INVALID_SEQUENCE;
}

/* The ECKD 32-byte format (SA22-1025, 6-4 to 6-8). */
static void describe_program_error(const struct ckd_control *cu, enum ckd_reason reason, u8 *sense)
{
	sense[2] = 0x1e;
	sense[4] = ckd_unit_address(cu);
	sense[6] = 0x60;	/* byte 4 and bytes 29 to 31 are valid */
	put_unaligned_be16(ckd_subsystem_id(cu), sense + 20);
	sense[26] = 0x4e;
	sense[27] = 0x60;
	if (reason == CKD_INCOMPLETE_DOMAIN) {
		sense[22] = 0x02;
		sense[24] = 0x01;	/* always tell the operator, */
		sense[28] = 0x01;	/* with this message */
	} else {
		put_unaligned_be16(cu->record_length, sense + 17);
		sense[25] = 0x0f;	/* start again with that length (7-7) */
	}
}

/* Recovery starts a new domain with this count (7-5): all that failed, and all not begun. */
static u8 left_in_domain(const struct ckd_control *cu, enum ckd_reason reason)
{
	const struct ckd_domain *domain = &cu->chain.domain;

	if (reason == CKD_OK)
		return 0;
	return (domain->counts_records ? domain->records : domain->left) + cu->chain.deferred +
	       (cu->in_domain && reason != CKD_INCOMPLETE_DOMAIN);
}

/* With CKD_OK, what Sense sends when no error is pending. */
void ckd_make_sense(const struct ckd_control *cu, enum ckd_reason reason, u8 *sense)
{
	u8 size = cu->path.volume->unit->sense_size;
	u32 cchh = ckd_cchh(ckd_geometry_of(cu), cu->last_track);

	memset(sense, 0, CKD_SENSE_SIZE);
	sense[0] = bits[reason].byte0;
	sense[1] = bits[reason].byte1;
	sense[3] = left_in_domain(cu, reason);
	put_unaligned_be16(cchh >> 16, sense + 29);
	sense[31] = cchh;
	if (reason && cu->chain.deferred)
		sense[1] |= IMPRECISE_ENDING;

	if (size == CKD_SENSE_SIZE &&
	    (reason == CKD_INCOMPLETE_DOMAIN || reason == CKD_WRONG_LENGTH_CONVERTED)) {
		describe_program_error(cu, reason, sense);
		return;
	}
	if (reason == CKD_RESET_NOTIFICATION)
		sense[2] = ENVIRONMENTAL_DATA;
	describe_drive(cu, sense);
	if (size == SHORT_SENSE_SIZE)
		explain_reject(reason, sense);
	/* An overflow record was cut short. MVS copies this byte into the CCW that goes on. */
	if (reason && cu->chain.restart) {
		sense[1] |= IMPRECISE_ENDING;
		sense[size == SHORT_SENSE_SIZE ? 5 : 3] = cu->chain.restart;
	}
	sense[7] = bits[reason].byte7;
	if (reason == CKD_NO_SUCH_INTERFACE)
		sense[8] = 0x34;	/* the reason code (4-135) */
	if (sense[0] & DATA_CHECK)
		put_unaligned_be32(cchh, sense + 8);
	sense[27] = 0x80;
	memset(sense + size, 0, CKD_SENSE_SIZE - size);
}
