// SPDX-License-Identifier: MIT OR GPL-2.0-only
/* A caller gets what its descriptor allows, by every way in, and cannot keep others out. */
#include <errno.h>
#include <fcntl.h>
#include <linux/userfaultfd.h>
#include <pthread.h>
#include <setjmp.h>
#include <stdarg.h>
#include <string.h>
#include <sys/ioctl.h>
#include <sys/mman.h>
#include <sys/syscall.h>
#include <sys/wait.h>
#include <unistd.h>

#include <cmocka.h>

#include "libckd.h"
#include "support/lab.h"

#define SLOT_SIZE	20480
#define HOLD_LIMIT	"/sys/module/ckd/parameters/hold_limit_ms"
#define NOBODY		65534

static const struct records update = { 4, 64, 0x41 }, format = { 2, 100, 0x42 };
static struct chain chain, rival;
static struct lab lab;

static int set_up(void **state)
{
	lab_create(&lab, NULL, SLOT_SIZE);
	lab_attach(&lab, 0, CKD_LAYOUT_NONE);
	return 0;
}

static int tear_down(void **state)
{
	write_setting(HOLD_LIMIT, "5000");
	lab_remove(&lab);
	return 0;
}

static int confine(int fd, uint32_t first, uint32_t last, enum ckd_writes writes)
{
	struct ckd_restriction restriction = { sizeof(restriction), 0, first, last, writes };

	return call_descriptor(&fd, CKD_IOC_RESTRICT, &restriction);
}

static void assert_only_changed(uint32_t changed)
{
	for (uint32_t track = 0; track < lab.scene.tracks; track++)
		assert_int_equal(lab_unchanged(&lab, track), track != changed);
}

static int by_steps(struct chain *program, int fd)
{
	return step_program(call_descriptor, &fd, &program->run) ?: chain_result(program);
}

static int by_batch(struct chain *program, int fd)
{
	struct ckd_batch batch = { sizeof(batch), 0, (uintptr_t)&program->run, 1 };

	return call_descriptor(&fd, CKD_IOC_BATCH, &batch) ?: chain_result(program);
}

static int by_ring(struct chain *program, int fd)
{
	struct ckd_batch batch = { .runs = (uintptr_t)&program->run, .count = 1 }, *done;
	struct ckd_queue *queue;
	struct ckd *ckd;
	int result;

	assert_int_equal(ckd_open_fd(&ckd, dup(fd)), 0);
	assert_int_equal(ckd_queue_open(&queue, 1), 0);
	result = ckd_queue_submit(queue, ckd, &batch) ?: ckd_queue_wait(queue, &done, -1);
	ckd_queue_close(queue);
	ckd_close(ckd);
	return result ?: chain_result(program);
}

static int (*const ways[])(struct chain *program, int fd) = { chain_run, by_steps, by_batch,
							      by_ring };

#define for_each_way(way) for (typeof(ways + 0) way = ways; way < ways + 4; way++)

/* Each program's own extent is the whole volume, and its mask allows all. */
static void a_restriction_holds_for_every_way_of_running(void **state)
{
	assert_int_equal(confine(lab.fd, 1, 8, CKD_WRITES_UPDATE), 0);
	for_each_way(way) {
		for (uint32_t track = 0; track <= 9; track += 9) {
			chain_update(&chain, &lab, track, update, 0);
			assert_int_equal((*way)(&chain, lab.fd), CKD_OUTSIDE_RESTRICTION);
			chain_read(&chain, &lab, track);
			assert_int_equal((*way)(&chain, lab.fd), CKD_OUTSIDE_RESTRICTION);
			assert_int_equal(chain.run.ending.sense[1], 0x04);	/* file protected */
			assert_null(memchr(chain.data, SCENE_TAG(track), SLOT_SIZE));
		}
		chain_command(&chain, 0x02, 64);	/* Read IPL */
		assert_int_equal((*way)(&chain, lab.fd), CKD_OUTSIDE_RESTRICTION);
		/* One record more than the last track has. */
		chain_update(&chain, &lab, 8, (struct records){ 5, 64, update.fill }, 0);
		assert_int_equal((*way)(&chain, lab.fd), CKD_OUTSIDE_RESTRICTION);
		chain_format(&chain, &lab, 2, format, 0);
		assert_int_equal((*way)(&chain, lab.fd), CKD_WRITE_INHIBITED);
		chain_update(&chain, &lab, 8, update, 0);
		assert_int_equal((*way)(&chain, lab.fd), 0);
	}
	assert_true(lab_holds(&lab, 8, update));
	assert_only_changed(8);
}

