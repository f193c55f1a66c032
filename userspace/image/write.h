/* SPDX-License-Identifier: MIT OR GPL-2.0-only */
/* Write a volume out in any format, on all cores. Errors are as in image.h. */
#ifndef CKD_WRITE_H
#define CKD_WRITE_H

#include "write-options.h"

/* A file appears whole or not at all. "-" is standard output. */
int ckd_image_write(struct ckd_image *image, const char *name, struct ckd_write_options *options);

#endif
