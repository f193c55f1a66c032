/* SPDX-License-Identifier: MIT OR GPL-2.0-only */
/* EBCDIC as UTF-8 that is safe for a terminal and for JSON, and back for labels. */
#ifndef CKD_EBCDIC_H
#define CKD_EBCDIC_H

#include "platform.h"

#define EBCDIC_BLANK		0x40

/* Room for the text of @length bytes. */
#define EBCDIC_TEXT_SIZE(length)	(3 * (length) + 1)

/*
 * One character for each byte. A control character has its Unicode picture,
 * such as U+241B for escape, or else U+FFFD.
 */
struct codepage {
	char text[256][EBCDIC_TEXT_SIZE(1)];
	bool control[256];
};

/* @name is a number such as "037" or "1047", or a name that iconv knows. Sets ckd_error(). */
int codepage_load(struct codepage *codepage, const char *name);

/* The next two use code page 037, and need this to have succeeded. */
int ebcdic_init(void);

/* Without trailing blanks. */
void ebcdic_name(char *text, const u8 *bytes, size_t length);

/* Put ASCII @text into a field, and pad it with blanks. */
void ebcdic_field(u8 *bytes, size_t length, const char *text);

#endif
