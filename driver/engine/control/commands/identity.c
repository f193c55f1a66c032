// SPDX-License-Identifier: MIT OR GPL-2.0-only
/* The commands by which a system learns what the unit and the device are. */
#include "handlers.h"

#define CHARACTERISTICS_SIZE	64
#define DESCRIPTOR_SIZE		32
#define CONFIGURATION_SIZE	256

/* RDC's 16-bit number of cylinders when the real one is in bytes 60 to 63. */
#define MANY_CYLINDERS		0xfffe
#define MAX_SHORT_CYLINDERS	65520

/* Bytes 0 to 5 of the characteristics, and 1 to 6 of Sense ID (SA22-1025, 4-54). */
static void put_types(const struct ckd_control *cu, u8 *bytes)
{
	const struct ckd_volume *volume = cu->path.volume;

	put_unaligned_be16(volume->unit->type, bytes);
	bytes[2] = volume->unit->model;
	put_unaligned_be16(volume->geometry.model->type, bytes + 3);
	bytes[5] = volume->geometry.model->id;
}

int ckd_sense_id(struct ckd_control *cu)
{
	u8 bytes[] = {
		0xff, [8] =
		0x40, 0xfa, 0x01, 0x00,		/* Read Configuration Data, 256 bytes */
		0x41, 0x27, 0x00, 0x04,		/* set the interface identifier, 4 bytes */
		0x42, 0x3e, 0x00, 0x00,		/* read the node identifier */
	};

	bytes[19] = cu->features & CKD_LATER_3990 ? CKD_LATER_NODE_SIZE : CKD_NODE_SIZE;
	put_types(cu, bytes + 1);
	return ckd_send(cu->transfer, bytes, cu->features & CKD_SUBSYSTEM ? sizeof(bytes) : 7);
}

/* Bytes 6 to 9 (4-57). A bit is set only if the unit has what it announces. */
static u32 facilities(const struct ckd_control *cu)
{
	u32 bits = 0xd0000000;		/* error correction, Read Tracks, Read */

	if (cu->features & CKD_SUBSYSTEM)
		bits |= 0x08000036;	/* order 1D, caching, fast write, Reset Allegiance */
	if (READ_ONCE(cu->path.characteristics_set))
		bits |= 0x04000000;
	if (cu->features & CKD_PREFIX)
		bits |= 0x02000000;
	if (cu->features & CKD_EXTENDED)
		bits |= 0x00800e00;	/* three trackset operations, Read Track Data */
	if (cu->features & CKD_LATER_3990)
		bits |= 0x00001080;	/* striping, cache fast write */
	if ((cu->features & CKD_SUBSYSTEM) && ckd_geometry_of(cu)->model->type == 0x3380)
		bits |= 0x00000001;	/* sense in the compatibility format */
	return bits;
}

static void put_track_format(const struct ckd_track_format *track, u8 *bytes)
{
	put_unaligned_be16(track->heads, bytes + 14);
	bytes[16] = track->sectors;
	put_unaligned_be16(track->length, bytes + 18);
	put_unaligned_be16(track->home_length, bytes + 20);
	bytes[22] = track->formula;
	bytes[23] = track->f[1];
	if (track->formula == CKD_FORMULA_1) {
		put_unaligned_be16(track->f[2], bytes + 24);
		put_unaligned_be16(track->f[3], bytes + 26);
	} else {
		for (int i = 2; i <= 5; i++)
			bytes[22 + i] = track->f[i];
	}
	put_unaligned_be16(track->max_r0, bytes + 44);
	for (int i = 6; i <= 8; i++)
		bytes[42 + i] = track->f[i];
}

