// SPDX-License-Identifier: MIT OR GPL-2.0-only
/* Bytes as hex beside EBCDIC. */
#include "hexdump.h"

#define LINE_BYTES	16

/* Lines that repeat the one before them become one star. */
void hexdump(const struct codepage *codepage, const char *name, const u8 *bytes, u32 length)
{
	bool repeating = false;

	for (u32 offset = 0; offset < length; offset += LINE_BYTES) {
		u32 count = min(length - offset, LINE_BYTES);
		const u8 *line = bytes + offset;

		if (offset && offset + count < length && !memcmp(line, line - LINE_BYTES, count)) {
			if (!repeating)
				puts("       *");
			repeating = true;
			continue;
		}
		repeating = false;
		printf("  %-4s %04x ", offset ? "" : name, offset);
		for (u32 i = 0; i < LINE_BYTES; i++)
			printf(i < count ? "%s%02x" : "%s  ", i % 4 ? "" : " ",
			       i < count ? line[i] : 0);
		fputs("  |", stdout);
		for (u32 i = 0; i < count; i++)
			fputs(codepage->control[line[i]] ? "." : codepage->text[line[i]], stdout);
		puts("|");
	}
}
