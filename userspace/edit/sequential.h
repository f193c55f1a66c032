/* SPDX-License-Identifier: MIT OR GPL-2.0-only */
/* Make or replace a sequential data set. Errors are as in image.h. */
#ifndef EDIT_SEQUENTIAL_H
#define EDIT_SEQUENTIAL_H

#include "request.h"
#include "table.h"

int sequential_put(struct table *table, struct request *request);

#endif
