// SPDX-License-Identifier: MIT OR GPL-2.0-only
/* ISPF's statistics of a member, in the user data of its directory entry. */
#include "statistics.h"

/* Offsets in the user data. Times and dates are packed decimal, and a date is 0CYYDDDF. */
enum {
	VERSION, LEVEL, FLAGS, SECOND, CREATED, CHANGED = 8, HOUR = 12, MINUTE, LINES,
	FIRST_LINES = 16, CHANGED_LINES = 18, USER = 20, SIZE = 30,
	LONG_LINES = 28, LONG_CHANGED_LINES = 36, LONG_SIZE = 40,
};

#define HAS_LONG_COUNTS		0x20
#define LAST_LEVEL		99
#define USER_NAME		"CKDCTL"

static u8 packed(int number)
{
	return number / 10 % 10 << 4 | number % 10;
}

static void put_change(u8 *data, u32 lines)
{
	time_t now = time(NULL);
	struct tm today;

	localtime_r(&now, &today);
	data[CHANGED] = today.tm_year / 100;
	data[CHANGED + 1] = packed(today.tm_year);
	data[CHANGED + 2] = packed((today.tm_yday + 1) / 10);
	data[CHANGED + 3] = (today.tm_yday + 1) % 10 << 4 | 0x0f;
	data[HOUR] = packed(today.tm_hour);
	data[MINUTE] = packed(today.tm_min);
	data[SECOND] = packed(today.tm_sec);
	put_unaligned_be16(min_t(u32, lines, U16_MAX), data + LINES);
	ebcdic_field(data + USER, MEMBER_NAME_LENGTH, USER_NAME);
}

void statistics_begin(u8 *entry, u32 lines)
{
	u8 *data = entry + ENTRY_SIZE;

	entry[ENTRY_FLAGS] |= SIZE / 2;
	data[VERSION] = 1;
	ebcdic_field(data + USER, SIZE - USER, "");
	put_change(data, lines);
	memcpy(data + CREATED, data + CHANGED, CHANGED - CREATED);
	memcpy(data + FIRST_LINES, data + LINES, FIRST_LINES - LINES);
}

/* Which lines are as they were is not known, so all count as changed. */
void statistics_update(u8 *entry, u32 lines)
{
	u32 size = 2 * (entry[ENTRY_FLAGS] & ENTRY_HALFWORDS);
	u8 *data = entry + ENTRY_SIZE;

	if ((size != SIZE && (size != LONG_SIZE || !(data[FLAGS] & HAS_LONG_COUNTS))) ||
	    (data[CREATED + 3] & 0x0b) < 0x08)
		return;
	data[LEVEL] += data[LEVEL] < LAST_LEVEL;
	put_change(data, lines);
	memcpy(data + CHANGED_LINES, data + LINES, FIRST_LINES - LINES);
	if (size == LONG_SIZE) {
		put_unaligned_be32(lines, data + LONG_LINES);
		put_unaligned_be32(lines, data + LONG_CHANGED_LINES);
	}
}
