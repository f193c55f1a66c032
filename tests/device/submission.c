// SPDX-License-Identifier: MIT OR GPL-2.0-only
/* The ways of handing programs to the device: windows, batches, io_uring and splice. */
#include <fcntl.h>
#include <linux/hdreg.h>
#include <poll.h>
#include <string.h>
#include <sys/ioctl.h>
#include <sys/mman.h>
#include <unistd.h>

#include "support/rig.h"

#define ENDED_WELL	(CKD_CHANNEL_END | CKD_DEVICE_END)
#define SLOT_SIZE	56832
#define IMAGE_SIZE	(512 + 45 * SLOT_SIZE)

static void misuse_is_an_errno(void **state)
{
	struct ckd_step step = { .code = 0x03 };
	struct rig_program program;

	rig_load(&program, 1U << 31, RIG_READ("0001"));
	assert_int_equal(ckd_run(rig.a, &program.run), -EINVAL);
	program.run.flags = CKD_RUN_RESUME;
	assert_int_equal(ckd_run(rig.a, &program.run), -ESRCH);
	assert_int_equal(ckd_step(rig.a, &step), -ESRCH);
	program.run.flags = 0;
	program.run.size--;
	assert_int_equal(ioctl(ckd_fd(rig.a), CKD_IOC_RUN, &program.run), -1);
	assert_int_equal(errno, EINVAL);
	program.run.window = 0;
	assert_int_equal(ckd_run(rig.a, &program.run), -EFAULT);
	assert_int_equal(ioctl(ckd_fd(rig.a), HDIO_GETGEO, &program), -1);
	assert_int_equal(errno, ENOTTY);
	assert_int_equal(ckd_detach(rig.number), -EBUSY);
}

/*
 * The window is the image itself, mapped afresh and not cached. The program lies
 * behind track 0's end marker, and copies a record onto its neighbour's page.
 */
static void the_window_may_be_the_backing_file(void **state)
{
	const uint32_t base = 4096, record_1 = 512 + SLOT_SIZE + 29, record_2 = record_1 + 24;
	const uint32_t targets[] = { record_2, record_2 + SLOT_SIZE };
	const char *text = RIG_LOCATE("80", "01", "0001") "05 CC 16\n"
			   "47 CC 16 06 00 00 01 00000001 00000001 01\n06 - 16\n";
	int fd = open(rig.image, O_RDWR);
	struct text_file file;
	struct ckd_run run = { .window_size = IMAGE_SIZE };
	uint8_t *window, bytes[16];

	assert_int_equal(text_parse(&file, "program", text, strlen(text), base), 0);
	run.start = file.programs[0].start;
	for (int i = 0; i < 2; i++) {
		uint32_t address = htobe32(targets[i]);

		memcpy(file.storage + run.start + (2 + 2 * i) * 8 + 4, &address, 4);
	}
	memset(bytes, 0xc3, sizeof(bytes));
	assert_true(pwrite(fd, file.storage + base, file.storage_size - base, base) > 0);
	assert_int_equal(pwrite(fd, bytes, 16, record_2), 16);
	assert_int_equal(fsync(fd) | posix_fadvise(fd, 0, 0, POSIX_FADV_DONTNEED), 0);

	window = mmap(NULL, IMAGE_SIZE, PROT_READ | PROT_WRITE, MAP_SHARED, fd, 0);
	run.window = (uintptr_t)window;
	assert_int_equal(ckd_run(rig.a, &run), 0);
	assert_int_equal(run.ending.device_status, ENDED_WELL);
	assert_memory_equal(window + record_1, bytes, 16);
	assert_memory_equal(window + record_2 + SLOT_SIZE, bytes, 16);

	/* The byte stream too, both ways, within the same page. */
	assert_int_equal(pread(ckd_fd(rig.a), window + record_2, 8, record_1 - 8), 8);
	assert_int_equal(pwrite(ckd_fd(rig.a), window + record_2, 8, record_1), 8);
	assert_memory_equal(window + record_1, "\0\0\0\1\1\0\0\x10", 8);
	munmap(window, IMAGE_SIZE);
	close(fd);
}

static void load_three(struct rig_program *programs, struct ckd_run *runs)
{
	rig_load(&programs[0], 0, RIG_WRITE("0002", "b2"));
	rig_load(&programs[1], 0, "06 SLI 8");
	rig_load(&programs[2], 0, RIG_READ("0002"));
	for (int i = 0; i < 3; i++)
		runs[i] = programs[i].run;
}

static void check_three(const struct rig_program *programs, const struct ckd_run *runs)
{
	assert_int_equal(runs[0].ending.device_status, ENDED_WELL);
	assert_int_equal(runs[1].ending.reason, CKD_NOT_POSITIONED);
	assert_int_equal(runs[2].ending.device_status, ENDED_WELL);
	assert_int_equal(rig_data(&programs[2], 2)[15], 0xb2);
}

