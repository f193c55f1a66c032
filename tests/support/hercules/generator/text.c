// SPDX-License-Identifier: MIT OR GPL-2.0-only
/* Print a program as text. A CCW waits for the next, because only that decides its chaining. */
#include <stdio.h>
#include <string.h>

#include "generator.h"

static struct {
	bool open;
	u8 code;
	u8 flags;
	unsigned int count;
	unsigned int filled;
	char data[256];
} held;

static unsigned int lines;

static void print_held(bool chained)
{
	u8 flags = held.flags | (chained && !(held.flags & CKD_CCW_CD) ? CKD_CCW_CC : 0);
	char names[24];

	if (!held.open)
		return;
	snprintf(names, sizeof(names), "%s%s%s%s", flags & CKD_CCW_CD ? ",CD" : "",
		 flags & CKD_CCW_CC ? ",CC" : "", flags & CKD_CCW_SLI ? ",SLI" : "",
		 flags & CKD_CCW_SKIP ? ",SKIP" : "");
	printf("c%u: %02X %s %u%s\n", lines++, held.code, flags ? names + 1 : "-", held.count,
	       held.data);
	held.open = false;
}

void ccw(u8 code, u8 flags, unsigned int count)
{
	print_held(true);
	held = (typeof(held)){ .open = true, .code = code, .flags = flags, .count = count };
}

static void put_group(unsigned int bytes, u32 value, unsigned int times)
{
	size_t used = strlen(held.data);

	snprintf(held.data + used, sizeof(held.data) - used, times > 1 ? " %0*x*%u" : " %0*x",
		 2 * bytes, value & (~0U >> (32 - 8 * bytes)), times);
	held.filled += bytes * times;
}

/* A big-endian number of 1 to 4 bytes. Like all data, it stops at the CCW's count. */
void put(unsigned int bytes, u32 value)
{
	unsigned int room = min_t(unsigned int, bytes, held.count - held.filled);

	if (room)
		put_group(room, value >> 8 * (bytes - room), 1);
}

void put_key(int record, unsigned int length)
{
	length = min_t(unsigned int, length, held.count - held.filled);
	if (length)
		put_group(1, record, length);
}

/* Its period is odd and its ends differ from the rest, so that shifted data show. */
void put_noise(unsigned int bytes)
{
	bytes = min_t(unsigned int, bytes, held.count - held.filled);
	if (bytes >= 8) {
		put(4, below(~0U));
		put_group(3, below(~0U), (bytes - 5) / 3);
		bytes = (bytes - 5) % 3 + 1;
	}
	while (bytes--)
		put(1, below(256));
}

/* Follow a search with a TIC back to it. */
void repeat_until_found(void)
{
	print_held(true);
	printf("TIC c%u\n", lines++ - 1);
}

void end_program(void)
{
	print_held(false);
	puts("---");
	lines = 0;
}
