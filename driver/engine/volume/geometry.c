// SPDX-License-Identifier: MIT OR GPL-2.0-only
/* Device types, their track capacity, and the shape of a plain image. */
#include "geometry.h"

#define LAST_OVERFLOW_CYLINDER	32767

static const struct ckd_track_format track_2305_1 = {
	.heads = 8, .sectors = 90, .length = 14568, .home_length = 432, .home_unsearched = true,
	.max_r0 = 14576, .max_r1 = 14136, .overflow = true, .unit = "2835",
	.formula = CKD_FORMULA_GAPS, .f = { [1] = 432, 202 },
};

static const struct ckd_track_format track_2305_2 = {
	.heads = 8, .sectors = 180, .length = 14858, .home_length = 198, .home_unsearched = true,
	.max_r0 = 14866, .max_r1 = 14660, .overflow = true, .unit = "2835",
	.formula = CKD_FORMULA_GAPS, .f = { [1] = 198, 91 },
};

static const struct ckd_track_format track_2311 = {
	.heads = 10, .length = 3625, .home_unsearched = true,
	.max_r0 = 3694, .max_r1 = 3625, .overflow = true, .unit = "2841",
	.formula = CKD_FORMULA_TOLERANCE, .f = { [1] = 61, 20, 537, 512 },
};

/* IBM's systems reckon with 534 / 512, which lets a little more fit than 2137 / 2048. */
static const struct ckd_track_format track_2314 = {
	.heads = 20, .length = 7294, .home_unsearched = true,
	.max_r0 = 7402, .max_r1 = 7294, .overflow = true, .unit = "2314",
	.formula = CKD_FORMULA_TOLERANCE, .f = { [1] = 101, 45, 534, 512 },
};

static const struct ckd_track_format track_3330 = {
	.heads = 19, .sectors = 128, .length = 13165, .home_length = 135, .home_unsearched = true,
	.max_r0 = 13165, .max_r1 = 13030, .overflow = true, .unit = "3830",
	.formula = CKD_FORMULA_GAPS, .f = { [1] = 135, 56 },
};

static const struct ckd_track_format track_3340 = {
	.heads = 12, .sectors = 64, .length = 8535, .home_length = 167, .displacements = 2,
	.max_r0 = 8535, .max_r1 = 8368, .overflow = true, .home_unsearched = true, .unit = "3830",
	.formula = CKD_FORMULA_GAPS, .f = { [1] = 167, 75 },
};

static const struct ckd_track_format track_3350 = {
	.heads = 30, .sectors = 128, .length = 19254, .home_length = 185, .displacements = 6,
	.max_r0 = 19254, .max_r1 = 19069, .overflow = true, .home_unsearched = true, .unit = "3830",
	.formula = CKD_FORMULA_GAPS, .f = { [1] = 185, 82 },
};

static const struct ckd_track_format track_3375 = {
	.heads = 12, .sectors = 196, .length = 36000, .home_length = 832, .displacements = 6,
	.max_r0 = 36032, .max_r1 = 35616, .unit = "3880",
	.formula = CKD_FORMULA_1, .f = { [1] = 32, 384, 160, [7] = 0x50, 0x07 },
};

static const struct ckd_track_format track_3380 = {
	.heads = 15, .sectors = 222, .length = 47968, .home_length = 1088, .displacements = 6,
	.max_r0 = 47988, .max_r1 = 47476, .first_cell = 39, .sector_cells = 7, .unit = "3990",
	.formula = CKD_FORMULA_1, .f = { [1] = 32, 492, 236, [7] = 0x50, 0x07 },
};

static const struct ckd_track_format track_3390 = {
	.heads = 15, .sectors = 224, .length = 58786, .home_length = 1428,
	.max_r0 = 57326, .max_r1 = 56664, .first_cell = 49, .sector_cells = 8, .unit = "3990",
	.formula = CKD_FORMULA_2, .f = { [1] = 34, 19, 9, 6, 116, 6, 0x77, 0x08 },
};

static const struct ckd_track_format track_9345 = {
	.heads = 15, .sectors = 213, .length = 48280, .home_length = 1184,
	.max_r0 = 48174, .max_r1 = 46456, .unit = "9343",
	.formula = CKD_FORMULA_2, .f = { [1] = 34, 18, 7, 6, 116, 6, 0x8b, 0x07 },
};