static void a_restriction_holds_for_the_byte_stream(void **state)
{
	const off_t start = scene_position(&lab.scene, 1), end = scene_position(&lab.scene, 3);
	uint8_t bytes[16] = { 1 };

	/* The rest of a track that was begun before the restriction. */
	assert_int_equal(pread(lab.fd, bytes, 1, end), 1);
	assert_int_equal(confine(lab.fd, 1, 2, CKD_WRITES_FORMAT), 0);
	assert_int_equal(pread(lab.fd, bytes, 1, end + 1), -1);
	assert_int_equal(errno, EACCES);
	assert_int_equal(pread(lab.fd, bytes, 1, start - 1), -1);
	assert_int_equal(pwrite(lab.fd, bytes, 2, start - 1), -1);
	assert_int_equal(pwrite(lab.fd, bytes, 1, 100), -1);
	assert_int_equal(pread(lab.fd, bytes, 16, end - 8), 8);
	assert_int_equal(pwrite(lab.fd, "0123456789abcdef", 16, end - 8), 8);
	assert_int_equal(confine(lab.fd, 1, 2, CKD_WRITES_UPDATE), 0);
	assert_int_equal(pwrite(lab.fd, bytes, 1, start + 40), -1);
	assert_int_equal(errno, EACCES);
	assert_only_changed(2);
}

static void a_restriction_only_narrows_and_ends_the_program_in_hand(void **state)
{
	chain_update(&chain, &lab, 0, update, 0);
	assert_int_equal(chain_step(&chain, lab.fd, 0) ?: chain_step(&chain, lab.fd, 1), 0);
	assert_int_equal(confine(lab.fd, 4, 8, CKD_WRITES_UPDATE), 0);
	assert_int_equal(chain_step(&chain, lab.fd, 2), -ESRCH);
	assert_int_equal(confine(lab.fd, 3, 8, CKD_WRITES_NONE), -EPERM);
	assert_int_equal(confine(lab.fd, 4, 9, CKD_WRITES_NONE), -EPERM);
	assert_int_equal(confine(lab.fd, 4, 8, CKD_WRITES_FORMAT), -EPERM);
	assert_int_equal(confine(lab.fd, 8, 8, CKD_WRITES_NONE), 0);
	chain_update(&chain, &lab, 8, update, 0);
	assert_int_equal(chain_run(&chain, lab.fd), CKD_WRITE_INHIBITED);
	assert_only_changed(CKD_NO_TRACK);
}

static void a_restricted_path_cannot_make_others_busy(void **state)
{
	int other = lab_open(&lab, O_RDWR);

	chain_read(&rival, &lab, 0);
	chain_command(&chain, 0xb4, 32);	/* Device Reserve */
	assert_int_equal(chain_run(&chain, lab.fd), 0);
	assert_int_equal(chain_run(&rival, other), -EBUSY);
	assert_int_equal(confine(lab.fd, 0, lab.scene.tracks - 1, CKD_WRITES_FORMAT), 0);
	assert_int_equal(chain_run(&rival, other), 0);
	for_each_way(way) {
		for (const char *code = "\xb4\x14\x44"; *code; code++) {
			chain_command(&chain, *code, 32);
			chain.run.flags = CKD_ALLEGIANCE;
			assert_int_equal((*way)(&chain, lab.fd), CKD_RESTRICTED_COMMAND);
			assert_int_equal(chain_run(&rival, other), 0);
		}
	}
	close(other);
}

static void a_read_only_descriptor_never_writes(void **state)
{
	int fd = lab_open(&lab, O_RDONLY);

	assert_int_equal(confine(fd, 0, 1, CKD_WRITES_UPDATE), -EPERM);
	for_each_way(way) {
		chain_update(&chain, &lab, 1, update, 0);
		assert_int_equal((*way)(&chain, fd), CKD_WRITE_INHIBITED);
		chain_format(&chain, &lab, 1, format, 0);
		assert_int_equal((*way)(&chain, fd), CKD_WRITE_INHIBITED);
		chain_read(&chain, &lab, 1);
		assert_int_equal((*way)(&chain, fd), 0);
	}
	assert_int_equal(pwrite(fd, "x", 1, 600), -1);
	assert_only_changed(CKD_NO_TRACK);
	close(fd);
}

