// SPDX-License-Identifier: MIT OR GPL-2.0-only
/* The machine can go to sleep whatever programs do, and they go on afterwards. */
#include <pthread.h>

#include "support/lab.h"
#include "support/rig.h"

struct caller {
	struct ckd *path;
	struct rig_program program;
	pthread_t thread;
};

static void *call(void *argument)
{
	struct caller *caller = argument;

	return (void *)(intptr_t)ckd_run(caller->path, &caller->program.run);
}

static void start(struct caller *caller, struct ckd *path, const char *text)
{
	caller->path = path;
	rig_load(&caller->program, CKD_WAIT, text);
	pthread_create(&caller->thread, NULL, call, caller);
}

static struct ckd_ending join(struct caller *caller)
{
	void *result;

	pthread_join(caller->thread, &result);
	assert_null(result);
	return caller->program.run.ending;
}

/* One loops, one waits for its reservation, and two wait for their turn on that one's path. */
static void running_waiting_and_queued_programs_are_frozen(void **state)
{
	struct caller looping, waiting, next;
	struct rig_program queued;
	struct ckd_batch batch = { .runs = (uintptr_t)&queued.run, .count = 1 }, *done;
	struct ckd_queue *queue;

	rig_run(rig.b, 0, "b4 - 32");
	start(&looping, rig.b, RIG_LOOP);
	start(&waiting, rig.a, RIG_READ("0001"));
	rig_await("waits", 1);
	start(&next, rig.a, RIG_READ("0002"));
	rig_load(&queued, CKD_WAIT, RIG_READ("0003"));
	assert_int_equal(ckd_queue_open(&queue, 1) ?: ckd_queue_submit(queue, rig.a, &batch), 0);
	rig_await("commands", 1000);

	write_setting("/sys/power/pm_test", "freezer");
	write_setting("/sys/power/sync_on_suspend", "0");
	write_setting("/sys/module/suspend/parameters/pm_test_delay", "1");
	write_setting("/sys/power/state", "freeze");

	assert_int_equal(ckd_signal(rig.b, CKD_SIGNAL_RESET), 0);
	assert_int_equal(join(&looping).state, CKD_HALTED);
	assert_int_equal(join(&waiting).device_status, NORMAL_END);
	assert_int_equal(join(&next).device_status, NORMAL_END);
	assert_int_equal(ckd_queue_wait(queue, &done, 60000), 0);
	assert_int_equal(queued.run.ending.device_status, NORMAL_END);
	ckd_queue_close(queue);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test_setup_teardown(running_waiting_and_queued_programs_are_frozen,
						rig_attach, rig_detach),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
