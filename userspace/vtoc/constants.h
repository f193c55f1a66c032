/* SPDX-License-Identifier: MIT OR GPL-2.0-only */
/* The device constants in a VTOC's format 4 record, by which a system reckons what fits a track. */
#ifndef VTOC_CONSTANTS_H
#define VTOC_CONSTANTS_H

#include "vtoc.h"

/* Put the constants of this device into a format 4 record. */
void constants_put(const struct ckd_geometry *geometry, u8 *dscb);

/*
 * If @slot holds the VTOC's format 4 record, and that would have a system put
 * more on a track than fits, mend it there, and return true.
 */
bool constants_mend(const struct vtoc *vtoc, u32 track, u8 *slot);

#endif
