// SPDX-License-Identifier: MIT OR GPL-2.0-only
/*
 * The promises on each kind of storage: under load, frozen, slow, failing and
 * full. With CKD_WHOLE_SUITE, the tests of durability, of confinement and against
 * the model run there too. XFS has large folios on 6.12, and the others have none.
 */
#include <errno.h>
#include <fcntl.h>
#include <linux/fs.h>
#include <pthread.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include <cmocka.h>

#include "support/frail-disk.h"
#include "support/lab.h"

#define SLOT_SIZE	56832
#define PATHS		3
#define HOLD_LIMIT	"/sys/module/ckd/parameters/hold_limit_ms"
#define PAUSE_US	900000

/* Those with a @mount lie at /run/upper, on the frail disk's file system if that has a @type. */
static const struct storage {
	const char *name, *type, *mount, *after;
	bool shares_blocks;
} storages[] = {
	{ "ext4", "ext4" },
	{ "XFS", "xfs", .shares_blocks = true },
	{ "btrfs", "btrfs", .shares_blocks = true },
	{ "tmpfs", NULL, "mount -t tmpfs -o size=16m none /run/upper" },
	{ "overlayfs", "ext4",
	  "cd /run/frail && mkdir l u w && mount -t overlay -o lowerdir=l,upperdir=u,workdir=w none /run/upper"
	},
	{ "FUSE", "ext4", "modprobe fuse && bindfs /run/frail /run/upper" },
	{ "NFS", "ext4",
	  "tests/support/shell/nfs serve /run/frail && tests/support/shell/nfs mount /run/upper",
	  "tests/support/shell/nfs stop" },
	{ "a block device" },
}, *storage;

static const struct records old = { 4, 12000, 0x41 }, new = { 4, 12000, 0x42 };
static struct frail_disk disk;
static struct chain chain;
static struct lab lab;
static const char *folder;

static void shell(const char *command)
{
	if (system(command))
		fail_msg("'%s' failed", command);
}

static int set_up(void **state)
{
	storage = *state;
	frail_create(&disk, NULL, storage->type);
	if (storage->type) {
		frail_format(&disk);
		frail_mount(&disk);
	}
	folder = storage->mount ? "/run/upper" : storage->type ? disk.folder : NULL;
	if (storage->mount) {
		shell("mkdir -p /run/upper");
		shell(storage->mount);
	}
	lab_create(&lab, folder, SLOT_SIZE);
	if (!folder) {
		close(lab.file);
		lab.file = open(disk.name, O_RDWR);
		lab_store(&lab);
	}
	lab_attach(&lab, 0, CKD_LAYOUT_NONE);
	return 0;
}

static int tear_down(void **state)
{
	write_setting(HOLD_LIMIT, "5000");
	frail_work(&disk);
	lab_detach(&lab);
	lab_remove(&lab);
	if (storage->mount)
		shell("umount /run/upper");
	if (storage->after)
		shell(storage->after);
	if (storage->type)
		shell("umount -l /run/frail");
	frail_remove(&disk);
	return 0;
}

struct worker {
	pthread_t thread;
	struct chain chain;
	uint32_t number;
	struct records tracks[64];
	int result;
};

/* Each path writes every third track, so that all pages at their ends are shared. */
static void *work(void *argument)
{
	struct worker *worker = argument;
	struct dice dice = { setting("CKD_SEED", 1) * PATHS + worker->number };
	int fd = lab_open(&lab, O_RDWR);

	for (uint64_t left = setting("CKD_PROGRAMS", 100); left && !worker->result; left--) {
		uint32_t track = roll(&dice, lab.scene.tracks / PATHS) * PATHS + worker->number;
		struct records *records = &worker->tracks[track];
		bool updating = records->count && one_in(&dice, 2);

		if (!updating)
			*records = (struct records){ 1 + roll(&dice, 5), 1 + roll(&dice, 9000) };
		records->fill = roll(&dice, 3) ? roll(&dice, 256) : 0;
		(updating ? chain_update : chain_format)(&worker->chain, &lab, track, *records,
							 one_in(&dice, 20) ? 0x01 : 0);
		worker->result = chain_run(&worker->chain, fd);
		chain_read(&worker->chain, &lab, track);
		worker->result = worker->result ?: chain_run(&worker->chain, fd) ?:
				 worker->chain.data[7 + records->length] != records->fill;
		if (one_in(&dice, 20))
			posix_fadvise(lab.file, 0, 0, POSIX_FADV_DONTNEED);
	}
	close(fd);
	return NULL;
}

