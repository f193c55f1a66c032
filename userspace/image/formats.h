/* SPDX-License-Identifier: MIT OR GPL-2.0-only */
/* The reader of each format. Each finds files[0] open. */
#ifndef CKD_FORMATS_H
#define CKD_FORMATS_H

#include "reader.h"

int ckd_plain_open(struct ckd_image *image, const u8 *header,
		   const struct ckd_image_options *options);
int ckd_cckd_open(struct ckd_image *image, const u8 *header,
		  const struct ckd_image_options *options);

/* These two return CKD_OTHER_FORMAT for a file that is not theirs. */
#define CKD_OTHER_FORMAT	1
int ckd_raw_open(struct ckd_image *image, const struct ckd_image_options *options);
int ckd_linux_disk_open(struct ckd_image *image, const struct ckd_image_options *options);

#endif
