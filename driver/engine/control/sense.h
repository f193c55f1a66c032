/* SPDX-License-Identifier: MIT OR GPL-2.0-only */
/* Sense data. */
#ifndef CKD_SENSE_H
#define CKD_SENSE_H

#include "state.h"

void ckd_make_sense(const struct ckd_control *cu, enum ckd_reason reason, u8 *sense);

/* Contingent allegiance lasts only as long as the sense is pending. */
static inline void ckd_drop_sense(struct ckd_control *cu)
{
	cu->reason = CKD_OK;
	ckd_end_allegiance(&cu->path, false);
}

#endif
