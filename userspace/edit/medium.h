/* SPDX-License-Identifier: MIT OR GPL-2.0-only */
/* A volume in any form, held for changing its bytes in place. Errors are as in image.h. */
#ifndef EDIT_MEDIUM_H
#define EDIT_MEDIUM_H

#include "image/image.h"

/**
 * struct medium - a volume that nobody else writes
 * @image: reads it as it is now
 * @atomic: a write to a track is all or nothing, even across a crash
 * @files: the image that it was opened as
 * @store: writes a compressed image, or is NULL
 * @device: holds the reservation of an attached volume, or is NULL
 */
struct medium {
	struct ckd_image image;
	bool atomic;
	struct ckd_image *files;
	struct ckd_store *store;
	struct ckd *device;
};

/* It takes @files, which were opened as @name. The caller owes a medium_close() either way. */
int medium_open(struct medium *medium, struct ckd_image *files, const char *name, bool force);
int medium_close(struct medium *medium);

int medium_write(struct medium *medium, u32 track, u32 offset, const u8 *bytes, u32 length);
int medium_flush(struct medium *medium);

/* Make the bytes that are @known to be there the @wanted ones, in both places, and flush them. */
int medium_change(struct medium *medium, u32 track, u32 offset, u8 *known, const u8 *wanted,
		  u32 length);

#endif
