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
#define REPLACEMENT_TEXT	"\xef\xbf\xbd"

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
	memset(codepage->ascii, 0xff, sizeof(codepage->ascii));
	for (int byte = 0; byte < 256; byte++) {
		u32 code;

		single &= convert(converter, byte, &code);
		if (code < ARRAY_SIZE(codepage->ascii))
			codepage->ascii[code] = (short)byte;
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

int codepage_encode(const struct codepage *codepage, const char **text)
{
	if (!(**text & 0x80))
		return codepage->ascii[(u8)*(*text)++];
	for (int byte = 0; byte < 256; byte++) {
		const char *known = codepage->text[byte];

		if (strncmp(*text, known, strlen(known)) == 0 &&
		    strcmp(known, REPLACEMENT_TEXT) != 0) {
			*text += strlen(known);
			return byte;
		}
	}
	return -1;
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

static bool is_hex(char digit)
{
	return isxdigit((unsigned char)digit);
}

void ebcdic_exact_name(char *text, const u8 *bytes, size_t length, const char *special)
{
	bool blank = !memchr_inv(bytes, EBCDIC_BLANK, length);

	while (length > 1 && bytes[length - 1] == EBCDIC_BLANK)
		length--;
	for (size_t i = 0; i < length; i++) {
		const char *own = usual.text[bytes[i]];

		if (blank || strcmp(own, REPLACEMENT_TEXT) == 0 || strchr(special, *own) ||
		    (*own == '%' && i + 2 < length && is_hex(*usual.text[bytes[i + 1]]) &&
		     is_hex(*usual.text[bytes[i + 2]])))
			text += snprintf(text, EBCDIC_TEXT_SIZE(1), "%%%02X", bytes[i]);
		else
			text = stpcpy(text, own);
	}
}

bool ebcdic_parse_name(u8 *bytes, size_t length, const char *text)
{
	memset(bytes, EBCDIC_BLANK, length);
	for (size_t i = 0; i < length && *text; i++) {
		long byte;

		if (*text == '%' && is_hex(text[1]) && is_hex(text[2])) {
			byte = strtol((char[3]) { text[1], text[2] }, NULL, 16);
			text += 3;
		} else {
			byte = codepage_encode(&usual, &text);
		}
		if (byte < 0)
			return false;
		bytes[i] = byte;
	}
	return !*text;
}

void ebcdic_field(u8 *bytes, size_t length, const char *text)
{
	memset(bytes, EBCDIC_BLANK, length);
	for (size_t i = 0; i < length && text[i]; i++)
		for (int byte = 0; byte < 256; byte++)
			if (usual.text[byte][0] == text[i])
				bytes[i] = byte;
}
