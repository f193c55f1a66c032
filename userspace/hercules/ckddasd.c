// SPDX-License-Identifier: MIT OR GPL-2.0-only
/* ckddasd.so takes the place of Hercules' own CKD disks: the last module loaded has its way. */
#include "line.h"

const struct flavour flavour = {
	{ "2305", "2311", "2314", "3330", "3340", "3350", "3375", "3380", "3390", "9345" }, true,
};
