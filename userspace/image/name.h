/* SPDX-License-Identifier: MIT OR GPL-2.0-only */
/* The name of a volume: a file, or "BASE,sf=PATTERN". Each buffer has PATH_MAX bytes. */
#ifndef CKD_NAME_H
#define CKD_NAME_H

#include <limits.h>

#include "image.h"

#define CKD_SHADOW_WORD		"sf="

/* Returns the pattern within @name, or NULL. A file that has the whole name has none. */
const char *ckd_split_name(const char *name, char *base);

/* @name from the root, through no link to a folder. It need not exist. */
void ckd_absolute_name(const char *name, char *absolute);

/* Where the number stands in a shadow file's @name; 0 with no place for it, else that plus 1. */
size_t ckd_number_place(const char *name, enum ckd_numbering numbering);

/* Whether both lead to one base, and their patterns, if any, to one series of files. */
bool ckd_same_volume(const char *name, const char *other);

#endif
