/* SPDX-License-Identifier: MIT OR GPL-2.0-only */
/* Records as the bytes of a file. Errors are as in image.h. */
#ifndef CONTENTS_PRINTER_H
#define CONTENTS_PRINTER_H

#include <stdio.h>

#include "vtoc/records.h"

enum record_form {
	FORM_BYTES,
	FORM_TEXT,	/* a line of UTF-8 for each */
	FORM_RDW,	/* each after a descriptor word */
	FORM_BLOCKS,	/* as they are on the volume */
};

/**
 * struct printer - a sink of records
 * @sink: to give to a reader
 * @out: where they go; the caller sets it
 * @out_name: likewise, for messages
 * @padded: likewise: trailing blanks only fill a record
 * @codepage: for text
 * @held: bytes of a record that has not ended
 * @record: those, from its descriptor word on
 */
struct printer {
	struct record_sink sink;
	FILE *out;
	const char *out_name;
	bool padded;
	struct codepage codepage;
	u32 held;
	u8 record[UINT16_MAX];
};

int printer_init(struct printer *printer, enum record_form form, const char *codepage);

/* Go on with another file. */
void printer_start(struct printer *printer, FILE *out, const char *out_name, bool padded);

#endif
