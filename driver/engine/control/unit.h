/* SPDX-License-Identifier: MIT OR GPL-2.0-only */
/* Models of control unit, as data. */
#ifndef CKD_UNIT_H
#define CKD_UNIT_H

#include "engine/volume/geometry.h"

/* A unit has the commands whose feature it has. */
enum ckd_feature {
	CKD_BASIC = 1 << 0,
	CKD_CLASSIC = 1 << 1,		/* basic, but not in SA22-1025 */
	CKD_MOVABLE_ARM = 1 << 2,	/* Recalibrate and Restore, but never on a 3390 */
	CKD_OVERFLOW = 1 << 3,		/* on the devices that have it */
	CKD_SECTORS = 1 << 4,
	CKD_BUFFERED_LOG = 1 << 5,
	CKD_SENSE_ID = 1 << 6,		/* and its generation's Read Multiple CKD */
	CKD_DIAGNOSTIC = 1 << 7,	/* on the devices with skip displacement in cells */
	CKD_ECKD = 1 << 8,
	CKD_PATH_GROUPS = 1 << 9,
	CKD_SUBSYSTEM = 1 << 10,
	CKD_EXTENDED = 1 << 11,		/* Locate Record Extended */
	CKD_PREFIX = 1 << 12,
	CKD_LATER_3990 = 1 << 13,	/* what systems ask of a 3990 beyond SA22-1025 */
	CKD_DRUM_CONTROL = 1 << 14,	/* the 2835's own two commands */
	CKD_SUBSYSTEM_OPERATION = 1 << 15,
};

/* Where units differ in a command that they share. */
enum ckd_rule {
	CKD_KEEPS_TRACK = 1 << 0,	/* a program starts on the last one's track */
	CKD_ANY_R0 = 1 << 1,		/* record zero may have any form */
	CKD_FLAGS_TRACKS = 1 << 2,	/* a home address may say alternate or defective */
	CKD_DISPLACEMENTS = 1 << 3,	/* skip displacements lead Write Home Address */
	CKD_REPEATS_EXTENT = 1 << 4,	/* Define Extent may come again, within the first */
	CKD_WIDE_CYLINDERS = 1 << 5,	/* the characteristics always count them in 32 bits */
	CKD_CHECKS_HEAD_SEEK = 1 << 6,	/* the cylinder of Seek Head must exist */
	CKD_COUNTS_STRICTLY = 1 << 7,	/* Read Any's count is never one of commands */
};

/**
 * struct ckd_unit - one model of control unit
 * @name: for --cu
 * @type: as 0x3990
 * @model: the model byte of Sense ID
 * @code: byte 42 of the device characteristics
 * @real_code: byte 56
 * @sense_size: bytes that Sense sends
 * @features: &enum ckd_feature
 * @rules: &enum ckd_rule
 * @devices: the device types that it takes, ending with 0
 */
struct ckd_unit {
	const char *name;
	u16 type;
	u8 model;
	u8 code;
	u8 real_code;
	u8 sense_size;
	u16 features;
	u16 rules;
	u16 devices[6];
};

/* Ends with an entry that has no name. */
extern const struct ckd_unit ckd_units[];

bool ckd_unit_takes(const struct ckd_unit *unit, u16 device_type);
const struct ckd_unit *ckd_unit_find(const char *name, const struct ckd_geometry *geometry);
u16 ckd_unit_features(const struct ckd_unit *unit, const struct ckd_geometry *geometry);

#endif
