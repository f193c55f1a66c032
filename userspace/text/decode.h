/* SPDX-License-Identifier: MIT OR GPL-2.0-only */
/* Text files as people save them, brought to one form. */
#ifndef TEXT_DECODE_H
#define TEXT_DECODE_H

#include <stddef.h>

/*
 * Returns allocated text without a byte-order mark, in which each line ends
 * with LF. UTF-16 and UTF-32 become UTF-8; other bytes pass as they are. Returns
 * NULL, with EILSEQ in errno, if the bytes are not text.
 */
char *text_lines(const void *bytes, size_t size);

/* The same, and each blank is a space. After NULL, ckd_error() has a message. */
char *text_decode(const char *name, const void *bytes, size_t size);

#endif
