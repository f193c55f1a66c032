// SPDX-License-Identifier: MIT OR GPL-2.0-only
/*
 * Cut the power under a compressed volume and its server, CKD_CUTS times, as
 * power-cuts.c does for a plain image. Each cut meets the files that the last
 * one left. Hercules' checker judges them.
 */
#include <err.h>
#include <fcntl.h>
#include <setjmp.h>
#include <signal.h>
#include <stdarg.h>
#include <stdio.h>
#include <sys/mman.h>
#include <sys/wait.h>
#include <unistd.h>

#include <cmocka.h>

#include "image/image.h"
#include "libckd.h"
#include "support/frail-disk.h"
#include "support/lab.h"

#define SLOT_SIZE	56832
#define TRACKS		12
#define CHAIN		"/run/frail/base,sf=/run/frail/shadow0"

/* Each version of a track has its own number of records, length and fill. */
static struct ledger {
	uint32_t begun[TRACKS];
	uint32_t safe[TRACKS];
	uint32_t flushes;
} *ledger;

static struct frail_disk disk;
static struct lab lab = { .device = "/dev/ckd0", .fd = -1 };

static struct records version(uint32_t number)
{
	return (struct records){ number ? 1 + number % 5 : 0, 500 + number * 977 % 9000, number };
}

static void write_for_ever(struct dice *dice, bool synced)
{
	static struct chain chain;
	int fd = lab_open(&lab, O_RDWR);

	for (;;) {
		uint32_t track = roll(dice, TRACKS);

		chain_format(&chain, &lab, track, version(++ledger->begun[track]), 0);
		if (chain_run(&chain, fd))
			errx(1, "a write failed");
		if (!synced && (!one_in(dice, 4) || fsync(fd)))
			continue;
		memcpy(ledger->safe, ledger->begun, sizeof(ledger->safe));
		ledger->flushes++;
	}
}

/* Record zero is the blank volume's, and not the lab's. */
static bool has_version(const uint8_t *slot, uint32_t track, uint32_t number)
{
	static uint8_t expected[SLOT_SIZE];
	uint32_t length = lab_render(&lab, expected, track, version(number));

	return memcmp(slot + CKD_R1_OFFSET, expected + CKD_R1_OFFSET, length - CKD_R1_OFFSET) == 0;
}

static void check_tracks(const struct ledger *told)
{
	static uint8_t slot[SLOT_SIZE];
	struct ckd_image *image;

	if (ckd_image_open(&image, CHAIN, NULL))
		fail_msg("%s", ckd_error());
	for (uint32_t track = 0; track < TRACKS; track++) {
		uint32_t number = told->safe[track];

		assert_int_equal(ckd_image_read_track(image, track, slot), 0);
		while (!has_version(slot, track, number))
			if (++number > told->begun[track])
				fail_msg("track %u is torn, or older than its last flush", track);
		ledger->begun[track] = number;
		ledger->safe[track] = number;
	}
	ckd_image_close(image);
}

/*
 * It mends the list of free space, as Hercules does when it opens the file. No
 * track may need it.
 */
static void ask_hercules(void)
{
	assert_int_equal(system("cp /run/frail/shadow1 /run/judged"), 0);
	assert_int_equal(system("cckdcdsk -f -3 /run/judged >/run/verdict 2>&1"), 0);
	assert_int_equal(system("! grep -E 'trk|recover|HHCCU9' /run/verdict"), 0);
}

static void cut(struct dice *dice, bool synced)
{
	uint32_t least = ledger->flushes + 1 + roll(dice, 4);
	struct dice own = { roll(dice, -1U) };
	struct ledger told;
	pid_t writer;

	assert_int_equal(system(synced ? "exec ckdctl attach --force --sync " CHAIN
					 " >/dev/null 2>&1" :
					 "exec ckdctl attach --force " CHAIN " >/dev/null 2>&1"),
			 0);
	writer = fork();
	if (!writer)
		write_for_ever(&own, synced);
	while (READ_ONCE(ledger->flushes) < least) {
		assert_int_equal(waitpid(writer, NULL, WNOHANG), 0);
		usleep(10000);
	}
	usleep(roll(dice, 40000));
	frail_freeze();
	kill(writer, SIGSTOP);
	usleep(10000);
	told = *ledger;
	frail_drop_writes(&disk);
	kill(writer, SIGKILL);
	waitpid(writer, NULL, 0);
	assert_int_equal(system("exec ckdctl detach /dev/ckd0"), 0);
	frail_unmount(&disk);
	frail_work(&disk);
	frail_mount(&disk);
	check_tracks(&told);
	ask_hercules();
}

static void flushed_writes_survive_and_no_track_tears(void **state)
{
	struct dice dice = { setting("CKD_SEED", 1) };
	uint32_t cuts = setting("CKD_CUTS", 4);

	ledger = mmap(NULL, sizeof(*ledger), PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1,
		      0);
	scene_make(&lab.scene, &scene_kinds[0], SLOT_SIZE);
	frail_create(&disk, NULL, "xfs");
	frail_format(&disk);
	frail_mount(&disk);
	assert_int_equal(
		system("exec ckdctl create --format cckd --cylinders 9 /run/frail/base 3390"), 0);
	for (uint32_t i = 0; i < cuts; i++)
		cut(&dice, i % 2);
	printf("# %u cuts, after %u flushes\n", cuts, ledger->flushes);
	frail_unmount(&disk);
	frail_remove(&disk);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(flushed_writes_survive_and_no_track_tears),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
