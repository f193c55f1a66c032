/* SPDX-License-Identifier: MIT OR GPL-2.0-only */
/* A volume in $TMPDIR that many tests use in turn. Any failure ends the program. */
#ifndef SUPPORT_SCRATCH_H
#define SUPPORT_SCRATCH_H

#include <limits.h>

#include "engine/volume/geometry.h"

/**
 * struct scratch - a sparse plain image, whose slots start as zeros
 * @geometry: its shape
 * @target: the name to open: the image's, or its device's
 * @number: of its device, or -1
 * @fd: of @target
 * @map: the image
 */
struct scratch {
	struct ckd_geometry geometry;
	char target[PATH_MAX];
	int number;
	int fd;
	const u8 *map;
};

void scratch_create(struct scratch *scratch, const char *model, u32 cylinders);
void scratch_attach(struct scratch *scratch, const char *unit);
void scratch_remove(struct scratch *scratch);

/* Make a slot start with these bytes. No path to an image that is not attached may be open. */
void scratch_put(struct scratch *scratch, u32 track, const u8 *bytes, u32 size);

static inline const u8 *scratch_slot(const struct scratch *scratch, u32 track)
{
	return scratch->map + ckd_slot_position(&scratch->geometry, track);
}

#endif
