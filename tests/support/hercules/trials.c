// SPDX-License-Identifier: MIT OR GPL-2.0-only
/*
 * hercules-trials: run random programs that try the channel, on a 3390 of the
 * plug-in, and print all that a guest can see of each.
 */
#include <err.h>
#include <linux/ckd.h>
#include <zlib.h>

#include "platform.h"
#include "session.h"
#include "support/dice.h"
#include "trial.h"

#define TRIALS		400
#define MEGABYTES	14
#define NOWHERE		0xf00000	/* past the end of storage */
#define BLOCK		2048
#define AREA		(TRIAL_BLOCKS * BLOCK)
#define FIRST_AREA	0x10000
#define STORAGE_SIZE	(FIRST_AREA + TRIALS * AREA)
#define KEY		0x30
#define RECORDS		5

enum { S370, ESA390, Z };

enum {
	NO_OPERATION = 0x03, WRITE_DATA = 0x05, READ_DATA = 0x06, SEEK = 0x07, TIC = 0x08,
	READ_COUNT = 0x12, READ_HOME = 0x1a, WRITE_CKD = 0x1d, READ_CKD = 0x1e, SEARCH_ID = 0x31,
	LOCATE = 0x47, DEFINE_EXTENT = 0x63,
};

static const u16 lengths[RECORDS] = { 8, 100, 2048, 4096, 5000 };

/* CCWs lie in the first blocks of an area, then parameters and IDAWs, and then data. */
struct trial {
	struct dice dice;
	u8 *storage;
	int arch;
	bool format_1, wide_idaws, may_suspend;
	u32 area, ccw, small, data;
};

static u32 take_small(struct trial *t, const void *bytes, u32 size)
{
	u32 address = t->small;

	memcpy(t->storage + address, bytes, size);
	t->small += roundup(size, 8);
	return address;
}

static u32 take_data(struct trial *t, u32 size, u32 alignment)
{
	u32 address = roundup(t->data + roll(&t->dice, 700), alignment);

	if (address + size > t->area + AREA)
		address = t->area + 4 * BLOCK;
	t->data = address + size;
	return address;
}

static void encode(const struct trial *t, u8 *ccw, u8 code, u8 flags, u16 count, u32 data)
{
	put_unaligned_be32((u32)code << 24 | (t->format_1 ? flags << 16 | count : data), ccw);
	put_unaligned_be32(t->format_1 ? data : (u32)flags << 24 | count, ccw + 4);
}

static void put(struct trial *t, u8 code, u8 flags, u16 count, u32 data)
{
	encode(t, t->storage + t->ccw, code, flags, count, data);
	t->ccw += 8;
}

static void seek(struct trial *t, u8 head)
{
	put(t, SEEK, CKD_CCW_CC, 6, take_small(t, (u8[6]) { [5] = head }, 6));
}

static void search(struct trial *t, u8 head, u8 record)
{
	put(t, SEARCH_ID, CKD_CCW_CC, 5, take_small(t, (u8 []){ 0, 0, 0, head, record }, 5));
	put(t, TIC, 0, 0, t->ccw - 8);
}

static u32 scatter(struct trial *t, u32 count)
{
	u32 size = t->wide_idaws ? 2 * BLOCK : BLOCK, list = t->small;

	for (u32 done = 0; done < count;) {
		u32 address = take_data(t, size, done ? size : 1);
		u8 idaw[8] = { };

		address = one_in(&t->dice, 40) ? NOWHERE : address + (done && one_in(&t->dice, 40));
		put_unaligned_be32(address, idaw + 4);
		memcpy(t->storage + t->small, t->wide_idaws ? idaw : idaw + 4,
		       t->wide_idaws ? 8 : 4);
		t->small += t->wide_idaws ? 8 : 4;
		done += size - address % size;
	}
	t->small = roundup(t->small, 8);
	return list;
}

static void piece(struct trial *t, u8 code, u8 flags, u16 count)
{
	struct dice *dice = &t->dice;

	flags |= (one_in(dice, 25) ? CKD_CCW_SKIP : 0) | (one_in(dice, 25) ? CKD_CCW_PCI : 0) |
		 (one_in(dice, 4) ? CKD_CCW_IDA : 0) | (one_in(dice, 100) ? CKD_CCW_MIDA : 0) |
		 (one_in(dice, t->may_suspend ? 8 : 100) ? CKD_CCW_SUSPEND : 0);
	if (one_in(dice, 10)) {
		put(t, TIC, 0, 0, t->ccw + 8 * 65 + 4 * one_in(dice, 20));
		t->ccw += 8 * 64;
	}
	put(t, code, flags, count, flags & CKD_CCW_IDA ? scatter(t, count) :
				   one_in(dice, 40) ? (MEGABYTES << 20) - roll(dice, 200) :
				   take_data(t, count, 1));
}

