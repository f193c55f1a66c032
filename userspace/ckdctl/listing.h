/* SPDX-License-Identifier: MIT OR GPL-2.0-only */
/* Print the JSON of ckdctl ls as tables for people. */
#ifndef CKDCTL_LISTING_H
#define CKDCTL_LISTING_H

#include "command.h"

void listing_print(struct json_object *volume, bool with_files);

#endif
