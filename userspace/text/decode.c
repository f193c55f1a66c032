// SPDX-License-Identifier: MIT OR GPL-2.0-only
/* Text files as people save them, brought to one form. */
#include <errno.h>
#include <iconv.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

#include "base/error.h"
#include "decode.h"

#define BYTE_ORDER_MARK		"\xef\xbb\xbf"
#define NO_BREAK_SPACE		"\xc2\xa0"
#define DOS_END_OF_FILE		0x1a

/* By the mark, or else by where the zeros of a first, ASCII, character lie. */
static const char *wide_encoding(const uint8_t *bytes, size_t size)
{
	if (size >= 4 && !bytes[0] && !bytes[1])
		return "UTF-32BE";
	if (size >= 4 && !bytes[2] && !bytes[3])
		return "UTF-32LE";
	if (size >= 2 && (!bytes[0] || (bytes[0] == 0xfe && bytes[1] == 0xff)))
		return "UTF-16BE";
	if (size >= 2 && (!bytes[1] || (bytes[0] == 0xff && bytes[1] == 0xfe)))
		return "UTF-16LE";
	return NULL;
}

/* Returns the length of the result, or SIZE_MAX. */
static size_t narrow(const char *encoding, const void *bytes, size_t size, char *text, size_t room)
{
	iconv_t converter = iconv_open("UTF-8", encoding);
	char *from = (char *)bytes, *to = text;
	size_t result;

	if ((intptr_t)converter == -1)
		return SIZE_MAX;
	result = iconv(converter, &from, &size, &to, &room);
	iconv_close(converter);
	return result == SIZE_MAX ? SIZE_MAX : (size_t)(to - text);
}

static void end_lines_alike(char *text)
{
	const char *from = text + (strncmp(text, BYTE_ORDER_MARK, 3) == 0 ? 3 : 0);

	for (; *from; from++) {
		/* CR CR LF comes of converting a DOS file twice. */
		if (*from != '\r')
			*text++ = *from;
		else if (from[1] != '\n' && (from[1] != '\r' || from[2] != '\n'))
			*text++ = '\n';
	}
	*text = 0;
}

char *text_lines(const void *bytes, size_t size)
{
	const char *encoding = wide_encoding(bytes, size);
	size_t room = encoding ? 2 * size : size;
	char *text = malloc(room + 1);

	if (!text)
		return NULL;
	if (encoding)
		size = narrow(encoding, bytes, size, text, room);
	else
		memcpy(text, bytes, size);
	if (size == SIZE_MAX || memchr(text, 0, size)) {
		free(text);
		errno = EILSEQ;
		return NULL;
	}
	text[size] = 0;
	end_lines_alike(text);
	return text;
}

static void make_blanks_alike(char *text)
{
	for (const char *from = text; *from; from++) {
		if (strncmp(from, BYTE_ORDER_MARK, 3) == 0) {
			from += 2;
		} else if (strncmp(from, NO_BREAK_SPACE, 2) == 0) {
			from++;
			*text++ = ' ';
		} else if (*from == '\t' || *from == '\f' || *from == '\v' ||
			   *from == DOS_END_OF_FILE) {
			*text++ = ' ';
		} else {
			*text++ = *from;
		}
	}
	*text = 0;
}

char *text_decode(const char *name, const void *bytes, size_t size)
{
	char *text = text_lines(bytes, size);

	if (text)
		make_blanks_alike(text);
	else if (errno == EILSEQ)
		ckd_fail(EINVAL, "%s: not a text file; the target comes first, then the program",
			 name);
	else
		ckd_fail_errno(name);
	return text;
}
