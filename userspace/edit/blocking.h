/* SPDX-License-Identifier: MIT OR GPL-2.0-only */
/* Make the blocks of a data set out of a file's bytes. Errors are as in image.h. */
#ifndef EDIT_BLOCKING_H
#define EDIT_BLOCKING_H

#include "base/array.h"
#include "contents/printer.h"

#define MAX_BLOCK_SIZE		32760

/* As in a DSCB. A zero is a value that was not given. */
struct record_format {
	u8 recfm;
	u16 lrecl;
	u16 blksize;
};

/**
 * struct source - a file to put
 * @name: for messages
 * @member: its name in a library, as typed
 * @bytes: its content
 * @size: of that
 * @blocks: out: bytes; each block after its length, in two
 * @records: out: how many they hold
 */
struct source {
	char *name;
	char *member;
	u8 *bytes;
	size_t size;
	struct array blocks;
	u32 records;
};

/* Such as "FB" or "vbs". */
int format_parse(struct record_format *format, const char *letters);

/* Give usual values to what is missing, and check that it all fits together and fits a track. */
int format_complete(struct record_format *format, const struct ckd_geometry *geometry);

/* @codepage is for text. */
int source_block(struct source *source, struct record_format format, enum record_form form,
		 const struct codepage *codepage);

#endif
