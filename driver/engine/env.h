/* SPDX-License-Identifier: MIT OR GPL-2.0-only */
/* What the engine takes from its surroundings: the kernel, or libckd's stand-ins. */
#ifndef CKD_ENV_H
#define CKD_ENV_H

#ifdef __KERNEL__
#include "../compat.h"
#else
#include "base/kernel-api.h"
#endif

#include <linux/ckd.h>

/* The pointer that a 64-bit field of the interface holds. */
static inline void *ckd_pointer(u64 address)
{
	return (void *)(uintptr_t)address;	/* NOLINT(performance-no-int-to-ptr) */
}

#endif
