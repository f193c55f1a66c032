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
	short ascii[128];	/* the reverse for these, controls too; -1 for none */
};

/* @name is a number such as "037" or "1047", or a name that iconv knows. Sets ckd_error(). */
int codepage_load(struct codepage *codepage, const char *name);

/* The byte whose character @text starts with, and moves @text past it; or -1. */
int codepage_encode(const struct codepage *codepage, const char **text);

/* Those that follow use code page 037, and need this to have succeeded. */
int ebcdic_init(void);

/* Without trailing blanks. */
void ebcdic_name(char *text, const u8 *bytes, size_t length);

/*
 * The same, but no two fields give one text, and none an empty one. "%XX" stands for a byte
 * that has no character of its own or whose character is among @special, and for a "%" that
 * would read so.
 */
void ebcdic_exact_name(char *text, const u8 *bytes, size_t length, const char *special);

/* The reverse. False if @text is too long, or has a character with no code. */
bool ebcdic_parse_name(u8 *bytes, size_t length, const char *text);

/* Put ASCII @text into a field, and pad it with blanks. */
void ebcdic_field(u8 *bytes, size_t length, const char *text);

#endif
