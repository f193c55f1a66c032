// SPDX-License-Identifier: MIT OR GPL-2.0-only
/* When the caller, the file or the disk fails, no record tears and no loss goes untold. */
#include <errno.h>
#include <fcntl.h>
#include <setjmp.h>
#include <signal.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/mount.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

#include <cmocka.h>

#include "libckd.h"
#include "support/frail-disk.h"
#include "support/lab.h"

#define SLOT_SIZE	56832
#define BAD_TRACK	9

/* Sense byte 0 (SA22-1025, chapter 6). */
#define EQUIPMENT_CHECK	0x10
#define DATA_CHECK	0x08

static const struct records small = { 4, 64, 0x41 }, large = { 2, 20000, 0x42 };
static struct frail_disk disk;
static struct chain chain;
static struct lab lab;

static int on_file(void **state)
{
	lab_create(&lab, NULL, SLOT_SIZE);
	lab_attach(&lab, 0, CKD_LAYOUT_NONE);
	return 0;
}

static int off_file(void **state)
{
	lab_remove(&lab);
	return 0;
}

static int on_disk(void **state)
{
	frail_create(&disk, NULL, NULL);
	lab_create(&lab, NULL, SLOT_SIZE);
	close(lab.file);
	lab.file = open(disk.name, O_RDWR);
	lab_store(&lab);
	return fsync(lab.file);
}

static int off_disk(void **state)
{
	frail_work(&disk);
	lab_remove(&lab);
	frail_remove(&disk);
	return 0;
}

/* It stays in the cache. */
static void break_track(void)
{
	lab_slot(&lab, BAD_TRACK);
	frail_fail_page(&disk, scene_position(&lab.scene, BAD_TRACK));
}

static void assert_unit_check(int fd, enum ckd_reason reason, uint8_t sense, int error)
{
	assert_int_equal(chain_run(&chain, fd), reason);
	assert_int_equal(chain.run.ending.sense[0], sense);
	if (error)
		assert_int_equal(chain.run.ending.error, error);
}

static void assert_other_tracks_work(void)
{
	chain_update(&chain, &lab, 1, small, 0);
	assert_int_equal(chain_run(&chain, lab.fd), 0);
	chain_read(&chain, &lab, 1);
	assert_int_equal(chain_run(&chain, lab.fd), 0);
	assert_int_equal(chain.data[8], small.fill);
}

static void a_failed_read_is_a_data_check(void **state)
{
	break_track();
	posix_fadvise(lab.file, 0, 0, POSIX_FADV_DONTNEED);
	lab_attach(&lab, 0, CKD_LAYOUT_NONE);
	chain_read(&chain, &lab, BAD_TRACK);
	assert_unit_check(lab.fd, CKD_READ_FAILED, DATA_CHECK, EIO);
	assert_int_equal(pread(lab.fd, chain.data, 8, scene_position(&lab.scene, BAD_TRACK)), -1);
	assert_int_equal(errno, EIO);
	assert_other_tracks_work();
	frail_work(&disk);
	chain_read(&chain, &lab, BAD_TRACK);
	assert_int_equal(chain_run(&chain, lab.fd), 0);
}

static void a_failed_synced_write_is_an_equipment_check(void **state)
{
	lab_attach(&lab, CKD_SYNC, CKD_LAYOUT_NONE);
	break_track();
	chain_update(&chain, &lab, BAD_TRACK, small, 0);
	assert_unit_check(lab.fd, CKD_WRITE_FAILED, EQUIPMENT_CHECK, EIO);
	assert_other_tracks_work();
}

static void a_late_error_reaches_every_path_once(void **state)
{
	int other;

	lab_attach(&lab, 0, CKD_LAYOUT_NONE);
	other = lab_open(&lab, O_RDWR);
	break_track();
	chain_update(&chain, &lab, BAD_TRACK, small, 0);
	assert_int_equal(chain_run(&chain, lab.fd), 0);
	assert_int_equal(fsync(lab.file), -1);		/* someone else's write-back */
	chain_read(&chain, &lab, 1);
	assert_unit_check(lab.fd, CKD_WRITE_FAILED, EQUIPMENT_CHECK, EIO);
	assert_unit_check(other, CKD_WRITE_FAILED, EQUIPMENT_CHECK, EIO);
	assert_other_tracks_work();
	assert_int_equal(fsync(lab.fd), -1);
	assert_int_equal(fsync(other), -1);
	assert_int_equal(fsync(lab.fd), 0);
	close(other);
}

static void detach_reports_a_failed_flush(void **state)
{
	lab_attach(&lab, 0, CKD_LAYOUT_NONE);
	break_track();
	chain_update(&chain, &lab, BAD_TRACK, small, 0);
	assert_int_equal(chain_run(&chain, lab.fd), 0);
	close(lab.fd);
	lab.fd = -1;
	assert_int_equal(ckd_detach(lab.number), -EIO);
	assert_non_null(strstr(ckd_error(), "ckdctl check"));
	assert_int_equal(access(lab.device, F_OK), -1);
}