static void paths_leave_what_each_wrote_last(void)
{
	static struct worker workers[PATHS];

	for (uint32_t i = 0; i < PATHS; i++) {
		workers[i] = (struct worker){ .number = i };
		pthread_create(&workers[i].thread, NULL, work, &workers[i]);
	}
	for (uint32_t i = 0; i < PATHS; i++) {
		pthread_join(workers[i].thread, NULL);
		assert_int_equal(workers[i].result, 0);
	}
	assert_int_equal(fsync(lab.fd), 0);
	posix_fadvise(lab.file, 0, 0, POSIX_FADV_DONTNEED);
	for (uint32_t track = 0; track < lab.scene.tracks; track++) {
		struct records records = workers[track % PATHS].tracks[track];

		assert_true(records.count ? lab_holds(&lab, track, records) :
					    lab_unchanged(&lab, track));
	}
}

static void *update(void *argument)
{
	struct worker *worker = argument;
	int fd = lab_open(&lab, O_RDWR);

	/* Synced, and with a command after the write that would learn of a lost hold. */
	chain_update(&worker->chain, &lab, 1, new, 0x01);
	chain_add(&worker->chain, 0x03, 1);
	worker->result = chain_run(&worker->chain, fd);
	close(fd);
	return NULL;
}

static void a_pause_costs_no_program_its_tracks(bool by_freezing)
{
	static struct worker workers[2];
	int top = open(disk.folder, O_RDONLY);

	write_setting(HOLD_LIMIT, "400");
	if (by_freezing)
		assert_int_equal(ioctl(top, FIFREEZE, 0), 0);
	else
		frail_freeze();
	for (int i = 0; i < 2; i++)
		pthread_create(&workers[i].thread, NULL, update, &workers[i]);
	usleep(PAUSE_US);
	if (by_freezing)
		assert_int_equal(ioctl(top, FITHAW, 0), 0);
	else
		frail_work(&disk);
	for (int i = 0; i < 2; i++) {
		pthread_join(workers[i].thread, NULL);
		assert_int_equal(workers[i].result, 0);
	}
	write_setting(HOLD_LIMIT, "5000");
	close(top);
}

static void format_all(struct records records)
{
	for (uint32_t track = 0; track < lab.scene.tracks; track++) {
		chain_format(&chain, &lab, track, records, 0);
		assert_int_equal(chain_run(&chain, lab.fd), 0);
	}
	assert_int_equal(fsync(lab.fd), 0);
}

/* A write that is not synced ends in the page cache, also over zeros. */
static void zeros_do_not_wait_for_the_disk(void)
{
	const struct records zeros = { old.count, old.length, 0 };

	for (int i = 0; i < 3; i++) {
		if (i == 1)
			frail_freeze();
		chain_update(&chain, &lab, 2, zeros, 0);
		assert_int_equal(chain_run(&chain, lab.fd), 0);
	}
	frail_work(&disk);
}

static const char *lowest_folder(void)
{
	return storage->type ? disk.folder : folder;
}

static void fill_up(void)
{
	char name[96];
	int filler;

	snprintf(name, sizeof(name), "%s/filler", lowest_folder());
	filler = open(name, O_WRONLY | O_CREAT, 0600);
	for (off_t size = 0, step = 1 << 24; step >= 4096; step /= 4)
		while (!fallocate(filler, 0, size, step))
			size += step;
	/* So that some writes end well, and one of them only in part. */
	assert_int_equal(ftruncate(filler, lseek(filler, 0, SEEK_END) - 200000) ?: syncfs(filler),
			 0);
	close(filler);
}

