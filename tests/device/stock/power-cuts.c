// SPDX-License-Identifier: MIT OR GPL-2.0-only
/*
 * Cut the power at a random moment under a writer, and look for what it was
 * told is safe. The image lies on CKD_FILE_SYSTEM, or ext4. A cut is dm-flakey dropping
 * all writes from then on, so one boot serves for CKD_CUTS of them. CKD_DISK may name the
 * disk. With CKD_BOOT, the cut is the guest's own: see tests/system/power-cuts.sh.
 */
#include <err.h>
#include <fcntl.h>
#include <setjmp.h>
#include <signal.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/wait.h>
#include <unistd.h>

#include <cmocka.h>

#include "support/frail-disk.h"
#include "support/lab.h"

#define SLOT_SIZE	56832
#define KEPT_TRACKS	15	/* those after them get writes that nobody asks to keep */
#define TRACK_BLOCKS	12

/* One way for each cut, so that no other's flush can cover for it. */
enum way {
	BY_SYNC, BY_BYPASS_CACHE, BY_FSYNC, BY_BLOCK_FLUSH, BY_INHIBIT_FAST_WRITE, BY_SYNC_BLOCKS,
	BY_SYNC_FORMAT, WAYS
};

/* What the writer has been told. It lies outside the disk. */
struct ledger {
	enum way way;
	uint32_t acknowledged;
	uint32_t busy_track;		/* a write to it has begun and not ended; or CKD_NO_TRACK */
	bool busy_updating;
	uint8_t busy_fill;
	struct records tracks[KEPT_TRACKS];
};

static struct frail_disk disk;
static struct lab lab;
static struct chain chain;
static int ledger_fd;
static uint32_t acknowledged, caught_writing, repaired;

static bool on_blocks(enum way way)
{
	return way == BY_BLOCK_FLUSH || way == BY_SYNC_BLOCKS;
}

static bool attached_sync(enum way way)
{
	return way == BY_SYNC || way == BY_SYNC_BLOCKS;
}

static void note(const struct ledger *ledger)
{
	if (pwrite(ledger_fd, ledger, sizeof(*ledger), 0) != sizeof(*ledger))
		err(1, "ledger");
}

static void recall(struct ledger *ledger)
{
	assert_int_equal(pread(ledger_fd, ledger, sizeof(*ledger), 0), sizeof(*ledger));
}

static struct records new_records(struct dice *dice)
{
	uint16_t length = ONE_OF(dice, 476, 477, 480, 1000, 4096, 4096, 9000);

	return (struct records){ 1 + roll(dice, length > 4096 ? 5 : 12), length,
				 1 + roll(dice, 127) };
}

static int write_blocks(int fd, uint32_t track, uint8_t fill, enum way way)
{
	static uint8_t blocks[TRACK_BLOCKS * 4096] __attribute__((aligned(4096)));

	memset(blocks, fill, sizeof(blocks));
	return pwrite(fd, blocks, sizeof(blocks), track * sizeof(blocks)) != sizeof(blocks) ||
	       (way == BY_BLOCK_FLUSH && fdatasync(fd));
}

/* A format write, of which some pages are written back, as under memory pressure. */
static void write_carelessly(struct dice *dice)
{
	uint32_t track = KEPT_TRACKS + roll(dice, lab.scene.tracks - KEPT_TRACKS);

	chain_format(&chain, &lab, track, new_records(dice), 0);
	if (chain_run(&chain, lab.fd))
		errx(1, "a write failed");
	sync_file_range(lab.file, scene_position(&lab.scene, track) + roll(dice, 2) * 4096L, 1,
			SYNC_FILE_RANGE_WRITE);
}