static void transfer(struct trial *t, u8 code, u16 count, bool last)
{
	struct dice *dice = &t->dice;
	u8 flags = (last ? 0 : CKD_CCW_CC) | (one_in(dice, 2) ? CKD_CCW_SLI : 0);

	if (one_in(dice, 6))
		count = one_in(dice, 8) ? 0 : 1 + roll(dice, count + 200);
	if (count > 1 && one_in(dice, 8)) {
		u16 first = 1 + roll(dice, count - 1);

		piece(t, code, CKD_CCW_CD, first);
		count -= first;
	}
	piece(t, code, flags, count);
}

static void with_search(struct trial *t, u8 head)
{
	u32 record = roll(&t->dice, RECORDS);

	seek(t, head);
	search(t, head, one_in(&t->dice, 30) ? 9 : record + 1);
	for (u32 left = 1 + roll(&t->dice, 3), first = 1; left--; first = 0) {
		u8 code = first ? ONE_OF(&t->dice, READ_DATA, WRITE_DATA) :
				  ONE_OF(&t->dice, READ_DATA, READ_DATA, READ_CKD, READ_COUNT,
					 NO_OPERATION);

		transfer(t, code, code == READ_COUNT ? 8 : lengths[record] + 8 * (code == READ_CKD),
			 !left);
		record = (record + 1) % RECORDS;
	}
}

static void with_locate(struct trial *t, u8 head)
{
	u8 record = roll(&t->dice, RECORDS), count = 1 + roll(&t->dice, RECORDS - record);
	bool write = one_in(&t->dice, 3);
	u8 extent[16] = { 0x80, 0xc0, [15] = 14 };
	u8 locate[16] = {
		write ? 0x01 : 0x06, 0x80 * write, 0, write ? 1 : count, [7] = head, [11] = head,
		record + 1, 0xff, write * (lengths[record] >> 8), write * lengths[record],
	};

	put(t, DEFINE_EXTENT, CKD_CCW_CC, 16, take_small(t, extent, 16));
	put(t, LOCATE, CKD_CCW_CC, 16, take_small(t, locate, 16));
	for (u8 left = locate[3]; left--; record++)
		transfer(t, write ? WRITE_DATA : READ_DATA, lengths[record], !left);
}

/* Write a CCW as a record, and read it back over the next CCW, or over the read itself. */
static void changing_itself(struct trial *t, u8 head)
{
	u8 ccw[8];

	encode(t, ccw, READ_DATA, 0, lengths[1], take_data(t, lengths[1], 1));
	seek(t, head);
	search(t, head, 1);
	put(t, WRITE_DATA, CKD_CCW_CC, 8, take_small(t, ccw, 8));
	search(t, head, 1);
	put(t, READ_DATA, one_in(&t->dice, 3) ? 0 : CKD_CCW_CC, 8, t->ccw + 8 * roll(&t->dice, 2));
	put(t, READ_COUNT, 0, 8, take_data(t, 8, 1));
}

static void endless(struct trial *t)
{
	seek(t, 0);
	put(t, READ_HOME, CKD_CCW_CC, 5, take_data(t, 5, 1));
	put(t, TIC, 0, 0, t->ccw - 16);
}

static void format(struct trial *t, u8 head)
{
	seek(t, head);
	search(t, head, 0);
	for (u8 i = 0; i < RECORDS; i++)
		put(t, WRITE_CKD, CKD_CCW_SLI | (i + 1 < RECORDS ? CKD_CCW_CC : 0), 8,
		    take_small(t, (u8[]){ 0, 0, 0, head, i + 1, 0, lengths[i] >> 8, lengths[i] },
			       8));
}

