/* SPDX-License-Identifier: MIT OR GPL-2.0-only */
/* Tell Hercules what type a device is. */
#ifndef HERCULES_IDENTITY_H
#define HERCULES_IDENTITY_H

#include "block.h"

/* In a block whose fields for this cannot all be found, the type stays 0000. */
void identity_announce(struct herc_block *block, const struct ckd_info *info);

#endif