/* Within a type, by size: an image gets the first model that it fits. */
const struct ckd_model ckd_models[] = {
	{ "2305-1",  NULL,	0x2305, 0x00, 0x00,    48,  6, &track_2305_1 },
	{ "2305-2",  NULL,	0x2305, 0x02, 0x00,    96, 12, &track_2305_2 },
	{ "2311",    "2311-1",	0x2311, 0x00, 0x00,   200,  3, &track_2311 },
	{ "2314",    "2314-1",	0x2314, 0x00, 0x00,   200,  3, &track_2314 },
	{ "3330-1",  NULL,	0x3330, 0x01, 0x00,   404,  7, &track_3330 },
	{ "3330-11", "3330-2",	0x3330, 0x11, 0x00,   808,  7, &track_3330 },
	{ "3340-35", "3340-1",	0x3340, 0x01, 0x00,   348,  1, &track_3340 },
	{ "3340-70", "3340-2",	0x3340, 0x02, 0x00,   696,  2, &track_3340 },
	{ "3350",    "3350-1",	0x3350, 0x00, 0x00,   555,  5, &track_3350 },
	{ "3375",    "3375-1",	0x3375, 0x02, 0x0e,   959,  3, &track_3375 },
	{ "3380-A",  "3380-1",	0x3380, 0x02, 0x0e,   885,  1, &track_3380 },
	{ "3380-B",  NULL,	0x3380, 0x02, 0x0e,   885,  1, &track_3380 },
	{ "3380-D",  NULL,	0x3380, 0x06, 0x0e,   885,  1, &track_3380 },
	{ "3380-J",  NULL,	0x3380, 0x16, 0x0e,   885,  1, &track_3380 },
	{ "3380-E",  "3380-2",	0x3380, 0x0a, 0x0e,  1770,  2, &track_3380 },
	{ "3380-K",  "3380-3",	0x3380, 0x1e, 0x0e,  2655,  3, &track_3380 },
	{ "3390-1",  NULL,	0x3390, 0x02, 0x26,  1113,  1, &track_3390 },
	{ "3390-2",  NULL,	0x3390, 0x06, 0x27,  2226,  1, &track_3390 },
	{ "3390-3",  NULL,	0x3390, 0x0a, 0x24,  3339,  1, &track_3390 },
	{ "3390-9",  NULL,	0x3390, 0x0c, 0x32, 10017,  3, &track_3390 },
	{ "3390-27", NULL,	0x3390, 0x0c, 0x32, 32760,  3, &track_3390 },
	{ "3390-54", NULL,	0x3390, 0x0c, 0x32, 65520,  3, &track_3390 },
	{ "9345-1",  NULL,	0x9345, 0x04, 0x04,  1440,  0, &track_9345 },
	{ "9345-2",  NULL,	0x9345, 0x04, 0x04,  2156,  0, &track_9345 },
	{ }
};

/* Room for the largest record 1, as Hercules rounds it. */
u32 ckd_usual_slot_size(const struct ckd_model *model)
{
	return roundup(CKD_R1_OFFSET + CKD_COUNT_SIZE + model->track->max_r1 + CKD_MARKER_SIZE,
		       512);
}

static const struct ckd_model *model_of(u8 type_byte, u32 slot_size, u64 cylinders)
{
	const struct ckd_model *model, *best = NULL;

	for (model = ckd_models; model->name; model++) {
		if ((model->type & 0xff) != type_byte)
			continue;
		/* The 2305's models differ in their tracks, so the slot tells them apart. */
		if (!best || (model->track != best->track ?
			      slot_size >= ckd_usual_slot_size(model) :
			      cylinders > best->cylinders + best->alternates))
			best = model;
	}
	return best;
}

/**
 * ckd_geometry_init() - describe a volume by the numbers in its header
 * @geometry: the result
 * @type_byte: low byte of the device type
 * @heads: tracks in a cylinder
 * @slot_size: bytes for each track
 * @cylinders: alternates included
 *
 * Return: NULL, or words that say what is wrong.
 */
const char *ckd_geometry_init(struct ckd_geometry *geometry, u8 type_byte, u32 heads,
			      u32 slot_size, u64 cylinders)
{
	const struct ckd_model *model = model_of(type_byte, slot_size, cylinders);

	if (!model)
		return "its device type is unknown";
	if (heads != model->track->heads)
		return "its number of heads is not that of its device type";
	if (slot_size < 1024 || slot_size > CKD_MAX_SLOT_SIZE || slot_size % 512)
		return "its track size is not a multiple of 512 from 1024 to 65536";
	if (!cylinders)
		return "it holds no whole cylinder";
	if (model->type != 0x3390 && cylinders > U16_MAX)
		return "only a 3390 can have more than 65535 cylinders";
	if (cylinders > CKD_MAX_CYLINDERS)
		return "it has more than " __stringify(CKD_MAX_CYLINDERS) " cylinders";

	geometry->model = model;
	geometry->cylinders = cylinders;
	geometry->primary_cylinders = cylinders;
	if (cylinders > model->cylinders && cylinders <= model->cylinders + model->alternates)
		geometry->primary_cylinders = model->cylinders;
	geometry->heads = heads;
	geometry->tracks = geometry->cylinders * heads;
	geometry->slot_size = slot_size;
	geometry->overflow = model->track->overflow && cylinders <= LAST_OVERFLOW_CYLINDER;
	return NULL;
}

