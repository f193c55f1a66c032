// SPDX-License-Identifier: MIT OR GPL-2.0-only
/* Who waits, for how long, in which thread; and what must not end a wait. */
#include <signal.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

#include "support/lab.h"
#include "support/rig.h"

#define HOLD_LIMIT	"/sys/module/ckd/parameters/hold_limit_ms"
#define WAITERS		24	/* io_uring starts with four threads for each processor */

struct submission {
	struct rig_program program;
	struct ckd_batch batch;
};

static struct ckd_queue *queue;

static void submit(struct submission *one, struct ckd *path, unsigned int flags, const char *text)
{
	rig_load(&one->program, flags, text);
	one->batch = (struct ckd_batch){ .runs = (uintptr_t)&one->program.run, .count = 1 };
	assert_int_equal(ckd_queue_submit(queue, path, &one->batch), 0);
}

static void reap(int count)
{
	struct ckd_batch *done;

	while (count--) {
		assert_int_equal(ckd_queue_wait(queue, &done, 60000), 0);
		assert_int_equal(((struct ckd_run *)(uintptr_t)done->runs)->ending.device_status,
				 NORMAL_END);
	}
}

static int set_up(void **state)
{
	return ckd_queue_open(&queue, 2 * WAITERS) ?: rig_attach(state);
}

static int tear_down(void **state)
{
	write_setting(HOLD_LIMIT, "5000");
	ckd_queue_close(queue);
	return rig_detach(state);
}

static void a_cached_read_ends_within_its_submission(void **state)
{
	struct submission read;

	rig_run(rig.a, 0, RIG_READ("0001"));
	submit(&read, rig.a, 0, RIG_READ("0001"));
	assert_int_equal(read.batch.done, 1);
	assert_int_equal(rig_data(&read.program, 2)[15], 0xa1);
	reap(1);
}

/* A second run would seek to where the first had read, or start on the track that it had left. */
static void a_program_that_goes_on_in_a_thread_acts_once(void **state)
{
	unsigned long programs = rig_counter("programs"), commands = rig_counter("commands");
	struct submission both, own;
	uint8_t *ccws;

	submit(&both, rig.a, 0, RIG_LOCATE("80", "06", "0001") "06 CC 16\n"
	       "47 CC 16 01 00 00 01 00000001 00000001 01\n05 - 16 b2*16\n");
	reap(1);
	assert_int_equal(rig_data(&both.program, 2)[0], 0xa1);
	assert_int_equal(rig_counter("programs"), programs + 1);
	assert_int_equal(rig_counter("commands"), commands + 5);

	rig_load(&own.program, 0, "07 CC 6 000000000002\n06 CC,SLI 6\n03 SLI 1\n");
	ccws = own.program.file.storage + own.program.run.start;
	memcpy(ccws + 12, ccws + 4, 4);
	own.batch = (struct ckd_batch){ .runs = (uintptr_t)&own.program.run, .count = 1 };
	assert_int_equal(ckd_queue_submit(queue, rig.a, &own.batch), 0);
	reap(1);
	assert_int_equal(rig_data(&own.program, 0)[5], 0xa1);
}

static void queue_behind_a_reservation(void)
{
	static struct submission waiters[WAITERS];

	rig_run(rig.b, 0, "b4 - 32");
	for (int i = 0; i < WAITERS; i++)
		submit(&waiters[i], rig.a, CKD_WAIT, RIG_READ("0001"));
	rig_await("waits", 1);
}

static void waiters_leave_a_thread_for_what_they_wait_for(void **state)
{
	struct submission write, release;

	queue_behind_a_reservation();
	submit(&write, rig.b, 0, RIG_WRITE("0002", "b2"));
	reap(1);
	submit(&release, rig.b, 0, "94 - 32");
	reap(WAITERS + 1);
}

static void a_stop_signal_ends_no_program(void **state)
{
	pid_t self = getpid(), helper;
	struct ckd_batch *done;

	queue_behind_a_reservation();
	helper = fork();
	if (!helper) {
		kill(self, SIGSTOP);
		usleep(300000);
		_exit(kill(self, SIGCONT));
	}
	assert_int_equal(waitpid(helper, NULL, 0), helper);
	assert_int_equal(ckd_queue_wait(queue, &done, 100), -ETIME);
	rig_run(rig.b, 0, "94 - 32");
	reap(WAITERS);
}

static uint8_t step(const struct rig_program *program, size_t ccw, uint8_t code, uint8_t flags)
{
	struct ckd_step step = {
		.data = (uintptr_t)rig_data(program, ccw),
		.count = 16,
		.code = code,
		.ccw_flags = flags,
	};

	assert_int_equal(ckd_step(rig.a, &step), 0);
	return step.ending.device_status;
}

static void time_in_which_nobody_waits_does_not_count(void **state)
{
	struct rig_program write, read;

	write_setting(HOLD_LIMIT, "1000");
	rig_load(&write, 0, RIG_WRITE("0001", "b2"));
	rig_load(&read, 0, RIG_READ("0001"));
	read.run.timeout_ms = 20;
	assert_int_equal(ckd_begin(rig.a, 0), 0);
	assert_int_equal(step(&write, 0, 0x63, CKD_CCW_CC), NORMAL_END);
	assert_int_equal(step(&write, 1, 0x47, CKD_CCW_CC), NORMAL_END);
	for (int waits = 0; waits < 2; waits++) {
		usleep(waits * 1200000);
		assert_int_equal(ckd_run(rig.b, &read.run), 0);
		assert_int_equal(read.run.ending.state, CKD_TIMED_OUT);
	}
	assert_int_equal(step(&write, 2, 0x05, 0), NORMAL_END);
}

#define TEST(name)	cmocka_unit_test_setup_teardown(name, set_up, tear_down)

int main(void)
{
	const struct CMUnitTest tests[] = {
		TEST(a_cached_read_ends_within_its_submission),
		TEST(a_program_that_goes_on_in_a_thread_acts_once),
		TEST(waiters_leave_a_thread_for_what_they_wait_for),
		TEST(a_stop_signal_ends_no_program),
		TEST(time_in_which_nobody_waits_does_not_count),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
