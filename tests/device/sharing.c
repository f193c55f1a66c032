// SPDX-License-Identifier: MIT OR GPL-2.0-only
/* Several paths and processes on one volume: busy, waits, holds, halts and kills. */
#include <poll.h>
#include <pthread.h>
#include <signal.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

#include "support/rig.h"

#define RESERVE		"b4 - 32\n"
#define RELEASE		"94 - 32\n"
#define ENDED_WELL	(CKD_CHANNEL_END | CKD_DEVICE_END)

struct background {
	struct ckd *path;
	struct rig_program program;
	pthread_t thread;
	int result;
};

static void *run_in_background(void *argument)
{
	struct background *job = argument;

	job->result = ckd_run(job->path, &job->program.run);
	return NULL;
}

static void start(struct background *job, struct ckd *path, unsigned int flags, const char *text)
{
	job->path = path;
	rig_load(&job->program, flags, text);
	assert_int_equal(pthread_create(&job->thread, NULL, run_in_background, job), 0);
}

static struct ckd_ending finish(struct background *job)
{
	pthread_join(job->thread, NULL);
	assert_int_equal(job->result, 0);
	return job->program.run.ending;
}

/* Stop after Locate Record, with the track held. */
static void hold(struct ckd *path, const char *text)
{
	struct rig_program program;

	rig_load(&program, 0, text);
	assert_int_equal(ckd_begin(path, 0), 0);
	for (size_t i = 0; i < 2; i++) {
		struct ckd_step step = {
			.data = (uintptr_t)rig_data(&program, i), .count = 16,
			.code = program.file.programs[0].ccws[i].code, .ccw_flags = CKD_CCW_CC,
		};

		assert_int_equal(ckd_step(path, &step), 0);
		assert_int_equal(step.ending.state, CKD_GOING_ON);
	}
}

static void busy_is_followed_by_device_end(void **state)
{
	struct pollfd watched = { .fd = ckd_fd(rig.b), .events = POLLPRI };

	assert_int_equal(rig_run(rig.a, 0, RESERVE).device_status, ENDED_WELL);
	assert_int_equal(rig_run(rig.b, 0, RIG_READ("0001")).device_status, CKD_BUSY);
	assert_int_equal(rig_run(rig.a, 0, RIG_READ("0001")).device_status, ENDED_WELL);
	assert_int_equal(poll(&watched, 1, 0), 0);
	assert_int_equal(rig_run(rig.a, 0, RELEASE).device_status, ENDED_WELL);
	assert_int_equal(poll(&watched, 1, 5000), 1);
	assert_int_equal(ckd_status(rig.b, 0), CKD_DEVICE_END);
	assert_int_equal(ckd_status(rig.b, 0), 0);
	assert_int_equal(rig_run(rig.b, 0, RIG_READ("0001")).device_status, ENDED_WELL);
}

static void contingent_allegiance_keeps_others_busy_until_sense(void **state)
{
	assert_true(rig_run(rig.a, CKD_ALLEGIANCE, "06 SLI 8").device_status & CKD_UNIT_CHECK);
	assert_int_equal(rig_run(rig.a, 0, "03 - 0").device_status, ENDED_WELL);
	assert_int_equal(rig_run(rig.b, 0, RIG_READ("0001")).device_status, CKD_BUSY);
	assert_int_equal(rig_run(rig.a, 0, "04 - 32").device_status, ENDED_WELL);
	assert_int_equal(ckd_status(rig.b, 5000), CKD_DEVICE_END);
}

static void a_waiting_program_runs_after_the_release(void **state)
{
	struct background reader;

	rig_run(rig.a, 0, RESERVE);
	start(&reader, rig.b, CKD_WAIT, RIG_READ("0001"));
	rig_await("waits", 1);
	rig_run(rig.a, 0, RIG_WRITE("0001", "b2"));
	rig_run(rig.a, 0, RELEASE);
	assert_int_equal(finish(&reader).device_status, ENDED_WELL);
	assert_int_equal(rig_data(&reader.program, 2)[15], 0xb2);
}

/* The first to wait gets the volume, and keeps it from the second until its own release. */
static void reserves_queue_first_in_first_out(void **state)
{
	struct background first, second;
	struct ckd *third;

	assert_int_equal(ckd_open(&third, rig.device, 0, NULL), 0);
	rig_run(rig.a, 0, RESERVE);
	start(&first, rig.b, CKD_WAIT, RESERVE);
	rig_await("waits", 1);
	start(&second, third, CKD_WAIT, RESERVE);
	rig_await("waits", 2);
	rig_run(rig.a, 0, RELEASE);
	assert_int_equal(finish(&first).device_status, ENDED_WELL);
	assert_int_equal(pthread_tryjoin_np(second.thread, NULL), EBUSY);
	rig_run(rig.b, 0, RELEASE);
	assert_int_equal(finish(&second).device_status, ENDED_WELL);
	ckd_close(third);
}

static void a_reservation_holds_the_byte_stream_off(void **state)
{
	char byte = 0;

	rig_run(rig.a, 0, RESERVE);
	assert_int_equal(pread(ckd_fd(rig.b), &byte, 1, 600), -1);
	assert_int_equal(errno, EBUSY);
	assert_int_equal(pwrite(ckd_fd(rig.b), &byte, 1, 600), -1);
	assert_int_equal(errno, EBUSY);
	assert_int_equal(pread(ckd_fd(rig.a), &byte, 1, 600), 1);
}

