/* SPDX-License-Identifier: MIT OR GPL-2.0-only */
/* An array that grows. */
#ifndef CKD_ARRAY_H
#define CKD_ARRAY_H

#include <stddef.h>

/* All zeros is an empty one. Its owner frees @items. */
struct array {
	void *items;
	size_t count;
	size_t room;
};

/*
 * Add @count items of zeros, and return the first; or NULL, with ckd_error() set.
 * Items may move.
 */
void *ckd_array_add(struct array *array, size_t item_size, size_t count);

#endif