/* It has every descriptor that it could want, and no capability. */
static int be_nobody(void)
{
	struct ckd_attach attach = { sizeof(attach), CKD_READ_ONLY, lab.file };
	struct ckd_detach detach = { sizeof(detach), 0, lab.number };
	int control = open("/dev/ckd-control", O_RDWR);

	if (control < 0 || setresuid(NOBODY, NOBODY, NOBODY))
		return 1;
	if (call_descriptor(&control, CKD_IOC_ATTACH, &attach) != -EPERM)
		return 2;
	if (call_descriptor(&control, CKD_IOC_DETACH, &detach) != -EPERM)
		return 3;
	chain_format(&chain, &lab, 5, format, 0);
	return chain_run(&chain, lab.fd) ? 4 : 0;
}

static void a_user_can_work_on_a_descriptor_but_not_attach_or_detach(void **state)
{
	int status;
	pid_t pid;

	assert_int_equal(confine(lab.fd, 5, 5, CKD_WRITES_FORMAT), 0);
	pid = fork();
	if (!pid)
		_exit(be_nobody());
	assert_int_equal(waitpid(pid, &status, 0), pid);
	assert_int_equal(status, 0);
	assert_true(lab_holds(&lab, 5, format));
}

static void an_attached_image_has_no_second_writer(void **state)
{
	struct lab twin = lab;
	struct ckd *ckd;

	twin.file = open(lab.name, O_RDWR);
	assert_int_equal(lab_try_attach(&twin, 0, CKD_LAYOUT_NONE), -EBUSY);
	assert_int_equal(lab_try_attach(&twin, CKD_READ_ONLY, CKD_LAYOUT_NONE), -EBUSY);
	assert_int_equal(ckd_open(&ckd, lab.name, 0, NULL), -EBUSY);
	assert_non_null(strstr(ckd_error(), lab.name));
	close(twin.file);

	assert_int_equal(lab_detach(&lab), 0);
	assert_int_equal(ckd_open(&ckd, lab.name, 0, NULL), 0);
	assert_int_equal(lab_try_attach(&lab, 0, CKD_LAYOUT_NONE), -EBUSY);
	ckd_close(ckd);
}

/* The path's buffer has held other data, and the slot has old bytes where the record will lie. */
static void a_short_write_is_filled_with_zeros_and_a_long_read_gets_no_more(void **state)
{
	static const uint8_t zeros[SLOT_SIZE];

	chain_format(&chain, &lab, 1, (struct records){ 1, 9000, 0x43 }, 0);
	assert_int_equal(chain_run(&chain, lab.fd), 0);
	chain_format(&chain, &lab, 2, (struct records){ 1, 0, 0 }, 0);
	chain.data[6] = 0x20;	/* 8192 bytes, of which none are given */
	assert_int_equal(chain_run(&chain, lab.fd), 0);
	assert_true(lab_holds(&lab, 2, (struct records){ 1, 8192, 0 }));
	chain_read(&chain, &lab, 2);
	assert_int_equal(chain_run(&chain, lab.fd), 0);
	assert_int_equal(chain.run.ending.residual, SLOT_SIZE - 8 - 8192);
	assert_memory_equal(chain.data + 8, zeros, SLOT_SIZE - 8);
}

/* Records that are read backwards from a cold cache, which is dropped under the program. */
static void pages_in_use_are_not_freed(void **state)
{
	const struct records records = { 4, 4096, 0x44 };

	chain_format(&chain, &lab, 1, records, 0);
	assert_int_equal(chain_run(&chain, lab.fd), 0);
	chain_read(&chain, &lab, 1);
	assert_int_equal(chain_run(&chain, lab.fd) ?: fsync(lab.fd), 0);
	posix_fadvise(lab.file, 0, 0, POSIX_FADV_DONTNEED);
	for (int turn = 0; turn < 3; turn++) {
		chain_locate(&chain, &lab, 1, turn == 1 ? 2 : 3);
		chain.window[2 * 8 + 1] |= CKD_CCW_CC;
		for (uint32_t ccw = !!turn; ccw < 3; ccw++)
			assert_int_equal(chain_step(&chain, lab.fd, ccw), 0);
		for (uint32_t at = 0; at < records.length; at++)
			assert_int_equal(chain.data[at], records.fill);
		if (turn == 1)
			posix_fadvise(lab.file, 0, 0, POSIX_FADV_DONTNEED);
	}
}

