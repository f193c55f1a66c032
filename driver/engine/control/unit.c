// SPDX-License-Identifier: MIT OR GPL-2.0-only
/* Models of control unit, as data. */
#include "unit.h"

#define SYSTEM_360	(CKD_BASIC | CKD_CLASSIC | CKD_MOVABLE_ARM | CKD_OVERFLOW)
#define SYSTEM_370	(SYSTEM_360 | CKD_SECTORS | CKD_BUFFERED_LOG | CKD_SENSE_ID)
#define INTERNAL_DISK	(CKD_BASIC | CKD_MOVABLE_ARM | CKD_SECTORS | CKD_BUFFERED_LOG |	\
			 CKD_SENSE_ID | CKD_ECKD | CKD_PATH_GROUPS | CKD_SUBSYSTEM | CKD_EXTENDED)
#define MODEL_6		(INTERNAL_DISK | CKD_CLASSIC | CKD_DIAGNOSTIC | CKD_LATER_3990)

#define OLDER_RULES	(CKD_ANY_R0 | CKD_FLAGS_TRACKS | CKD_KEEPS_TRACK)
#define ECKD_RULES	(CKD_ANY_R0 | CKD_FLAGS_TRACKS | CKD_REPEATS_EXTENT | CKD_WIDE_CYLINDERS)

const struct ckd_unit ckd_units[] = {
	{ "2841", 0x2841, 0x00, 0x00, 0x00,  6, SYSTEM_360, OLDER_RULES, { 0x2311 } },
	{ "2314", 0x2314, 0x00, 0x00, 0x00,  6, SYSTEM_360, OLDER_RULES, { 0x2314 } },
	{ "2835", 0x2835, 0x00, 0x00, 0x00, 24, SYSTEM_370 | CKD_DRUM_CONTROL, OLDER_RULES,
	  { 0x2305 } },
	{ "3830", 0x3830, 0x02, 0x00, 0x00, 24, SYSTEM_370, OLDER_RULES | CKD_DISPLACEMENTS,
	  { 0x3330, 0x3340, 0x3350 } },
	{ "3880", 0x3880, 0x05, 0x09, 0x00, 24,
	  SYSTEM_370 | CKD_DIAGNOSTIC | CKD_ECKD | CKD_PATH_GROUPS, ECKD_RULES | CKD_DISPLACEMENTS,
	  { 0x3330, 0x3340, 0x3350, 0x3375, 0x3380 } },
	{ "9343", 0x9343, 0xe0, 0x11, 0x1e, 32, MODEL_6, ECKD_RULES, { 0x9345 } },
	{ "3990-6", 0x3990, 0xe9, 0x15, 0x1e, 32, MODEL_6, ECKD_RULES, { 0x3380, 0x3390 } },
	{ "3990", 0x3990, 0xe9, 0x15, 0x1e, 32, MODEL_6 | CKD_PREFIX, ECKD_RULES,
	  { 0x3380, 0x3390 } },
	{ "2105", 0x2105, 0xe8, 0x1b, 0x00, 32, MODEL_6 | CKD_PREFIX, ECKD_RULES,
	  { 0x3380, 0x3390 } },
	{ "2107", 0x2107, 0xe8, 0x1f, 0x00, 32, MODEL_6 | CKD_PREFIX | CKD_SUBSYSTEM_OPERATION,
	  ECKD_RULES, { 0x3380, 0x3390 } },
	{ "internal-disk", 0x3990, 0xe2, 0x05, 0x1e, 32, INTERNAL_DISK | CKD_PREFIX,
	  CKD_CHECKS_HEAD_SEEK | CKD_COUNTS_STRICTLY, { 0x3380, 0x3390 } },
	{ }
};

bool ckd_unit_takes(const struct ckd_unit *unit, u16 device_type)
{
	for (const u16 *type = unit->devices; *type; type++)
		if (*type == device_type)
			return true;
	return false;
}

/* The unit of this name, or the usual one for "". NULL unless it takes the device. */
const struct ckd_unit *ckd_unit_find(const char *name, const struct ckd_geometry *geometry)
{
	for (const struct ckd_unit *unit = ckd_units; unit->name; unit++)
		if (strcasecmp(unit->name, *name ? name : geometry->model->track->unit) == 0)
			return ckd_unit_takes(unit, geometry->model->type) ? unit : NULL;
	return NULL;
}

/* The features of a unit that are of use with this device. */
u16 ckd_unit_features(const struct ckd_unit *unit, const struct ckd_geometry *geometry)
{
	u16 features = unit->features;

	/* Recalibrate is an invalid command on a 3390 (SA22-1025, 4-50). */
	if (geometry->model->type == 0x3390)
		features &= ~CKD_MOVABLE_ARM;
	if (!geometry->overflow)
		features &= ~CKD_OVERFLOW;
	if (geometry->model->track->formula == CKD_FORMULA_GAPS)
		features &= ~(CKD_DIAGNOSTIC | CKD_ECKD);
	return features;
}
