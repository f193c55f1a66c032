// SPDX-License-Identifier: MIT OR GPL-2.0-only
/*
 * counter: one host's part in the tests of a shared volume, on a record whose key and data are
 * a number.
 *
 *   counter make DEVICE
 *   counter get DEVICE
 *   counter reserving|searching DEVICE TIMES   add 1 so often, and print each number reached
 *   counter keeping DEVICE TIMES               the same under one reservation
 */
#include <err.h>
#include <stdio.h>
#include <unistd.h>

#include "engine/env.h"
#include "libckd.h"

#define CC		CKD_CCW_CC
#define AT(field)	offsetof(struct storage, field)

static struct storage {
	u8 ccws[8][8];
	u8 seek[6], zero[5], id[8], record[16], old[8], sense[32];
} storage;

static struct ckd *ckd;
static unsigned int ccws;

static void add(u8 code, u8 flags, u32 address, u16 count)
{
	put_unaligned_be64((u64)code << 56 | (u64)flags << 48 | (u64)count << 32 | address,
			   storage.ccws[ccws++]);
}

static void search(u8 code, u32 address, u16 count)
{
	add(0x07, CC, AT(seek), 6);
	add(code, CC, address, count);
	add(0x08, 0, 8, 0);
}

/* False for No Record Found. */
static bool run(void)
{
	struct ckd_run run = {
		.flags = CKD_WAIT, .window = (uintptr_t)&storage, .window_size = sizeof(storage),
	};

	ccws = 0;
	if (ckd_run(ckd, &run))
		errx(2, "%s", ckd_error());
	if (run.ending.reason && run.ending.reason != CKD_NO_RECORD_FOUND)
		errx(1, "%s (error %u)", ckd_reason_text(run.ending.reason), run.ending.error);
	return !run.ending.reason;
}

static void alone(u8 code)
{
	add(code, CKD_CCW_SLI, AT(sense), 32);
	run();
}

static u64 get(void)
{
	search(0x31, AT(id), 5);
	add(0x0e, 0, AT(record), 16);
	if (!run() || memcmp(storage.record, storage.record + 8, 8))
		errx(1, "the record is missing or torn");
	return get_unaligned_be64(storage.record);
}

/* When @searching, the write comes only after the old key has been found, in the same program. */
static bool put(u64 number, bool searching)
{
	put_unaligned_be64(number - 1, storage.old);
	put_unaligned_be64(number, storage.record);
	put_unaligned_be64(number, storage.record + 8);
	search(searching ? 0x29 : 0x31, searching ? AT(old) : AT(id), searching ? 8 : 5);
	if (searching) {
		add(0x31, CC, AT(id), 5);
		add(0x08, 0, 24, 0);
	}
	add(0x0d, 0, AT(record), 16);
	return run();
}

static void count(const char *way, long times)
{
	bool searching = strcmp(way, "searching") == 0;

	while (times--) {
		u64 number;

		if (!searching)
			alone(0xb4);
		do
			number = get() + 1;
		while (!put(number, searching));
		dprintf(STDOUT_FILENO, "%llu\n", (unsigned long long)number);
		if (strcmp(way, "reserving") == 0)
			alone(0x94);
	}
}

int main(int argc, char **argv)
{
	if (argc < 3 || ckd_open(&ckd, argv[2], 0, NULL))
		errx(2, "%s", argc < 3 ? "usage: counter VERB DEVICE [TIMES]" : ckd_error());
	storage.seek[5] = 1;
	storage.zero[3] = storage.seek[5];
	memcpy(storage.id, (u8[]) { 0, 0, 0, storage.seek[5], 1, 8, 0, 8 }, 8);
	if (strcmp(argv[1], "make") == 0) {
		search(0x31, AT(zero), 5);
		add(0x1d, 0, AT(id), 24);
		return !run();
	}
	if (strcmp(argv[1], "get") == 0)
		printf("%llu\n", (unsigned long long)get());
	else
		count(argv[1], argc > 3 ? atol(argv[3]) : 1);
	return 0;
}