int ckd_read_characteristics(struct ckd_control *cu)
{
	const struct ckd_geometry *geometry = ckd_geometry_of(cu);
	u32 primary = geometry->primary_cylinders;
	u8 bytes[CHARACTERISTICS_SIZE] = { };

	put_types(cu, bytes);
	put_unaligned_be32(facilities(cu), bytes + 6);
	bytes[10] = 0x20;		/* the class of disks */
	bytes[11] = geometry->model->type_code;
	put_unaligned_be16(primary, bytes + 12);
	put_track_format(geometry->model->track, bytes);
	if (geometry->cylinders > primary) {
		put_unaligned_be16(primary, bytes + 28);
		put_unaligned_be16((geometry->cylinders - primary) * geometry->heads, bytes + 30);
	}
	bytes[40] = geometry->model->type_code;
	bytes[41] = geometry->model->type_code;
	bytes[42] = cu->path.volume->unit->code;
	if (cu->features & CKD_EXTENDED) {
		bytes[43] = 2;		/* the longest map of a trackset */
		bytes[47] = 1;		/* tracks in the set of Read Any and Write Any */
	}
	if (cu->features & CKD_SUBSYSTEM) {
		bytes[56] = cu->path.volume->unit->real_code;
		bytes[57] = 0x3b;	/* the real drive (6-6) */
	}
	if (cu->features & CKD_LATER_3990) {
		/* Limits of a buffer. Without them SMS makes no extended-format data sets. */
		bytes[51] = 0x0f;
		put_unaligned_be16(0x007f, bytes + 52);
	}
	if (cu->rules & CKD_WIDE_CYLINDERS)
		put_unaligned_be32(primary, bytes + 60);
	if (primary > MAX_SHORT_CYLINDERS && geometry->model->type == 0x3390) {
		put_unaligned_be16(MANY_CYLINDERS, bytes + 12);
		put_unaligned_be32(primary, bytes + 60);
	}
	cu->chain.orientation = CKD_UNORIENTED;
	return ckd_send(cu->transfer, bytes, sizeof(bytes));
}

/* Blanks, digits and capital letters. */
static void put_ebcdic(u8 *bytes, const char *text)
{
	for (; *text; text++, bytes++) {
		if (*text == ' ')
			*bytes = 0x40;
		else if (*text <= '9')
			*bytes = 0xf0 + *text - '0';
		else
			*bytes = 0xc1 + *text - 'A' + (*text > 'I' ? 7 : 0) + (*text > 'R' ? 8 : 0);
	}
}

/* Bytes 0 to 29 of a node element descriptor. All of a subsystem share a serial number. */
static void put_element(const struct ckd_control *cu, u8 *bytes, u32 head, u16 type, u8 model)
{
	char text[27];

	put_unaligned_be32(head, bytes);
	snprintf(text, sizeof(text), "  %04X%03XIBM0000000000%04X", type, model,
		 ckd_subsystem_id(cu));
	put_ebcdic(bytes + 4, text);
}

/* Descriptors of the device, its string, the unit and the subsystem; then a qualifier. */
int ckd_read_configuration(struct ckd_control *cu)
{
	const struct ckd_model *model = ckd_geometry_of(cu)->model;
	const struct ckd_unit *unit = cu->path.volume->unit;
	u8 bytes[CONFIGURATION_SIZE] = { };
	u8 *qualifier = bytes + CONFIGURATION_SIZE - DESCRIPTOR_SIZE;

	put_element(cu, bytes, 0xdc010100, model->type, model->id);
	bytes[30] = ckd_subsystem_number(cu);
	bytes[31] = ckd_unit_address(cu);
	put_element(cu, bytes + 32, 0xd4020000, model->type, model->id);
	put_element(cu, bytes + 64, 0xd0000000, unit->type, unit->model);
	put_element(cu, bytes + 96, 0xf0000001, unit->type, unit->model);

	qualifier[0] = 0x80;
	qualifier[6] = 30;		/* seconds before an interruption counts as missing */
	put_unaligned_be16(ckd_subsystem_id(cu), qualifier + 8);
	qualifier[10] = 0x80;		/* the path */
	memset(qualifier + 11, ckd_unit_address(cu), 3);
	qualifier[17] = 0x40;		/* ESCON */
	qualifier[18] = 0x80;
	qualifier[19] = ckd_unit_address(cu);
	return ckd_send(cu->transfer, bytes, sizeof(bytes));
}

/* The 32 bytes that follow Set Interface Identifier (4-142). @descriptor is zeroed. */
void ckd_describe_node(const struct ckd_control *cu, u8 *descriptor)
{
	const struct ckd_unit *unit = cu->path.volume->unit;

	put_element(cu, descriptor, 0x00000100, unit->type, unit->model);
	if (!(cu->features & CKD_LATER_3990)) {
		descriptor[0] = 0x02;	/* inside a processor complex */
		put_ebcdic(descriptor + 4, "  IDSK002");
		put_ebcdic(descriptor + 18, "7060");
		descriptor[30] = 0x80;
	}
}