static void make_trial(struct trial *t, u32 number)
{
	u8 *entry = t->storage + TRIAL_FIRST + number * TRIAL_SIZE, head = number % 4;
	/* Hyperion reports a halt while its channel still runs, so what follows is a race. */
	bool halts = t->arch != S370 && number % 100 == 50 && !session_is_hyperion();
	bool tame = number < 4 || halts;
	struct dice *dice = &t->dice;

	t->format_1 = t->arch != S370 && !one_in(dice, 3);
	t->wide_idaws = t->arch == Z && one_in(dice, 2);
	t->may_suspend = t->arch != S370 && one_in(dice, 6);
	t->area = FIRST_AREA + number * AREA;
	t->ccw = t->area + BLOCK - 8 * roll(dice, 8);
	t->small = t->area + 3 * BLOCK + 512;
	t->data = t->area + 4 * BLOCK;
	for (u32 at = t->data; at < t->area + AREA; at++)
		t->storage[at] = roll(dice, 256);
	for (u32 i = 0; i < TRIAL_BLOCKS; i++)
		entry[TRIAL_KEYS + i] = (one_in(dice, 25) ? 0x50 : KEY) | (roll(dice, 2) * 8) |
					(one_in(dice, 8) ? 2 * roll(dice, 4) : 0);
	put_unaligned_be32(t->area, entry + TRIAL_STORAGE);
	entry[TRIAL_CONTROLS] = (tame || one_in(dice, 4) ? 0 : KEY) | 0x08 * t->may_suspend;
	entry[TRIAL_CONTROLS + 1] = 0x80 * t->format_1 | 0x02 * t->wide_idaws;
	entry[TRIAL_CONTROLS + 2] = 0xff;
	put_unaligned_be32(t->ccw, entry + TRIAL_PROGRAM);
	entry[TRIAL_HALT] = halts;
	if (number < 4)
		format(t, head);
	else if (halts)
		endless(t);
	else if (one_in(dice, 12))
		changing_itself(t, head);
	else if (one_in(dice, 2))
		with_locate(t, head);
	else
		with_search(t, head);
}

static void print_bytes(const char *name, const u8 *bytes, int count)
{
	printf(" %s=", name);
	while (count--)
		printf("%02x", *bytes++);
}

static void print_trial(u8 *storage, int arch, u32 number)
{
	u8 *entry = storage + TRIAL_FIRST + number * TRIAL_SIZE;
	u8 *ending = entry + TRIAL_STATUS + (arch == S370 ? 4 : 8);

	/* The count is unpredictable after a program or protection check with no device status. */
	if (!ending[0] && (ending[1] & 0x30))
		put_unaligned_be16(0, ending + 2);
	printf("%u", number);
	print_bytes("ending", ending, 2);
	print_bytes("status", entry + TRIAL_STATUS, 12);
	print_bytes("seen", entry + TRIAL_SEEN, 2);
	print_bytes("keys", entry + TRIAL_KEYS, TRIAL_BLOCKS);
	print_bytes("sense", entry + TRIAL_SENSE, 8);
	printf(" storage=%08lx\n", crc32(0, storage + FIRST_AREA + number * AREA, AREA));
}

int main(int argc, char **argv)
{
	static const char * const names[] = { "S/370", "ESA/390", "z/Arch" };
	static u8 storage[STORAGE_SIZE];
	struct trial trial = { .storage = storage };

	while (argc == 5 && trial.arch <= Z && strcmp(argv[1], names[trial.arch]) != 0)
		trial.arch++;
	if (argc != 5 || trial.arch > Z)
		errx(SESSION_FAILED,
		     "usage: hercules-trials S/370|ESA/390|z/Arch SEED PLUG-IN LINE");
	trial.dice.state = strtoull(argv[2], NULL, 0);
	memcpy(storage, guest_page, sizeof(guest_page));
	put_unaligned_be32(TRIAL_FIRST, storage + TRIAL_NEXT);
	storage[TRIAL_ARCH] = trial.arch;
	for (u32 i = 0; i < TRIALS; i++)
		make_trial(&trial, i);

	fprintf(session_configure(argv[1], MEGABYTES),
		SESSION_SLOW_TIMER "LDMOD \"%s\"\n0100 CKD %s\n", argv[3], argv[4]);
	session_echo(stderr);
	session_start(setting("CKD_SECONDS", 300));
	session_load(storage, sizeof(storage));
	session_save(storage, sizeof(storage));
	session_detach("0100");
	if (get_unaligned_be32(storage + TRIAL_NEXT))
		errx(SESSION_FAILED, "the guest stopped in trial %u",
		     (get_unaligned_be32(storage + TRIAL_NEXT) - TRIAL_FIRST) / TRIAL_SIZE);
	for (u32 i = 0; i < TRIALS; i++)
		print_trial(storage, trial.arch, i);
	return 0;
}