static void a_batch_runs_in_order_past_a_unit_check(void **state)
{
	struct rig_program programs[3];
	struct ckd_run runs[3];

	load_three(programs, runs);
	assert_int_equal(ckd_run_batch(rig.a, runs, 3), 3);
	check_three(programs, runs);
	assert_int_equal(ckd_run_batch(rig.a, runs, CKD_MAX_BATCH + 1), -E2BIG);
}

static void a_long_batch_ends_each_program_and_stops_at_misuse(void **state)
{
	struct ckd_run runs[50];
	struct ckd_batch batch = { .size = sizeof(batch), .runs = (uintptr_t)runs, .count = 50 };
	struct rig_program program;

	rig_load(&program, 0, RIG_READ("0001"));
	program.run.size = sizeof(program.run);
	for (int i = 0; i < 50; i++)
		runs[i] = program.run;
	runs[37].flags = 1U << 31;
	assert_int_equal(ioctl(ckd_fd(rig.a), CKD_IOC_BATCH, &batch), -1);
	assert_int_equal(errno, EINVAL);
	assert_int_equal(batch.done, 37);
	for (int i = 0; i < 50; i++)
		assert_int_equal(runs[i].ending.device_status, i < 37 ? ENDED_WELL : 0);
}

/* The other path's reservation stands for any long wait. */
static void a_submission_does_not_block_its_caller(void **state)
{
	struct rig_program programs[3];
	struct ckd_run runs[3];
	struct ckd_batch batch = { .runs = (uintptr_t)runs, .count = 3 }, *done;
	struct pollfd watched = { .events = POLLIN };
	struct ckd_queue *queue;

	load_three(programs, runs);
	runs[0].flags = CKD_WAIT;
	rig_run(rig.b, 0, "b4 - 32");
	assert_int_equal(ckd_queue_open(&queue, 1), 0);
	assert_int_equal(ckd_queue_submit(queue, rig.a, &batch), 0);
	assert_int_equal(ckd_queue_submit(queue, rig.a, &batch), -EAGAIN);
	assert_int_equal(ckd_queue_wait(queue, &done, 50), -ETIME);
	rig_run(rig.b, 0, "94 - 32");
	watched.fd = ckd_queue_fd(queue);
	assert_int_equal(poll(&watched, 1, 30000), 1);
	assert_int_equal(ckd_queue_wait(queue, &done, 0), 0);
	assert_ptr_equal(done, &batch);
	assert_int_equal(batch.done, 3);
	check_three(programs, runs);
	ckd_queue_close(queue);
}

static void a_submission_can_be_cancelled(void **state)
{
	struct rig_program loop;
	struct ckd_batch batch = { .runs = (uintptr_t)&loop.run, .count = 1 }, *done;
	struct ckd_queue *queue;

	rig_load(&loop, 0, RIG_LOOP);
	assert_int_equal(ckd_queue_open(&queue, 4), 0);
	assert_int_equal(ckd_queue_submit(queue, rig.a, &batch), 0);
	rig_await("commands", rig_counter("commands") + 100);
	assert_int_equal(ckd_queue_cancel(queue, &batch), 0);
	assert_int_equal(ckd_queue_wait(queue, &done, 30000), 0);
	assert_int_equal(loop.run.ending.state, CKD_HALTED);

	/* Closing the queue stops what is left. */
	assert_int_equal(ckd_queue_submit(queue, rig.a, &batch), 0);
	rig_await("commands", rig_counter("commands") + 100);
	ckd_queue_close(queue);
	assert_int_equal(rig_run(rig.a, 0, RIG_READ("0001")).device_status, ENDED_WELL);
}

/* What is in the pipe stays as it was, though the track changes. */
static void splice_and_lseek_work_on_the_byte_stream(void **state)
{
	off_t from = 512 + SLOT_SIZE + 29, to = from + SLOT_SIZE;
	struct rig_program program;
	int ends[2];

	assert_int_equal(lseek(ckd_fd(rig.a), 0, SEEK_END), IMAGE_SIZE);
	assert_int_equal(pipe(ends), 0);
	rig_run(rig.b, 0, RIG_WRITE("0001", "b2"));
	assert_int_equal(splice(ckd_fd(rig.a), &from, ends[1], NULL, 15, 0), 15);
	rig_run(rig.b, 0, RIG_WRITE("0001", "c3"));
	assert_int_equal(splice(ends[0], NULL, ckd_fd(rig.a), &to, 15, 0), 15);
	rig_load(&program, 0, RIG_READ("0002"));
	assert_int_equal(ckd_run(rig.b, &program.run), 0);
	assert_memory_equal(rig_data(&program, 2) + 13, "\xb2\xb2\xa1", 3);
}

#define TEST(name)	cmocka_unit_test_setup_teardown(name, rig_attach, rig_detach)

int main(void)
{
	const struct CMUnitTest tests[] = {
		TEST(misuse_is_an_errno),
		TEST(the_window_may_be_the_backing_file),
		TEST(a_batch_runs_in_order_past_a_unit_check),
		TEST(a_long_batch_ends_each_program_and_stops_at_misuse),
		TEST(a_submission_does_not_block_its_caller),
		TEST(a_submission_can_be_cancelled),
		TEST(splice_and_lseek_work_on_the_byte_stream),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
