/* SPDX-License-Identifier: MIT OR GPL-2.0-only */
/* What the engine takes from its surroundings: the kernel, or libckd's stand-ins. */
#ifndef CKD_ENV_H
#define CKD_ENV_H

#ifdef __KERNEL__
#include "../compat.h"
#else
#include "kernel-api.h"
#endif

#include <linux/ckd.h>

#endif