/* The child reserves the volume and then loops in the kernel. */
static void a_killed_process_ends_its_loop_and_its_reservation(void **state)
{
	unsigned long commands = rig_counter("commands");
	pid_t child = fork();
	struct ckd *path;
	int status;

	if (!child) {
		if (!ckd_open(&path, rig.device, 0, NULL))
			rig_run(path, 0, "b4 CC 32\n" RIG_LOOP);
		_exit(0);
	}
	rig_await("commands", commands + 100);
	assert_int_equal(rig_run(rig.b, 0, RIG_READ("0001")).device_status, CKD_BUSY);
	kill(child, SIGTERM);
	assert_int_equal(waitpid(child, &status, 0), child);
	assert_true(WIFSIGNALED(status));
	assert_int_equal(ckd_status(rig.b, 5000), CKD_DEVICE_END);
	assert_int_equal(rig_run(rig.b, 0, RIG_READ("0001")).device_status, ENDED_WELL);
}

static void halt_and_the_time_limit_end_a_loop(void **state)
{
	unsigned long commands = rig_counter("commands");
	struct background loop;

	start(&loop, rig.a, 0, RIG_LOOP);
	rig_await("commands", commands + 100);
	assert_int_equal(ckd_signal(rig.a, CKD_SIGNAL_HALT), 0);
	assert_int_equal(finish(&loop).state, CKD_HALTED);

	loop.program.run.timeout_ms = 20;
	assert_int_equal(ckd_run(rig.a, &loop.program.run), 0);
	assert_int_equal(loop.program.run.ending.state, CKD_TIMED_OUT);
}

static void clear_ends_a_wait_for_a_reservation(void **state)
{
	struct background waiter;

	rig_run(rig.a, 0, RESERVE);
	start(&waiter, rig.b, CKD_WAIT, RESERVE);
	rig_await("waits", 1);
	assert_int_equal(ckd_signal(rig.b, CKD_SIGNAL_CLEAR), 0);
	assert_int_equal(finish(&waiter).state, CKD_HALTED);
	assert_int_equal(rig_run(rig.b, 0, "14 - 32").device_status, ENDED_WELL);
	assert_int_equal(rig_run(rig.a, 0, RIG_READ("0001")).device_status, CKD_BUSY);
}

static void readers_and_disjoint_extents_do_not_wait(void **state)
{
	hold(rig.a, RIG_READ("0001"));
	assert_int_equal(rig_run(rig.b, 0, RIG_READ("0001")).device_status, ENDED_WELL);
	hold(rig.a, RIG_WRITE("0001", "00"));
	assert_int_equal(rig_run(rig.b, 0, RIG_WRITE("0002", "b2")).device_status, ENDED_WELL);
	assert_int_equal(rig_counter("waits"), 0);
}

/* A reader holds the track. A writer waits, and a later reader does not pass it. */
static void a_writer_is_not_starved(void **state)
{
	struct background writer, reader;
	struct ckd *third;

	assert_int_equal(ckd_open(&third, rig.device, 0, NULL), 0);
	hold(rig.a, RIG_READ("0001"));
	start(&writer, rig.b, 0, RIG_WRITE("0001", "b2"));
	rig_await("waits", 1);
	start(&reader, third, 0, RIG_READ("0001"));
	rig_await("waits", 2);
	assert_int_equal(ckd_end(rig.a), 0);
	assert_int_equal(finish(&writer).device_status, ENDED_WELL);
	assert_int_equal(finish(&reader).device_status, ENDED_WELL);
	assert_int_equal(rig_data(&reader.program, 2)[0], 0xb2);
	ckd_close(third);
}

/* Between the two reads, a program changes the first record and the second. */
static void small_reads_see_a_track_whole(void **state)
{
	const off_t first = 512 + 56832 + 29, second = first + 24;
	uint8_t bytes[64];

	assert_int_equal(pread(ckd_fd(rig.a), bytes, 45, first - 29), 45);
	assert_int_equal(bytes[44], 0xa1);
	rig_run(rig.b, 0, "63 CC 16 80 c0 0010 00000000 00000001 00000001\n"
			  "47 CC 16 01 00 00 02 00000001 00000001 01\n"
			  "85 CC 16 b2*16\n85 - 16 b2*16\n");
	assert_int_equal(pread(ckd_fd(rig.a), bytes, 24, first + 16), 24);
	assert_int_equal(bytes[23], 0xa1);
	assert_int_equal(pread(ckd_fd(rig.a), bytes, 1, second), 1);
	assert_int_equal(bytes[0], 0xb2);
}

#define TEST(name)	cmocka_unit_test_setup_teardown(name, rig_attach, rig_detach)

int main(void)
{
	const struct CMUnitTest tests[] = {
		TEST(busy_is_followed_by_device_end),
		TEST(contingent_allegiance_keeps_others_busy_until_sense),
		TEST(a_waiting_program_runs_after_the_release),
		TEST(reserves_queue_first_in_first_out),
		TEST(a_reservation_holds_the_byte_stream_off),
		TEST(a_killed_process_ends_its_loop_and_its_reservation),
		TEST(halt_and_the_time_limit_end_a_loop),
		TEST(clear_ends_a_wait_for_a_reservation),
		TEST(readers_and_disjoint_extents_do_not_wait),
		TEST(a_writer_is_not_starved),
		TEST(small_reads_see_a_track_whole),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
