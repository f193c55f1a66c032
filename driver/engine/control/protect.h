/* SPDX-License-Identifier: MIT OR GPL-2.0-only */
/* The extent and the file mask: which tracks a program may reach, and how it may write. */
#ifndef CKD_PROTECT_H
#define CKD_PROTECT_H

#include "state.h"

/* The file mask (SA22-1025, 4-9). */
#define CKD_MASK_WRITE(mask)		((mask) >> 6)
#define CKD_MASK_RESERVED		0x20
#define CKD_MASK_SEEK(mask)		((mask) >> 3 & 3)
#define CKD_MASK_AUTHORIZATION(mask)	((mask) >> 1 & 3)
#define CKD_AUTHORIZED_DIAGNOSTIC	2

/* Values of seek control: the widest movement that is allowed. */
enum ckd_movement {
	CKD_MOVE_ANY,
	CKD_MOVE_CYLINDER,
	CKD_MOVE_HEAD,
};

/* Define Extent's byte 1. */
#define CKD_MODE_ECKD			0xc0
#define CKD_CONVERSION			0x20
#define CKD_CACHING(attributes)		((attributes) >> 2 & 7)
#define CKD_CACHE_BYPASS		1
#define CKD_CACHE_SEQUENTIAL		3
#define CKD_CACHE_PRESTAGE		4
#define CKD_CACHE_FAST_WRITE		0x02
#define CKD_INHIBIT_FAST_WRITE		0x01

int ckd_check_before_mask(const struct ckd_control *cu);
int ckd_may_write(const struct ckd_control *cu, enum ckd_class class);
int ckd_may_move(const struct ckd_control *cu, enum ckd_movement movement);
int ckd_may_reach(const struct ckd_control *cu, u32 track);
int ckd_move_to(struct ckd_control *cu, u32 track);
int ckd_reach_track(struct ckd_control *cu);

/* Hold the current track, and bring it in hand. */
static inline int ckd_reach(struct ckd_control *cu)
{
	return likely(cu->chain.reached) ? 0 : ckd_reach_track(cu);
}

#endif
