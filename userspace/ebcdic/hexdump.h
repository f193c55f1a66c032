/* SPDX-License-Identifier: MIT OR GPL-2.0-only */
/* Bytes as hex beside EBCDIC. */
#ifndef CKD_HEXDUMP_H
#define CKD_HEXDUMP_H

#include "ebcdic.h"

/* @name, of up to four letters, stands before the first line. */
void hexdump(const struct codepage *codepage, const char *name, const u8 *bytes, u32 length);

#endif
