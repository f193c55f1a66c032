/* SPDX-License-Identifier: MIT OR GPL-2.0-only */
/*
 * Add, merge, drop and compact the newest file of a compressed image. A crash at
 * any point leaves the volume as it was before or after. Errors are as in image.h.
 */
#ifndef STORE_CHAIN_H
#define STORE_CHAIN_H

#include "image/image.h"

/* Fail unless it is compressed, and has a pattern for its shadow files. */
int ckd_chain_check(const struct ckd_image *image);

/* The caller keeps writers out. The new file becomes the image's last, open for reading. */
int ckd_chain_add(struct ckd_image *image);

/* These take their own locks. Afterwards @image is only good for closing. */
int ckd_chain_merge(struct ckd_image *image);
int ckd_chain_drop(struct ckd_image *image);
int ckd_chain_compact(struct ckd_image *image);

#endif
