// SPDX-License-Identifier: MIT OR GPL-2.0-only
/* hdtckd.so gives Hercules the device type CKD, beside its own disks. */
#include "line.h"

const struct flavour flavour = { { "CKD" } };
