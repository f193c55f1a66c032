/* SPDX-License-Identifier: MIT OR GPL-2.0-only */
/* What rows run on: the engine on a volume in RAM (ram.c), or /dev/ckdN (tests/device/rows.c). */
#ifndef CKD_TEST_RIG_H
#define CKD_TEST_RIG_H

#include "engine/volume/geometry.h"

#define RIG_PATHS	3
#define SAMPLE_SIZE	512	/* bytes at the start of a slot that hold all its sample */
#define SAMPLE_CYLINDERS 3

enum volume_number {
	V_3390, V_DISK, V_3990_6, V_3380, V_3380_DISK, V_3380_3880, V_3375, V_3350, V_3350_3880,
	V_3340, V_3330, V_3330_11, V_2314, V_2311, V_2305_1, V_2305_2, V_9345, V_3390_1, V_LARGE,
	VOLUMES,
};

struct volume {
	const char *model;
	const char *unit;
	u32 cylinders;
};

extern const struct volume volumes[VOLUMES];

/* The first SAMPLE_SIZE bytes of a track, as each row finds them. */
void sample_slot(const struct ckd_geometry *geometry, u32 track, u8 *bytes);

struct rig;

/* NULL without memory. */
struct rig *rig_open(enum volume_number number);
void rig_close(struct rig *rig);
const struct ckd_geometry *rig_geometry(const struct rig *rig);

/* As an ioctl on one of the paths, which is opened if need be. Returns 0 or a negative errno. */
int rig_request(struct rig *rig, u32 path, unsigned int request, void *argument);
void rig_close_path(struct rig *rig, u32 path);

/* The start of a slot, past the control unit. */
void rig_put(struct rig *rig, u32 track, const u8 *bytes, u32 size);
void rig_get(struct rig *rig, u32 track, u8 *bytes, u32 size);
bool rig_changed(struct rig *rig, u32 track);

#endif
