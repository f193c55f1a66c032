/* SPDX-License-Identifier: MIT OR GPL-2.0-only */
/* Notice that a plain image was never detached, and look for the tracks that this tore. */
#ifndef CKDCTL_UNCLEAN_H
#define CKDCTL_UNCLEAN_H

#include "image/image.h"

/* @image, which is open as @fd too, has just been attached for writing. */
void unclean_begin(int fd, struct ckd_image *image);

/* The image of this name has been flushed and detached. */
void unclean_end(const char *name);

#endif