static void overtake(uint32_t track)
{
	int other = lab_open(&lab, O_RDWR);

	write_setting(HOLD_LIMIT, "50");
	chain_format(&rival, &lab, track, format, 0);
	rival.run.timeout_ms = 4000;	/* less than the usual limit */
	assert_int_equal(chain_run(&rival, other), 0);
	close(other);
}

static void a_caller_that_stalls_between_steps_loses_its_tracks(void **state)
{
	chain_update(&chain, &lab, 1, update, 0);
	assert_int_equal(chain_step(&chain, lab.fd, 0) ?: chain_step(&chain, lab.fd, 1), 0);
	overtake(1);
	assert_int_equal(chain_step(&chain, lab.fd, 2), CKD_HELD_TOO_LONG);
	assert_true(lab_holds(&lab, 1, format));

	/* The record that it stands at now lies behind the end marker. */
	chain_locate(&chain, &lab, 5, 3);
	assert_int_equal(chain_step(&chain, lab.fd, 0) ?: chain_step(&chain, lab.fd, 1), 0);
	overtake(5);
	assert_int_equal(chain_step(&chain, lab.fd, 2), CKD_HELD_TOO_LONG);
	assert_null(memchr(chain.data, SCENE_TAG(5), 8192));
	assert_int_equal(chain_run(&rival, lab.fd), 0);
}

static void *step_into_page(void *step)
{
	return (void *)(intptr_t)call_descriptor(&lab.fd, CKD_IOC_STEP, step);
}

static void a_caller_that_stalls_in_a_page_fault_loses_its_tracks(void **state)
{
	void *page = mmap(NULL, 4096, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
	struct uffdio_register range = { { (uintptr_t)page, 4096 }, UFFDIO_REGISTER_MODE_MISSING };
	struct ckd_step step = { sizeof(step), 0, (uintptr_t)page, 64, 0x85, CKD_CCW_CC };
	int faults = syscall(SYS_userfaultfd, 0);
	struct uffd_msg fault;
	pthread_t thread;
	void *result;

	assert_int_equal(ioctl(faults, UFFDIO_API, &(struct uffdio_api){ UFFD_API }), 0);
	assert_int_equal(ioctl(faults, UFFDIO_REGISTER, &range), 0);
	chain_update(&chain, &lab, 1, update, 0);
	assert_int_equal(chain_step(&chain, lab.fd, 0) ?: chain_step(&chain, lab.fd, 1), 0);
	assert_int_equal(pthread_create(&thread, NULL, step_into_page, &step), 0);
	assert_int_equal(read(faults, &fault, sizeof(fault)), sizeof(fault));
	overtake(1);
	close(faults);
	pthread_join(thread, &result);
	assert_null(result);
	assert_int_equal(step.ending.reason, CKD_HELD_TOO_LONG);
	assert_true(lab_holds(&lab, 1, format));
}

#define TEST(name)	cmocka_unit_test_setup_teardown(name, set_up, tear_down)

int main(void)
{
	const struct CMUnitTest tests[] = {
		TEST(a_restriction_holds_for_every_way_of_running),
		TEST(a_restriction_holds_for_the_byte_stream),
		TEST(a_restriction_only_narrows_and_ends_the_program_in_hand),
		TEST(a_restricted_path_cannot_make_others_busy),
		TEST(a_read_only_descriptor_never_writes),
		TEST(a_user_can_work_on_a_descriptor_but_not_attach_or_detach),
		TEST(an_attached_image_has_no_second_writer),
		TEST(a_short_write_is_filled_with_zeros_and_a_long_read_gets_no_more),
		TEST(pages_in_use_are_not_freed),
		TEST(a_caller_that_stalls_between_steps_loses_its_tracks),
		TEST(a_caller_that_stalls_in_a_page_fault_loses_its_tracks),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