/* Its data areas are holes, and the file system is full. */
static void run_out_of_room(const char *folder)
{
	const struct records empty = { large.count, large.length, 0 };
	static uint8_t slot[SLOT_SIZE];
	off_t position;
	char name[128];
	int filler;

	lab_create(&lab, folder, SLOT_SIZE);
	position = scene_position(&lab.scene, BAD_TRACK);
	lab_render(&lab, slot, BAD_TRACK, empty);
	assert_int_equal(pwrite(lab.file, slot, SLOT_SIZE, position), SLOT_SIZE);
	assert_int_equal(fallocate(lab.file, FALLOC_FL_PUNCH_HOLE | FALLOC_FL_KEEP_SIZE,
				   position + 5000, 12000) ?: syncfs(lab.file), 0);
	snprintf(name, sizeof(name), "%s/filler", folder);
	filler = open(name, O_WRONLY | O_CREAT, 0600);
	for (off_t size = 0, step = 1 << 20; step >= 4096; step /= 16)
		while (!fallocate(filler, 0, size, step))
			size += step;
	lab_attach(&lab, 0, CKD_LAYOUT_NONE);

	chain_update(&chain, &lab, BAD_TRACK, large, 0);
	assert_unit_check(lab.fd, CKD_WRITE_FAILED, EQUIPMENT_CHECK, ENOSPC);
	assert_true(lab_holds(&lab, BAD_TRACK, empty));
	chain_format(&chain, &lab, BAD_TRACK, large, 0);
	assert_unit_check(lab.fd, CKD_WRITE_FAILED, EQUIPMENT_CHECK, ENOSPC);
	assert_true(lab_holds(&lab, BAD_TRACK, empty));
	assert_other_tracks_work();

	assert_int_equal(ftruncate(filler, 0) ?: syncfs(filler), 0);
	chain_update(&chain, &lab, BAD_TRACK, large, 0);
	assert_int_equal(chain_run(&chain, lab.fd), 0);
	assert_true(lab_holds(&lab, BAD_TRACK, large));
	close(filler);
	lab_remove(&lab);
}

static void a_full_tmpfs_leaves_the_old_record(void **state)
{
	mkdir("/run/small", 0700);
	assert_int_equal(mount("small", "/run/small", "tmpfs", 0, "size=2m"), 0);
	run_out_of_room("/run/small");
	assert_int_equal(umount("/run/small"), 0);
}

static void a_full_ext4_leaves_the_old_record(void **state)
{
	frail_create(&disk, NULL, "ext4");
	frail_format(&disk);
	frail_mount(&disk);
	run_out_of_room(disk.folder);
	frail_unmount(&disk);
	frail_remove(&disk);
}

static void a_file_that_shrinks_fails_its_lost_tracks_and_stays_short(void **state)
{
	const off_t size = scene_position(&lab.scene, BAD_TRACK) + 100;

	chain_update(&chain, &lab, BAD_TRACK, small, 0);
	assert_int_equal(chain_step(&chain, lab.fd, 0) ?: chain_step(&chain, lab.fd, 1), 0);
	assert_int_equal(ftruncate(lab.file, size), 0);
	assert_int_equal(chain_step(&chain, lab.fd, 2), CKD_FILE_SHRANK);
	for (uint32_t track = BAD_TRACK; track < BAD_TRACK + 2; track++) {
		chain_read(&chain, &lab, track);
		assert_unit_check(lab.fd, CKD_FILE_SHRANK, EQUIPMENT_CHECK, 0);
		chain_format(&chain, &lab, track, small, 0);
		assert_unit_check(lab.fd, CKD_FILE_SHRANK, EQUIPMENT_CHECK, 0);
	}
	assert_int_equal(pwrite(lab.fd, "x", 1, size + SLOT_SIZE), -1);
	assert_int_equal(lseek(lab.file, 0, SEEK_END), size);
	assert_other_tracks_work();
}

/* Through a mapping that is already dirty, so that the file's times do not tell of it. */
static void an_outside_change_never_gives_a_wrong_track(void **state)
{
	uint8_t *map = mmap(NULL, lab.scene.size, PROT_WRITE, MAP_SHARED, lab.file, 0);
	uint8_t *slot = map + scene_position(&lab.scene, 1);

	memcpy(slot, scene_slot(&lab.scene, 1), SLOT_SIZE);
	chain_read(&chain, &lab, 1);
	assert_int_equal(chain_run(&chain, lab.fd), 0);
	memcpy(slot, scene_slot(&lab.scene, 2), SLOT_SIZE);
	chain_read(&chain, &lab, 1);
	assert_int_equal(chain_run(&chain, lab.fd), CKD_MALFORMED_TRACK);
	assert_null(memchr(chain.data, SCENE_TAG(2), SLOT_SIZE));
	chain_locate(&chain, &lab, 1, 2);
	assert_int_equal(chain_run(&chain, lab.fd), CKD_MALFORMED_TRACK);

	/* A sound track of another shape is simply found. */
	lab_render(&lab, slot, 1, small);
	assert_int_equal(chain_run(&chain, lab.fd), 0);
	lab_render(&lab, slot, 1, (struct records){ 3, 500, 0x45 });
	assert_int_equal(chain_run(&chain, lab.fd), 0);
	assert_int_equal(chain.run.ending.residual, 8192 - 500);
	assert_int_equal(chain.data[499], 0x45);
	munmap(map, lab.scene.size);
}

