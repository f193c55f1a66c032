/* SPDX-License-Identifier: MIT OR GPL-2.0-only */
/* Reservation, path groups, contingent allegiance, and the busy that they cause. */
#ifndef CKD_RESERVATION_H
#define CKD_RESERVATION_H

#include "volume.h"

enum ckd_reserved {
	CKD_NOT_RESERVED,
	CKD_RESERVED_HERE,
	CKD_RESERVED_ELSEWHERE,
};

enum ckd_group_function {
	CKD_ESTABLISH,
	CKD_DISBAND,
	CKD_RESIGN,
};

/* What to do if the volume is busy. */
enum ckd_patience {
	CKD_QUEUE,		/* wait, first in first out */
	CKD_TELL_BUSY,		/* -EBUSY now, and device end when it is free */
	CKD_GIVE_UP,		/* -EBUSY */
};

bool ckd_is_shut_out(const struct ckd_path *path);
int ckd_admit_contended(struct ckd_path *path, enum ckd_patience patience);
int ckd_reserve(struct ckd_path *path, enum ckd_patience patience);
int ckd_reserve_unconditionally(struct ckd_path *path, enum ckd_patience patience);
void ckd_release(struct ckd_path *path);
enum ckd_reserved ckd_reserved(struct ckd_path *path);
void ckd_set_group(struct ckd_path *path, enum ckd_group_function function, const u8 *id);
void ckd_set_characteristics(struct ckd_path *path);
void ckd_begin_allegiance(struct ckd_path *path);
void ckd_end_allegiance(struct ckd_path *path, bool of_any_path);
void ckd_reset_reservation(struct ckd_path *path);
u8 ckd_take_status(struct ckd_path *path);

/*
 * May @path start work? This is only the courtesy of a busy status: a
 * reservation that comes just after is still met when a hold is granted.
 */
static inline int ckd_admit(struct ckd_path *path, enum ckd_patience patience)
{
	const struct ckd_volume *volume = path->volume;

	if (likely(!READ_ONCE(volume->reserver) && !READ_ONCE(volume->allegiant)))
		return 0;
	return ckd_admit_contended(path, patience);
}

#endif
