// SPDX-License-Identifier: MIT OR GPL-2.0-only
/*
 * hercules-sweep: a guest goes over a whole 3390 once, and its rate in tracks a
 * second is printed. Writes are timed to the end of the detach, which flushes them.
 */
#include <err.h>

#include "engine/track/record.h"
#include "support/dice.h"
#include "support/hercules/jobs.h"
#include "support/hercules/session.h"

#define HEADS		15
#define BLOCK		4096
#define RECORDS		12
#define STRIDE		(CKD_COUNT_SIZE + BLOCK)
#define SCATTER		367	/* a prime, so that each track comes once */

enum mode { FILL, READ, PICK, UPDATE };

struct sweep {
	enum mode mode;
	u8 *storage;
	u32 used;
};

static u32 take(struct sweep *sweep, u32 size)
{
	sweep->used += roundup(size, 8);
	return sweep->used - roundup(size, 8);
}

static u32 cchh(u32 track)
{
	return track / HEADS << 16 | track % HEADS;
}

/* Words, which pack to about a third, as most of a system's volumes do. */
static void write_text(u8 *bytes, u64 seed)
{
	struct dice dice = { seed };

	for (u32 at = 0; at < BLOCK; at += 8)
		put_unaligned_be64((roll(&dice, 1 + roll(&dice, 400)) * 0x9e3779b97f4a7c15ULL &
				    0x0707070707070700ULL) | 0xc1c1c1c1c1c1c140ULL, bytes + at);
}

static u8 *put_ccw(struct sweep *sweep, u32 *at, u8 code, bool last, u16 count)
{
	u32 data = take(sweep, count);

	put_unaligned_be64((u64)code << 56 | (u64)(last ? 0 : CKD_CCW_CC) << 48 | (u64)count << 32 |
				   data,
			   sweep->storage + *at);
	*at += 8;
	return sweep->storage + data;
}

/* Returns the address of a program for @count records, from the first of @track. */
static u32 add_program(struct sweep *sweep, u32 track, u32 count)
{
	static const u32 masks[] = { 0x00c01000, 0x40cc1000, 0x40c01000, 0x80c01000 };
	static const u8 operations[] = { 0x03, 0x06, 0x06, 0x01 },
			codes[] = { 0x1d, 0x86, 0x86, 0x85 };
	u32 start = take(sweep, 8 * (2 + count)), at = start;
	u8 *extent = put_ccw(sweep, &at, 0x63, false, 16),
	   *locate = put_ccw(sweep, &at, 0x47, false, 16);
	enum mode mode = sweep->mode;

	put_unaligned_be32(masks[mode], extent);
	put_unaligned_be32(cchh(track), extent + 8);
	put_unaligned_be32(cchh(track + (count - 1) / RECORDS), extent + 12);
	put_unaligned_be32(operations[mode] << 24 | count, locate);
	put_unaligned_be32(cchh(track), locate + 4);
	put_unaligned_be32(cchh(track), locate + 8);
	locate[12] = mode != FILL;
	for (u32 i = 0; i < count; i++) {
		u8 *data = put_ccw(sweep, &at, codes[mode], i + 1 == count,
				   mode == FILL ? STRIDE : BLOCK);

		if (mode == FILL) {
			ckd_make_count(data, cchh(track), i + 1, 0, BLOCK);
			write_text(data + CKD_COUNT_SIZE, track * RECORDS + i);
		} else if (mode == UPDATE) {
			write_text(data, ~track);
		}
	}
	return start;
}

/* Its first record is checked, if it read. */
static void check_job(const struct sweep *sweep, const u8 *job, u32 track)
{
	const u8 *program = sweep->storage + get_unaligned_be32(job + JOB_PROGRAM);
	u8 expected[BLOCK];

	write_text(expected, track * RECORDS);
	if (get_unaligned_be16(job + JOB_STATUS + 4) != 0x0c00)
		errx(1, "the program for track %u failed", track);
	if ((sweep->mode == READ || sweep->mode == PICK) &&
	    memcmp(sweep->storage + get_unaligned_be32(program + 20), expected, BLOCK))
		errx(1, "track %u has the wrong data", track);
}

static u32 track_of(enum mode mode, u32 job, u32 tracks)
{
	return mode == FILL ? job : mode == READ ? job * HEADS : job * SCATTER % tracks;
}

int main(int argc, char **argv)
{
	static const char * const modes[] = { "fill", "read", "pick", "update" };
	struct sweep sweep = { .used = GUEST_SIZE };
	u32 tracks = argc >= 4 ? atoi(argv[2]) * HEADS : 0, count, records;
	double closing;
	u8 *jobs;

	while (tracks && sweep.mode <= UPDATE && strcmp(argv[1], modes[sweep.mode]) != 0)
		sweep.mode++;
	if (!tracks || sweep.mode > UPDATE)
		errx(2, "usage: hercules-sweep fill|read|pick|update CYLINDERS IMAGE [PLUGIN]");
	count = sweep.mode == READ ? tracks / HEADS : tracks;
	records = sweep.mode == FILL ? RECORDS : sweep.mode == READ ? HEADS * RECORDS : 1;
	sweep.storage = calloc(tracks + 1, (RECORDS + 1) * STRIDE);
	if (!sweep.storage)
		err(2, "guest storage");
	memcpy(sweep.storage, guest_page, sizeof(guest_page));
	jobs = sweep.storage + take(&sweep, (count + 1) * JOB_SIZE);
	put_unaligned_be32(jobs - sweep.storage, sweep.storage + GUEST_JOB);
	for (u32 i = 0; i < count; i++) {
		put_unaligned_be32(add_program(&sweep, track_of(sweep.mode, i, tracks), records),
				   jobs + i * JOB_SIZE + JOB_PROGRAM);
		put_unaligned_be32(1, jobs + i * JOB_SIZE + JOB_RUNS);
	}

	closing = jobs_run(&(struct job_disk){ argv[3], argv[4], "" }, sweep.storage, sweep.used,
			   true, 900);
	for (u32 i = 0; i < count; i++)
		check_job(&sweep, jobs + i * JOB_SIZE, track_of(sweep.mode, i, tracks));
	printf("%.1f\n", tracks / (jobs_seconds(jobs, count) +
				   (sweep.mode == FILL || sweep.mode == UPDATE ? closing : 0)));
	return 0;
}
