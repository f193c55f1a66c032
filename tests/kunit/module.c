// SPDX-License-Identifier: MIT OR GPL-2.0-only
/* What makes the suites a module. */
#include <linux/module.h>

MODULE_DESCRIPTION("KUnit tests of the count-key-data engine");
MODULE_LICENSE("Dual MIT/GPL");