/* Where blocks are shared with a copy, each record is old or new. Elsewhere all are new. */
static void no_room_tears_no_record(void)
{
	char command[600];
	uint32_t failed = 0;

	format_all(old);
	snprintf(command, sizeof(command), "cp --reflink %s %s/copy", lab.name, folder);
	if (storage->shares_blocks)
		shell(command);
	fill_up();
	for (uint32_t track = 0; track < lab.scene.tracks; track++) {
		int result;

		(track % 2 ? chain_update : chain_format)(&chain, &lab, track, new, 0);
		result = chain_run(&chain, lab.fd);
		failed += !!result;
		assert_int_equal(chain.run.ending.error, result ? ENOSPC : 0);
		/* btrfs needs room even to undo, so a failed format may leave its erasure. */
		if (result && !(track % 2) && strcmp(storage->name, "btrfs") == 0 &&
		    lab_holds(&lab, track, (struct records){ }))
			continue;
		assert_true(lab_holds(&lab, track, result ? old : new));
	}
	assert_int_equal(!!failed, storage->shares_blocks);
	snprintf(command, sizeof(command), "rm %s/filler && sync -f %s", lowest_folder(), folder);
	shell(command);
}

/* It comes last, for a file system may give up after it. */
static void a_lost_write_back_is_told(void)
{
	int other = lab_open(&lab, O_RDWR);

	chain_update(&chain, &lab, 1, old, 0);
	assert_int_equal(chain_run(&chain, lab.fd), 0);
	frail_fail_all(&disk);
	assert_int_equal(fsync(other), -1);
	frail_work(&disk);
	/* The client of FUSE or NFS has a cache of its own, in which the write still is. */
	if (!storage->after && strcmp(storage->name, "FUSE") != 0) {
		chain_read(&chain, &lab, 1);
		assert_int_equal(chain_run(&chain, lab.fd), CKD_WRITE_FAILED);
		assert_int_equal(fsync(lab.fd), -1);
	}
	close(other);
}

static void run_whole_suite(void)
{
	static const char * const programs[] = {
		"device/confinement", "device/durability", "model-caller-64",
	};
	char command[400];

	for (size_t i = 0; i < sizeof(programs) / sizeof(*programs); i++) {
		snprintf(command, sizeof(command),
			 "TMPDIR=%s CKD_FOLDER=%s build/tests/%s >/run/log 2>&1 || ! cat /run/log",
			 folder, folder, programs[i]);
		shell(command);
	}
}

static void keeps_the_promises(void **state)
{
	bool has_disk = storage->type || !folder;

	paths_leave_what_each_wrote_last();
	format_all(old);
	if (storage->type)
		a_pause_costs_no_program_its_tracks(true);
	if (has_disk) {
		a_pause_costs_no_program_its_tracks(false);
		zeros_do_not_wait_for_the_disk();
	}
	if (folder)
		no_room_tears_no_record();
	if (folder && getenv("CKD_WHOLE_SUITE"))
		run_whole_suite();
	if (has_disk)
		a_lost_write_back_is_told();
}

/* CKD_WITHOUT names those that the kernel lacks. */
int main(void)
{
	struct CMUnitTest tests[sizeof(storages) / sizeof(*storages)];
	size_t count = 0;

	for (size_t i = 0; i < sizeof(storages) / sizeof(*storages); i++)
		if (!strstr(getenv("CKD_WITHOUT") ?: "", storages[i].name))
			tests[count++] = (struct CMUnitTest){
				storages[i].name, keeps_the_promises, set_up, tear_down,
				(void *)&storages[i],
			};
	return _cmocka_run_group_tests("tests", tests, count, NULL, NULL);
}
