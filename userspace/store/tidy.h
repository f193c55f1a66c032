/* SPDX-License-Identifier: MIT OR GPL-2.0-only */
/* Shorten a file that is mostly gaps, by moving what lies at its end into them. */
#ifndef STORE_TIDY_H
#define STORE_TIDY_H

#include "file.h"

/* One round, if it is worth one. Returns 1 if the file has shrunk, 0, or a negative errno. */
int ckd_file_tidy(struct store_file *file);

#endif
