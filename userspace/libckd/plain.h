/* SPDX-License-Identifier: MIT OR GPL-2.0-only */
/* The checks that the kernel makes on an image, made here so that a refusal has words. */
#ifndef CKD_PLAIN_H
#define CKD_PLAIN_H

#include "engine/control/unit.h"

/* -EMEDIUMTYPE unless @fd is a whole plain image in one file. */
int ckd_plain_geometry(int fd, const char *name, struct ckd_geometry *geometry);

/* @wanted may be NULL or empty for the usual unit. */
int ckd_choose_unit(const char *name, const char *wanted, const struct ckd_geometry *geometry,
		    const struct ckd_unit **unit);

#endif