static void write_for_ever(struct ledger *ledger, struct dice *dice)
{
	enum way way = ledger->way;
	uint8_t attributes = way == BY_BYPASS_CACHE	  ? 0x04 :
			     way == BY_INHIBIT_FAST_WRITE ? 0x01 :
							    0;
	int blocks = on_blocks(way) ? lab_open_blocks(&lab, O_RDWR | O_DIRECT) : -1;

	for (;;) {
		uint32_t track = roll(dice, KEPT_TRACKS);
		struct records records = new_records(dice), *kept = &ledger->tracks[track];

		if (!attached_sync(way))
			write_carelessly(dice);
		ledger->busy_track = track;
		ledger->busy_updating = on_blocks(way) ||
					(way != BY_SYNC_FORMAT && kept->count && one_in(dice, 2));
		ledger->busy_fill = records.fill;
		note(ledger);
		if (ledger->busy_updating)
			records = (struct records){ kept->count, kept->length, records.fill };
		(ledger->busy_updating ? chain_update : chain_format)(&chain, &lab, track, records,
								      attributes);
		if (on_blocks(way) ? write_blocks(blocks, track, records.fill, way) :
		    chain_run(&chain, lab.fd) || (way == BY_FSYNC && fsync(lab.fd)))
			errx(1, "a write failed");
		*kept = records;
		ledger->busy_track = CKD_NO_TRACK;
		ledger->acknowledged++;
		note(ledger);
	}
}

static void open_image(int flags)
{
	snprintf(lab.name, sizeof(lab.name), "%s/image", disk.folder);
	lab.file = open(lab.name, O_RDWR | O_CLOEXEC | flags, 0600);
	assert_true(lab.file >= 0);
}

/* A new sparse image, and a writer on it. Returns at a random moment of its work. */
static pid_t start_writer(enum way way, struct dice *dice)
{
	struct ledger ledger = { .way = way, .busy_track = CKD_NO_TRACK };
	struct records first = { on_blocks(way) ? TRACK_BLOCKS : 0, 4096, 1 };
	uint32_t least = 1 + roll(dice, 12);
	struct dice own = { roll(dice, -1U) };
	static uint8_t slot[SLOT_SIZE];
	pid_t writer;

	open_image(O_CREAT | O_TRUNC);
	assert_int_equal(pwrite(lab.file, lab.scene.image, SCENE_HEADER, 0), SCENE_HEADER);
	for (uint32_t track = 0; track < lab.scene.tracks; track++) {
		uint32_t length = lab_render(&lab, slot, track, first);

		assert_int_equal(pwrite(lab.file, slot, length, scene_position(&lab.scene, track)),
				 length);
		ledger.tracks[track % KEPT_TRACKS] = first;
	}
	assert_int_equal(ftruncate(lab.file, lab.scene.size) ?: syncfs(lab.file), 0);
	note(&ledger);
	lab_attach(&lab,
		   attached_sync(way)	 ? CKD_SYNC :
		   way == BY_SYNC_FORMAT ? CKD_SYNC_FORMAT :
					   0,
		   on_blocks(way) ? CKD_LAYOUT_LDL : CKD_LAYOUT_NONE);
	writer = fork();
	assert_true(writer >= 0);
	if (!writer)
		write_for_ever(&ledger, &own);
	while (ledger.acknowledged < least) {
		assert_int_equal(waitpid(writer, NULL, WNOHANG), 0);
		usleep(10000);
		recall(&ledger);
	}
	usleep(roll(dice, 40000));
	return writer;
}

/* An update that is cut keeps all counts, and each data byte is the old or the new. */
static void check_cut_update(const struct ledger *ledger)
{
	struct records old = ledger->tracks[ledger->busy_track];
	const uint8_t *now = lab_slot(&lab, ledger->busy_track);
	static uint8_t before[SLOT_SIZE], after[SLOT_SIZE];
	uint32_t length = lab_render(&lab, before, ledger->busy_track, old);

	old.fill = ledger->busy_fill;
	lab_render(&lab, after, ledger->busy_track, old);
	for (uint32_t at = 0; at < length; at++)
		assert_true(now[at] == before[at] || now[at] == after[at]);
}

