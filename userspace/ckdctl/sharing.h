/* SPDX-License-Identifier: MIT OR GPL-2.0-only */
/* Whether storage can carry a volume that several hosts share. */
#ifndef CKDCTL_SHARING_H
#define CKDCTL_SHARING_H

#include "image/image.h"

/* Fails with the reason if it cannot. */
int sharing_check(const struct ckd_image *image);

#endif
