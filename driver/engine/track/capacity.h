/* SPDX-License-Identifier: MIT OR GPL-2.0-only */
/* Whether records that fit a slot would fit the real track too. */
#ifndef CKD_CAPACITY_H
#define CKD_CAPACITY_H

#include "record.h"

/* @used is as ckd_space_after() gave it for the record before. */
static inline bool ckd_fits_after(const struct ckd_geometry *geometry,
				  const struct ckd_record *record, u32 used)
{
	if (ckd_is_record_zero(record))
		return ckd_record_zero_fits(geometry, record->key_length, record->data_length);
	return ckd_record_fits(geometry, used, record->key_length, record->data_length);
}

#endif