/* Returns how many tracks do not parse. */
static uint32_t check_tracks(const struct ledger *ledger)
{
	uint32_t torn = 0;

	for (uint32_t track = 0; track < lab.scene.tracks; track++) {
		bool parses = scene_end(&lab.scene, lab_slot(&lab, track), track);

		torn += !parses;
		if (track >= KEPT_TRACKS)
			continue;
		if (track != ledger->busy_track && !lab_holds(&lab, track, ledger->tracks[track]))
			fail_msg("way %d: an acknowledged write to track %u is lost", ledger->way,
				 track);
		if (track == ledger->busy_track && ledger->busy_updating)
			check_cut_update(ledger);
		if (!parses && ledger->way != BY_FSYNC)
			fail_msg("way %d: track %u does not parse", ledger->way, track);
	}
	return torn;
}

static void check_image(const struct ledger *ledger)
{
	char command[512];
	uint32_t torn;

	open_image(0);
	torn = check_tracks(ledger);
	assert_true(!torn || (!attached_sync(ledger->way) && ledger->way != BY_SYNC_FORMAT));
	snprintf(command, sizeof(command), "exec ckdctl check %s %s >/dev/null",
		 attached_sync(ledger->way) ? "" : "--repair --force", lab.name);
	assert_int_equal(system(command), 0);
	assert_int_equal(check_tracks(ledger), 0);
	close(lab.file);
	snprintf(command, sizeof(command), "%s.damaged", lab.name);
	unlink(command);
	acknowledged += ledger->acknowledged;
	caught_writing += ledger->busy_track != CKD_NO_TRACK;
	repaired += torn;
}

static void cut_by_mapper(enum way way, struct dice *dice)
{
	pid_t writer = start_writer(way, dice);
	struct ledger ledger;

	frail_freeze();
	kill(writer, SIGSTOP);	/* or it could be in the middle of a note */
	usleep(10000);
	recall(&ledger);
	frail_drop_writes(&disk);
	kill(writer, SIGKILL);
	waitpid(writer, NULL, 0);
	assert_int_equal(lab_detach(&lab), 0);
	close(lab.file);
	frail_unmount(&disk);
	frail_work(&disk);
	frail_mount(&disk);
	check_image(&ledger);
}

/* Check what the last boot left, and then, unless this is boot 0, be cut off in turn. */
static void cut_by_reboot(uint32_t boot, struct dice *dice)
{
	struct ledger ledger;

	/* Past the cache of this guest, which the cut will lose. */
	ledger_fd = open("ledger", O_RDWR | O_CREAT | O_DIRECT, 0600);
	if (lseek(ledger_fd, 0, SEEK_END)) {
		frail_mount(&disk);
		recall(&ledger);
		check_image(&ledger);
		printf("# a reboot after %u acknowledged writes; %u torn tracks repaired\n",
		       acknowledged, repaired);
		fflush(stdout);
	} else {
		frail_format(&disk);
		frail_mount(&disk);
	}
	if (!boot)
		return;
	start_writer((boot - 1) % WAYS, dice);
	fail_msg("power-cut came back with status %d", system("exec power-cut"));
}

static void report(uint32_t cuts)
{
	printf("# %u cuts, %u within a synced write; %u acknowledged writes; %u torn tracks repaired\n",
	       cuts, caught_writing, acknowledged, repaired);
	fflush(stdout);
}

static void acknowledged_writes_survive_power_cuts(void **state)
{
	struct dice dice = { setting("CKD_SEED", 1) + setting("CKD_BOOT", 0) };
	uint32_t cuts = setting("CKD_CUTS", WAYS);

	scene_make(&lab.scene, &scene_kinds[0], SLOT_SIZE);
	frail_create(&disk, getenv("CKD_DISK"), getenv("CKD_FILE_SYSTEM") ?: "ext4");
	if (getenv("CKD_BOOT")) {
		cut_by_reboot(setting("CKD_BOOT", 0), &dice);
	} else {
		ledger_fd = memfd_create("ledger", 0);
		frail_format(&disk);
		frail_mount(&disk);
		for (uint32_t cut = 1; cut <= cuts; cut++) {
			cut_by_mapper(cut % WAYS, &dice);
			if (cut % 100 == 0 || cut == cuts)
				report(cut);
		}
	}
	frail_unmount(&disk);
	frail_remove(&disk);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(acknowledged_writes_survive_power_cuts),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
