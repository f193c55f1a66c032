/* SPDX-License-Identifier: MIT OR GPL-2.0-only */
/* Find the shadow files of a compressed image. */
#ifndef CKD_SHADOW_H
#define CKD_SHADOW_H

#include "reader.h"

#define CCKD_MAX_SHADOWS	8

/* Open the shadow files that @pattern names, or without one, warn of any that lie near. */
int ckd_shadows_open(struct ckd_image *image, const u8 *base_header, const char *pattern);

#endif
