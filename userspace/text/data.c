// SPDX-License-Identifier: MIT OR GPL-2.0-only
/* The DATA words of a CCW's line. */
#include <ctype.h>
#include <errno.h>
#include <iconv.h>
#include <string.h>

#include "data.h"

static const char too_long[] = "goes past the CCW's count; raise the count";

bool text_decimal(const char *word, unsigned int most, unsigned int *number)
{
	uint64_t value = 0;

	do {
		if (!isdigit((unsigned char)*word))
			return false;
		value = value * 10 + (*word - '0');
	} while (value <= most && *++word);
	*number = value;
	return value <= most;
}

static int hex_digit(char c)
{
	if (!isxdigit((unsigned char)c))
		return -1;
	return isdigit((unsigned char)c) ? c - '0' : tolower(c) - 'a' + 10;
}

int text_hex_byte(const char *digits)
{
	int high = hex_digit(digits[0]), low = high < 0 ? -1 : hex_digit(digits[1]);

	return high < 0 || low < 0 ? -1 : high << 4 | low;
}

/* Both store at most @room bytes, and set *@length above @room if there were more. */
static const char *hex(const char *from, const char *end, uint8_t *to, size_t room, size_t *length)
{
	do {
		int byte = text_hex_byte(from);

		if (byte < 0)
			return "is not pairs of hex digits, HEX*N or E'TEXT'";
		if (*length < room)
			to[*length] = byte;
		++*length;
		from += 2;
	} while (from < end);
	return NULL;
}

static const char *ebcdic(const char *from, const char *end, uint8_t *to, size_t room,
			  size_t *length)
{
	iconv_t converter = iconv_open("IBM037", "UTF-8");
	char *in = (char *)from, *out = (char *)to;
	size_t size = end - from, left = room;
	int error;

	if ((intptr_t)converter == -1)
		return "needs code page 037, which iconv lacks here";
	error = iconv(converter, &in, &size, &out, &left) == SIZE_MAX ? errno : 0;
	iconv_close(converter);
	*length = room - left + (error == E2BIG);
	return error && error != E2BIG ? "is not UTF-8 text that code page 037 can hold" : NULL;
}

const char *text_add_data(const char *word, uint8_t *buffer, size_t count, size_t *used)
{
	size_t room = count - *used, length = 0;
	uint8_t *to = buffer + *used;
	unsigned int times = 1;
	const char *end, *fault;

	if (tolower((unsigned char)word[0]) == 'e' && word[1] == '\'') {
		end = strchr(word + 2, '\'');
		if (!end)
			return "lacks its closing quote";
		fault = ebcdic(word + 2, end++, to, room, &length);
	} else {
		end = strchrnul(word, '*');
		fault = hex(word, end, to, room, &length);
	}
	if (fault)
		return fault;
	if (*end && (*end != '*' || !text_decimal(end + 1, UINT16_MAX, &times)))
		return "needs '*' and a decimal number up to 65535 at its end";
	if ((uint64_t)length * times > room)
		return too_long;

	if (!times)
		memset(to, 0, length < room ? length : room);
	for (size_t i = length; i < length * times; i++)
		to[i] = to[i - length];
	*used += length * times;
	return NULL;
}
