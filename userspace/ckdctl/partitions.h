/* SPDX-License-Identifier: MIT OR GPL-2.0-only */
/* Tell the kernel of the Linux partitions on a volume's block device. */
#ifndef CKDCTL_PARTITIONS_H
#define CKDCTL_PARTITIONS_H

#include "vtoc/label.h"

/* Those that it has already are left as they are. */
int partitions_add(unsigned int number, const struct linux_layout *layout);

#endif
