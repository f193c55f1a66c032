/* SPDX-License-Identifier: MIT OR GPL-2.0-only */
/* What is to be put on a volume, and how. */
#ifndef EDIT_REQUEST_H
#define EDIT_REQUEST_H

#include "blocking.h"

/**
 * struct request - one put; a zero is a value that was not given
 * @name: of the data set, as typed
 * @sources: the one file, or a library's
 * @count: of those
 * @form: what their bytes are
 * @codepage: for text
 * @format: of the records
 * @primary: tracks for a new data set
 * @secondary: and for each later extent
 * @has_secondary: even if that is zero
 * @directory: blocks for a new library
 * @made: out: the data set is new
 */
struct request {
	const char *name;
	struct source *sources;
	size_t count;
	enum record_form form;
	struct codepage codepage;
	struct record_format format;
	u32 primary;
	u32 secondary;
	bool has_secondary;
	u32 directory;
	bool made;
};

/* Unless told otherwise, a data set can grow to about five times its first size. */
static inline u32 request_secondary(const struct request *request, u32 primary)
{
	return request->has_secondary ? request->secondary : max(primary / 4, 5U);
}

#endif
