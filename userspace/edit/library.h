/* SPDX-License-Identifier: MIT OR GPL-2.0-only */
/* Make a library, and add, replace and remove its members. Errors are as in image.h. */
#ifndef EDIT_LIBRARY_H
#define EDIT_LIBRARY_H

#include "request.h"
#include "table.h"

int library_put(struct table *table, struct request *request);

/* A member's aliases go with it. */
int library_remove(struct table *table, const char *name, const char *member);

#endif
