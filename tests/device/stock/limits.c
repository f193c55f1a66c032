// SPDX-License-Identifier: MIT OR GPL-2.0-only
/* Each limit can be reached and not passed, and what a caller takes is charged to it. */
#include <errno.h>
#include <fcntl.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cmocka.h>

#include "libckd.h"
#include "support/lab.h"

#define GROUP		"/sys/fs/cgroup/ckd-limits"

static struct lab lab;

static int set_up(void **state)
{
	lab_create(&lab, "/dev/shm", 56832);
	lab_attach(&lab, CKD_READ_ONLY, CKD_LAYOUT_NONE);
	return setrlimit(RLIMIT_NOFILE, &(struct rlimit){ 2 * CKD_MAX_PATHS, 2 * CKD_MAX_PATHS });
}

static int tear_down(void **state)
{
	lab_remove(&lab);
	return 0;
}

static void programs_in_a_batch(void **state)
{
	static struct ckd_run runs[CKD_MAX_BATCH + 1];
	struct ckd_batch batch = { sizeof(batch), 0, (uintptr_t)runs, CKD_MAX_BATCH + 1 };
	static struct chain chain;

	chain_command(&chain, 0xe4, 8);
	for (int i = 0; i <= CKD_MAX_BATCH; i++)
		runs[i] = chain.run;
	assert_int_equal(call_descriptor(&lab.fd, CKD_IOC_BATCH, &batch), -E2BIG);
	assert_int_equal(runs[0].ending.device_status, 0);
	batch.count--;
	assert_int_equal(call_descriptor(&lab.fd, CKD_IOC_BATCH, &batch), 0);
	assert_int_equal(batch.done, CKD_MAX_BATCH);
}

static long charged(void)
{
	int fd = open(GROUP "/memory.current", O_RDONLY);
	char text[32] = "";

	assert_true(read(fd, text, sizeof(text) - 1) > 0);
	close(fd);
	return strtol(text, NULL, 10);
}

/* A path has two buffers of a track each. */
static void paths_to_a_volume_and_their_memory(void **state)
{
	int fds[CKD_MAX_PATHS - 1];
	struct ckd *ckd;
	long full;

	write_setting("/sys/fs/cgroup/cgroup.subtree_control", "+memory");
	assert_int_equal(mkdir(GROUP, 0700), 0);
	write_setting(GROUP "/cgroup.procs", "0");
	for (int i = 0; i < CKD_MAX_PATHS - 1; i++)
		fds[i] = lab_open(&lab, O_RDONLY);
	full = charged();
	assert_int_equal(ckd_open(&ckd, lab.device, CKD_READ_ONLY, NULL), -EUSERS);
	assert_non_null(strstr(ckd_error(), "limit"));
	for (int i = 0; i < CKD_MAX_PATHS - 1; i++)
		close(fds[i]);
	assert_true(full >= (CKD_MAX_PATHS - 1L) * 2 * lab.scene.slot_size);
	assert_true(charged() < full / 10);
	write_setting("/sys/fs/cgroup/cgroup.procs", "0");
	assert_int_equal(rmdir(GROUP), 0);
}

static void volumes(void **state)
{
	struct ckd_attach attach = { .flags = CKD_READ_ONLY };
	struct lab more = lab;

	more.fd = -1;
	for (int i = 1; i < CKD_MAX_VOLUMES; i++)
		assert_int_equal(lab_try_attach(&more, CKD_READ_ONLY, CKD_LAYOUT_NONE), 0);
	assert_int_equal(ckd_attach(lab.file, lab.name, &attach), -ENOSPC);
	assert_non_null(strstr(ckd_error(), "limit"));
	for (more.number = 0; more.number < CKD_MAX_VOLUMES; more.number++)
		if (more.number != lab.number)
			assert_int_equal(lab_detach(&more), 0);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(programs_in_a_batch),
		cmocka_unit_test(paths_to_a_volume_and_their_memory),
		cmocka_unit_test(volumes),
	};

	return cmocka_run_group_tests(tests, set_up, tear_down);
}
