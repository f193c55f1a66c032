/* SPDX-License-Identifier: MIT OR GPL-2.0-only */
/* What the engine takes from its surroundings: the kernel, or libckd's stand-ins. */
#ifndef CKD_ENV_H
#define CKD_ENV_H

#include <linux/ckd.h>

/* Each host has its own on the include path: driver/linux and userspace/platform. */
#include "platform.h"

/* The pointer that a 64-bit field of the interface holds. */
static inline void *ckd_pointer(u64 address)
{
	return (void *)(uintptr_t)address;	/* NOLINT(performance-no-int-to-ptr) */
}

#endif
