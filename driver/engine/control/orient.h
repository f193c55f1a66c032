/* SPDX-License-Identifier: MIT OR GPL-2.0-only */
/* From one area to the next: orientation, index points and multitrack operation. */
#ifndef CKD_ORIENT_H
#define CKD_ORIENT_H

#include "protect.h"

int ckd_next_track(struct ckd_control *cu);
int ckd_next_count(struct ckd_control *cu, bool with_record_zero);
int ckd_to_home_address(struct ckd_control *cu);
int ckd_to_record_zero(struct ckd_control *cu);
int ckd_next_segment(struct ckd_control *cu, u8 restart);
int ckd_next_track_of_domain(struct ckd_control *cu);
int ckd_first_data_area(struct ckd_control *cu);
int ckd_next_data_area(struct ckd_control *cu);

/* Where the next count area on the track is. */
static inline u32 ckd_next_offset(const struct ckd_chain *chain)
{
	return ckd_at_record(chain) ? ckd_end_offset(&chain->record) : CKD_HOME_ADDRESS_SIZE;
}

/* Orient to the record whose area @from comes next: this one or the next (4-64 to 4-68). */
static inline int ckd_to_area(struct ckd_control *cu, u8 from)
{
	const struct ckd_chain *chain = &cu->chain;

	if ((chain->orientation == CKD_AT_COUNT && from != CKD_FROM_COUNT) ||
	    (chain->orientation == CKD_AT_KEY && from == CKD_FROM_DATA))
		return chain->misspaced ? CKD_WRONG_SPACING : 0;
	return ckd_next_count(cu, false);
}

/* One read or update may stand between a search and a format write (4-86). */
static inline void ckd_pass_lead_on(struct ckd_control *cu)
{
	u8 from = cu->command->variant;

	if ((from != CKD_FROM_COUNT && (cu->led & CKD_LEAD_ID_EQUAL)) ||
	    (from == CKD_FROM_DATA && (cu->led & CKD_LEAD_KEY_EQUAL)))
		cu->chain.lead = CKD_LEAD_FORMAT;
}

#endif
