/* SPDX-License-Identifier: MIT OR GPL-2.0-only */
/* Device types, their track capacity, and the shape of a plain image. */
#ifndef CKD_GEOMETRY_H
#define CKD_GEOMETRY_H

#include "engine/env.h"

/* A plain image is a header, then one slot for each track. */
#define CKD_HEADER_SIZE		512
#define CKD_MAX_SLOT_SIZE	65536
#define CKD_MAX_CYLINDERS	1182006		/* the largest extended address volume */

/* A slot is a home address, records from record zero on, and an end marker. */
#define CKD_HOME_ADDRESS_SIZE	5
#define CKD_COUNT_SIZE		8
#define CKD_ID_SIZE		5		/* CCHHR, the start of a count */
#define CKD_MARKER_SIZE		8
#define CKD_R0_DATA_SIZE	8
#define CKD_R0_SIZE		(CKD_COUNT_SIZE + CKD_R0_DATA_SIZE)
#define CKD_R1_OFFSET		(CKD_HOME_ADDRESS_SIZE + CKD_R0_SIZE)

/* In a count's first byte: the record goes on in the next track. */
#define CKD_OVERFLOW_FLAG	0x80

enum ckd_formula {
	CKD_FORMULA_GAPS,	/* F1 for each record, F2 for a key */
	CKD_FORMULA_1,		/* formulas 01 and 02 of SA22-1025, 4-58 */
	CKD_FORMULA_2,
	CKD_FORMULA_TOLERANCE,	/* as GAPS, with data stretched by F3 / F4 */
};

/**
 * struct ckd_model - one model of a device type
 * @name: as "3390-3"
 * @alias: another name for it, or NULL
 * @type: as 0x3390
 * @id: the model byte of Sense ID
 * @type_code: byte 11 of the device characteristics
 * @cylinders: primary cylinders
 * @alternates: alternate cylinders
 * @track: what all models with this track share
 */
struct ckd_model {
	const char *name;
	const char *alias;
	u16 type;
	u8 id;
	u8 type_code;
	u16 cylinders;
	u8 alternates;
	const struct ckd_track_format *track;
};

/**
 * struct ckd_track_format - the track of a device type
 * @heads: tracks in a cylinder
 * @sectors: 0 without rotational position sensing
 * @length: space for user records after a standard record zero
 * @home_length: space of the home address and a standard record zero
 * @max_r0: largest data length of record zero
 * @max_r1: largest data length of a user record
 * @formula: how the space of a record is computed
 * @f: its factors F1 to F8, at their own numbers
 * @first_cell: where record 1 starts, for the sector formula; 0 if unknown
 * @sector_cells: cells of F1 bytes in a sector
 * @displacements: bytes of skip displacements that the older units write with a home address
 * @home_unsearched: a home address may be written without a search for the old one
 * @overflow: records may go on in the next track
 * @unit: name of the usual control unit
 */
struct ckd_track_format {
	u8 heads;
	u8 sectors;
	u16 length;
	u16 home_length;
	u16 max_r0;
	u16 max_r1;
	enum ckd_formula formula;
	u16 f[9];
	u8 first_cell;
	u8 sector_cells;
	u8 displacements;
	bool home_unsearched;
	bool overflow;
	const char *unit;
};

/**
 * struct ckd_geometry - one volume
 * @model: the smallest model that has this many cylinders, or the largest
 * @cylinders: alternates included
 * @primary_cylinders: alternates left out
 * @heads: tracks in a cylinder
 * @tracks: @cylinders * @heads
 * @slot_size: bytes of a plain image for each track
 * @overflow: CKD_OVERFLOW_FLAG has its meaning on this volume
 */
struct ckd_geometry {
	const struct ckd_model *model;
	u32 cylinders;
	u32 primary_cylinders;
	u32 heads;
	u32 tracks;
	u32 slot_size;
	bool overflow;
};

/* Ends with an entry that has no name. */
extern const struct ckd_model ckd_models[];

const char *ckd_geometry_init(struct ckd_geometry *geometry, u8 type_byte, u32 heads,
			      u32 slot_size, u64 cylinders);
const char *ckd_geometry_parse(struct ckd_geometry *geometry, const u8 *header, u64 file_size,
			       bool exact_size);
u32 ckd_usual_slot_size(const struct ckd_model *model);

u32 ckd_record_space(const struct ckd_geometry *geometry, u32 key_length, u32 data_length);
bool ckd_record_fits(const struct ckd_geometry *geometry, u32 used, u32 key_length,
		     u32 data_length);
bool ckd_record_zero_fits(const struct ckd_geometry *geometry, u32 key_length, u32 data_length);
u32 ckd_records_per_track(const struct ckd_geometry *geometry, u32 key_length, u32 data_length);
u8 ckd_sector(const struct ckd_geometry *geometry, u32 used);

/* Its cylinder addresses have 28 bits. */
static inline bool ckd_has_long_cylinders(const struct ckd_geometry *geometry)
{
	return geometry->cylinders > U16_MAX;
}

/*
 * The track that a CCHH names, or CKD_NO_TRACK. A large 3390 has 28-bit cylinder
 * addresses: the high 12 bits stand above the head's four.
 */
static inline u32 ckd_track_at(const struct ckd_geometry *geometry, const u8 *cchh)
{
	u32 cylinder = get_unaligned_be16(cchh);
	u32 head = get_unaligned_be16(cchh + 2);

	if (ckd_has_long_cylinders(geometry)) {
		cylinder |= head >> 4 << 16;
		head &= 0xf;
	}
	if (cylinder >= geometry->cylinders || head >= geometry->heads)
		return CKD_NO_TRACK;
	return cylinder * geometry->heads + head;
}

/* The address of a track, with CC in the high half. */
static inline u32 ckd_cchh(const struct ckd_geometry *geometry, u32 track)
{
	u32 cylinder = track / geometry->heads;

	return cylinder << 16 | cylinder >> 16 << 4 | track % geometry->heads;
}

static inline u64 ckd_slot_position(const struct ckd_geometry *geometry, u32 track)
{
	return CKD_HEADER_SIZE + (u64)track * geometry->slot_size;
}

#endif