/**
 * ckd_geometry_parse() - describe a plain image that is in one file
 * @geometry: the result
 * @header: its first CKD_HEADER_SIZE bytes
 * @file_size: its length, which alone gives the number of cylinders
 * @exact_size: false for a block device, which may end in part of a cylinder
 *
 * Return: NULL, or words that say what is wrong.
 */
const char *ckd_geometry_parse(struct ckd_geometry *geometry, const u8 *header, u64 file_size,
			       bool exact_size)
{
	u32 heads = get_unaligned_le32(header + 8);
	u32 slot_size = get_unaligned_le32(header + 12);
	u64 cylinder_size = (u64)heads * slot_size;
	const char *fault;

	if (file_size < CKD_HEADER_SIZE ||
	    (memcmp(header, "CKD_P370", 8) != 0 && memcmp(header, "CKD_P064", 8) != 0))
		return "it is not a plain CKD image";
	fault = ckd_geometry_init(geometry, header[16], heads, slot_size,
				  div64_u64(file_size - CKD_HEADER_SIZE, cylinder_size ?: 1));
	if (fault)
		return fault;
	/* zPDT puts 3 or 4 where Hercules numbers the parts, and then the cylinders. */
	if (header[17] && (header[17] < 3 || header[17] > 4 ||
			   !get_unaligned_le32(header + 18) || !get_unaligned_le32(header + 22)))
		return "it is one part of a split volume";
	if (!header[17] && geometry->cylinders > 1 &&
	    get_unaligned_le16(header + 18) + 1 == geometry->cylinders)
		return "it is one part of a split volume";
	if (exact_size && file_size != ckd_slot_position(geometry, geometry->tracks))
		return "it is truncated: it ends within a cylinder";
	return NULL;
}

/* One area under formula 02, with @gap cells before it. */
static u32 area_space(const u16 *f, u32 gap, u32 length)
{
	u32 intervals = DIV_ROUND_UP(length + f[6], 2 * f[5]);

	return roundup(f[1] * gap + length + f[6] + f[4] * intervals, f[1]);
}

/* The part of the real track that a record takes from those after it. */
u32 ckd_record_space(const struct ckd_geometry *geometry, u32 key_length, u32 data_length)
{
	const struct ckd_track_format *track = geometry->model->track;
	const u16 *f = track->f;

	switch (track->formula) {
	case CKD_FORMULA_1:
		return roundup(f[2] + data_length, f[1]) +
		       (key_length ? roundup(f[3] + key_length, f[1]) : 0);
	case CKD_FORMULA_2:
		return area_space(f, f[2], data_length) +
		       (key_length ? area_space(f, f[3], key_length) : 0);
	case CKD_FORMULA_TOLERANCE:
		return f[1] + (key_length ? f[2] : 0) + (key_length + data_length) * f[3] / f[4];
	default:
		return f[1] + (key_length ? f[2] : 0) + key_length + data_length;
	}
}

/* Whether a user record fits after others that take @used (SA22-1025, 4-58). */
bool ckd_record_fits(const struct ckd_geometry *geometry, u32 used, u32 key_length,
		     u32 data_length)
{
	const struct ckd_track_format *track = geometry->model->track;

	/* On the 2311 and 2314 the last record needs no gap and no tolerance. */
	if (track->formula == CKD_FORMULA_TOLERANCE)
		used += (key_length ? track->f[2] : 0) + key_length + data_length;
	else
		used += ckd_record_space(geometry, key_length, data_length);
	return used <= track->length;
}

/* Whether record zero fits a track that it has to itself. */
bool ckd_record_zero_fits(const struct ckd_geometry *geometry, u32 key_length, u32 data_length)
{
	u32 most = geometry->model->track->max_r0;

	return key_length + data_length <= most &&
	       ckd_record_space(geometry, key_length, data_length) <=
	       ckd_record_space(geometry, 0, most);
}

u32 ckd_records_per_track(const struct ckd_geometry *geometry, u32 key_length, u32 data_length)
{
	u32 space = ckd_record_space(geometry, key_length, data_length);
	u32 records = geometry->model->track->length / space;

	return records + ckd_record_fits(geometry, records * space, key_length, data_length);
}

/* The sector of a user record that comes after others that take @used. */
u8 ckd_sector(const struct ckd_geometry *geometry, u32 used)
{
	const struct ckd_track_format *track = geometry->model->track;
	u32 sector;

	if (track->sector_cells)
		sector = (track->first_cell + used / track->f[1]) / track->sector_cells;
	else
		sector = (track->home_length + used) * track->sectors /
			 (track->home_length + track->length);
	return min_t(u32, sector, track->sectors - 1);
}
