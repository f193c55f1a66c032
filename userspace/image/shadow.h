/* SPDX-License-Identifier: MIT OR GPL-2.0-only */
/* Find the shadow files of a compressed image. */
#ifndef CKD_SHADOW_H
#define CKD_SHADOW_H

#include "reader.h"

/* Open the shadow files that the pattern names, or without one, warn of any that lie near. */
int ckd_shadows_open(struct ckd_image *image, const u8 *base_header,
		     const struct ckd_image_options *options);

/* The name of shadow file @number, from 1, in a buffer of the image's that the next call reuses. */
const char *ckd_shadow_name(struct ckd_image *image, unsigned int number);

/* Open the next shadow file. */
int ckd_shadow_add(struct ckd_image *image, const u8 *base_header);

#endif
