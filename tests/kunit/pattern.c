// SPDX-License-Identifier: MIT OR GPL-2.0-only
/* Write and compare bytes that are given as text. */
#include "pattern.h"

struct reader {
	u8 *out;
	const u8 *in;
	u32 size;
	u32 digits;
	long mismatch;
};

static void take_digit(struct reader *reader, char digit)
{
	static const char hex[] = "0123456789abcdef";
	u32 at = reader->digits / 2, shift = reader->digits++ % 2 ? 0 : 4;
	u8 value = digit == '.' ? 0 : digit <= '9' ? digit - '0' : (digit | 0x20) - 'a' + 10;

	if (reader->out)
		reader->out[at] = shift ? value << 4 : reader->out[at] | value;
	if (!reader->in || reader->mismatch >= 0)
		return;
	if (at >= reader->size ||
	    (digit != '.' && hex[reader->in[at] >> shift & 0xf] != (digit | 0x20)))
		reader->mismatch = at;
}

static void take_group(struct reader *reader, const char *group, u32 length)
{
	for (u32 i = 0; i < length; i++) {
		if (group[0] == '@' && !i)
			continue;
		for (int zeros = group[0] == '@' ? 3 : 0; zeros; zeros--)
			take_digit(reader, '0');
		take_digit(reader, group[i]);
	}
}

static void take_pattern(struct reader *reader, const char *at)
{
	for (at += strspn(at, " _"); *at; at += strspn(at, " _")) {
		const char *group = at;
		u32 length = strcspn(at, " _*"), times = 1;

		at += length;
		if (*at == '*')
			for (times = 0; *++at >= '0' && *at <= '9';)
				times = times * 10 + *at - '0';
		while (times--)
			take_group(reader, group, length);
	}
}

u32 pattern_fill(const char *pattern, u8 *bytes)
{
	struct reader reader = { .out = bytes };

	take_pattern(&reader, pattern);
	return DIV_ROUND_UP(reader.digits, 2);
}

long pattern_mismatch(const char *pattern, const u8 *bytes, u32 size)
{
	struct reader reader = { .in = bytes, .size = size, .mismatch = -1 };

	take_pattern(&reader, pattern);
	return reader.mismatch;
}
