/* SPDX-License-Identifier: MIT OR GPL-2.0-only */
/* A volume's last rejected programs, as text that "ckdctl run" can replay. */
#ifndef TEXT_REJECTED_H
#define TEXT_REJECTED_H

#include <stdio.h>

#include "libckd.h"

/* The oldest comes first. Returns how many there were, or a negative errno. */
int text_print_rejected(FILE *out, struct ckd *ckd);

#endif
