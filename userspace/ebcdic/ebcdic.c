// SPDX-License-Identifier: MIT OR GPL-2.0-only
/* EBCDIC as UTF-8 that is safe for a terminal and for JSON, and back for labels. */
#include <ctype.h>
#include <iconv.h>
#include <stdio.h>

#include "base/error.h"
#include "ebcdic.h"

#define CONTROL_PICTURES	0x2400
#define DELETE_PICTURE		0x2421
#define NEW_LINE_PICTURE	0x2424
#define REPLACEMENT		0xfffd

static struct codepage usual;

static u32 visible(u32 code)
{
	if (code < 0x20)
		return CONTROL_PICTURES + code;
	if (code == 0x7f)
		return DELETE_PICTURE;
	if (code == 0x85)
		return NEW_LINE_PICTURE;
	/* The second range holds marks that change the direction of the text around them. */
	if ((code >= 0x80 && code < 0xa0) || (code >= 0x2028 && code <= 0x202e) || code > 0xffff)
		return REPLACEMENT;
	return code;
}

static void put_utf8(char *text, u32 code)
{
	if (code >= 0x800) {
		*text++ = 0xe0 | code >> 12;
		*text++ = 0x80 | (code >> 6 & 0x3f);
	} else if (code >= 0x80) {
		*text++ = 0xc0 | code >> 6;
	}
	*text++ = code >= 0x80 ? 0x80 | (code & 0x3f) : code;
	*text = '\0';
}

/* False for a byte that only shifts to another set of characters. */
static bool convert(iconv_t converter, u8 byte, u32 *code)
{
	char bytes[4], *from = (char *)&byte, *to = bytes;
	size_t size = 1, room = sizeof(bytes);

	*code = REPLACEMENT;
	if (iconv(converter, &from, &size, &to, &room) == SIZE_MAX)
		return true;
	if (!room)
		*code = get_unaligned_le32(bytes);
	return !room;
}

int codepage_load(struct codepage *codepage, const char *name)
{
	const char *number = name + strcspn(name, "0123456789");
	bool single = true;
	iconv_t converter;
	char known[32];

	snprintf(known, sizeof(known), "IBM%03lu", strtoul(number, NULL, 10));
	converter = iconv_open("UTF-32LE", isdigit((unsigned char)*name) ? known : name);
	if ((intptr_t)converter == -1)
		return ckd_fail(EINVAL,
				"code page '%s' is not known here; try 037, 500 or 1047, or see 'iconv -l'",
				name);
	for (int byte = 0; byte < 256; byte++) {
		u32 code;

		single &= convert(converter, byte, &code);
		put_utf8(codepage->text[byte], visible(code));
		codepage->control[byte] = visible(code) != code || code == REPLACEMENT;
	}
	iconv_close(converter);
	if (!single)
		return ckd_fail(EINVAL,
				"code page '%s' has characters of two bytes; leave out --text and use iconv",
				name);
	return 0;
}

int ebcdic_init(void)
{
	return *usual.text[EBCDIC_BLANK] ? 0 : codepage_load(&usual, "037");
}

void ebcdic_name(char *text, const u8 *bytes, size_t length)
{
	while (length && bytes[length - 1] == EBCDIC_BLANK)
		length--;
	*text = '\0';
	for (size_t i = 0; i < length; i++)
		text = stpcpy(text, usual.text[bytes[i]]);
}

void ebcdic_field(u8 *bytes, size_t length, const char *text)
{
	memset(bytes, EBCDIC_BLANK, length);
	for (size_t i = 0; i < length && text[i]; i++)
		for (int byte = 0; byte < 256; byte++)
			if (usual.text[byte][0] == text[i])
				bytes[i] = byte;
}
