/* SPDX-License-Identifier: MIT OR GPL-2.0-only */
/* What the writers of compressed images need of their reader. */
#ifndef CKD_CCKD_H
#define CKD_CCKD_H

#include "cckd-layout.h"

/* Read the headers of the image's file @index. */
int ckd_cckd_open_layer(struct ckd_image *image, const u8 *base_header, unsigned int index);

/* Returns the length through the end marker, or 0 if the slot is too small. */
u32 ckd_cckd_null_track(const struct ckd_geometry *geometry, u32 track, u8 *slot,
			enum cckd_null_format format);

#endif
