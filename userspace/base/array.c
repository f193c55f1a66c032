// SPDX-License-Identifier: MIT OR GPL-2.0-only
/* An array that grows. */
#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include "array.h"
#include "error.h"

void *ckd_array_add(struct array *array, size_t item_size, size_t count)
{
	if (!array->items || count > array->room - array->count) {
		size_t room = 2 * array->count + count + 1;
		void *items = reallocarray(array->items, room, item_size);

		if (!items) {
			ckd_set_error("out of memory");
			return NULL;
		}
		array->items = items;
		array->room = room;
	}
	array->count += count;
	return memset((char *)array->items + (array->count - count) * item_size, 0,
		      count * item_size);
}