static void a_buffer_that_ends_too_soon_leaves_the_old_record(void **state)
{
	uint8_t *window = mmap(NULL, sizeof(chain.window), PROT_READ | PROT_WRITE,
			       MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);

	chain_format(&chain, &lab, 1, large, 0);
	assert_int_equal(chain_run(&chain, lab.fd), 0);
	munmap(window + 8192, sizeof(chain.window) - 8192);
	for (int formatting = 0; formatting < 2; formatting++) {
		(formatting ? chain_format : chain_update)(&chain, &lab, 1,
							   (struct records){ 2, 20000, 0x46 }, 0);
		chain.run.window = (uintptr_t)memcpy(window, chain.window, 8192);
		assert_int_equal(chain_run(&chain, lab.fd), -EFAULT);
		assert_true(lab_holds(&lab, 1, large));
	}
}

static void write_until_killed(uint8_t *ended)
{
	static struct chain chains[2];
	int fd = lab_open(&lab, O_RDWR);

	chain_format(&chains[0], &lab, 1, (struct records){ 1, 56000, 1 }, 0);
	chain_update(&chains[1], &lab, 1, (struct records){ 1, 56000, 2 }, 0);
	for (uint8_t fill = 1; ; fill = fill % 250 + 1) {
		struct chain *next = &chains[!(fill & 1)];

		memset(next->data + (fill & 1 ? 8 : 0), fill, 56000);
		if (chain_run(next, fd))
			_exit(1);
		__atomic_store_n(ended, fill, __ATOMIC_SEQ_CST);
	}
}

static void a_kill_keeps_what_has_ended_and_tears_nothing(void **state)
{
	uint8_t *ended = mmap(NULL, 1, PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0);
	struct dice dice = { 1 };

	for (int kills = 0; kills < 20; kills++) {
		pid_t pid;

		*ended = 0;
		pid = fork();
		if (!pid)
			write_until_killed(ended);
		while (!__atomic_load_n(ended, __ATOMIC_SEQ_CST)) {
			assert_int_equal(waitpid(pid, NULL, WNOHANG), 0);
			usleep(2000);
		}
		usleep(roll(&dice, 5000));
		kill(pid, SIGKILL);
		assert_int_equal(waitpid(pid, NULL, 0), pid);
		assert_true(lab_holds(&lab, 1, (struct records){ 1, 56000, *ended }) ||
			    lab_holds(&lab, 1, (struct records){ 1, 56000, *ended % 250 + 1 }));
	}
}

static void the_callers_file_size_limit_tears_nothing(void **state)
{
	struct rlimit low = { scene_position(&lab.scene, 1) + 5000, RLIM_INFINITY }, usual;
	int result;

	chain_format(&chain, &lab, 1, large, 0);
	assert_int_equal(prlimit(0, RLIMIT_FSIZE, &low, &usual), 0);
	result = chain_run(&chain, lab.fd);
	assert_int_equal(setrlimit(RLIMIT_FSIZE, &usual), 0);
	assert_int_equal(result, 0);
	assert_true(lab_holds(&lab, 1, large));
}

#define ON_FILE(name)	cmocka_unit_test_setup_teardown(name, on_file, off_file)
#define ON_DISK(name)	cmocka_unit_test_setup_teardown(name, on_disk, off_disk)

int main(void)
{
	const struct CMUnitTest tests[] = {
		ON_DISK(a_failed_read_is_a_data_check),
		ON_DISK(a_failed_synced_write_is_an_equipment_check),
		ON_DISK(a_late_error_reaches_every_path_once),
		ON_DISK(detach_reports_a_failed_flush),
		cmocka_unit_test(a_full_tmpfs_leaves_the_old_record),
		cmocka_unit_test(a_full_ext4_leaves_the_old_record),
		ON_FILE(a_file_that_shrinks_fails_its_lost_tracks_and_stays_short),
		ON_FILE(an_outside_change_never_gives_a_wrong_track),
		ON_FILE(a_buffer_that_ends_too_soon_leaves_the_old_record),
		ON_FILE(a_kill_keeps_what_has_ended_and_tears_nothing),
		ON_FILE(the_callers_file_size_limit_tears_nothing),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
