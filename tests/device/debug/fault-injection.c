// SPDX-License-Identifier: MIT OR GPL-2.0-only
/*
 * Fail the first allocation or user copy of an operation, then the second, and
 * so on until it has none left. Each time it gives an error or does its job,
 * the track is whole, and the module is left unused. "make soak" runs this
 * with kmemleak. CKD_STRIDE=1 leaves out none of attach's many allocations.
 */
#include <errno.h>
#include <fcntl.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#include <cmocka.h>

#include "support/lab.h"

#define SLOT_SIZE	20480
#define TRACK		5

static const struct records old = { 1, 9000, 0x41 }, new = { 1, 9000, 0x42 };
static uint32_t injected, errors;
static struct chain chain;
static struct lab lab;
static int fail_nth;

static void arm(uint32_t nth)
{
	char text[16];
	int length = snprintf(text, sizeof(text), "%u", nth);

	assert_int_equal(pwrite(fail_nth, text, length, 0), length);
}

/* Whether the fault came. Reading and writing the count are user copies themselves. */
static bool disarm(int result)
{
	char text[16] = "";
	bool came = pread(fail_nth, text, sizeof(text), 0) > 0 && text[0] == '0';

	while (pwrite(fail_nth, "0", 1, 0) != 1)
		came = false;
	assert_true(came || !result);
	injected += came;
	errors += !!result;
	return came;
}

static void tune(const char *kind, const char *name, int value)
{
	char file[128];

	snprintf(file, sizeof(file), "/sys/kernel/debug/%s/%s", kind, name);
	write_setting(file, "%d", value);
}

static int set_up(void **state)
{
	tune("failslab", "ignore-gfp-wait", 0);
	tune("failslab", "verbose", 0);
	tune("fail_page_alloc", "ignore-gfp-wait", 0);
	tune("fail_page_alloc", "ignore-gfp-highmem", 0);
	tune("fail_page_alloc", "min-order", 0);
	tune("fail_page_alloc", "verbose", 0);
	tune("fail_usercopy", "verbose", 0);
	lab_create(&lab, "/dev/shm", SLOT_SIZE);
	fail_nth = open("/proc/thread-self/fail-nth", O_RDWR);
	return fail_nth < 0;
}

static int tear_down(void **state)
{
	printf("# %u faults injected, of which %u gave an error\n", injected, errors);
	lab_remove(&lab);
	return 0;
}

static void assert_module_unused(void)
{
	int fd = open("/sys/module/ckd/refcnt", O_RDONLY);
	char count[8] = "";

	assert_true(read(fd, count, sizeof(count) - 1) > 0);
	assert_string_equal(count, "0\n");
	assert_int_equal(access("/sys/class/ckd/ckd0", F_OK), -1);
	assert_int_equal(access("/sys/block/ckdb0", F_OK), -1);
	close(fd);
}

static void attach(void **state)
{
	uint32_t stride = setting("CKD_STRIDE", 16), before = errors;
	bool came = true;

	for (uint32_t nth = 1; came; nth += nth < 16 ? 1 : stride) {
		int result;

		arm(nth);
		result = lab_try_attach(&lab, 0, CKD_LAYOUT_RAW);
		came = disarm(result);
		if (!result)
			assert_int_equal(lab_detach(&lab), 0);
		assert_module_unused();
	}
	assert_true(errors > before);
}

static int write_whole(int fd)
{
	chain_format(&chain, &lab, TRACK, new, 0);
	return chain_run(&chain, fd);
}

static int write_by_batch(int fd)
{
	struct ckd_batch batch = { sizeof(batch), 0, (uintptr_t)&chain.run, 1 };

	chain_update(&chain, &lab, TRACK, new, 0);
	return call_descriptor(&fd, CKD_IOC_BATCH, &batch) ?: chain_result(&chain);
}

static int write_in_pieces(int fd)
{
	chain_update(&chain, &lab, TRACK, (struct records){ 2, 4500, new.fill }, 0);
	chain.window[2 * 8 + 1] = CKD_CCW_CD;
	/* One record of both pieces. */
	memcpy(chain.window + (chain.window[14] << 8 | chain.window[15]) + 3, "\x01", 1);
	memcpy(chain.window + (chain.window[14] << 8 | chain.window[15]) + 14, "\x23\x28", 2);
	return step_program(call_descriptor, &fd, &chain.run) ?: chain_result(&chain);
}

static int write_bytes(int fd)
{
	ssize_t length = lab_render(&lab, chain.window, TRACK, new);

	return pwrite(fd, chain.window, length, scene_position(&lab.scene, TRACK)) != length;
}

static int read_record(int fd)
{
	int result;

	chain_read(&chain, &lab, TRACK);
	result = chain_run(&chain, fd);
	if (!result)
		assert_memory_equal(chain.data, scene_slot(&lab.scene, TRACK) + SCENE_R1,
				    8 + old.length);
	return result;
}

/* From the open on, with a track that the index does not know. */
static void operation(void **state)
{
	int (*operate)(int fd) = *state;
	uint32_t before = errors;
	bool came = true;

	lab_render(&lab, scene_slot(&lab.scene, TRACK), TRACK, old);
	for (uint32_t nth = 1; came; nth++) {
		int fd, result;

		lab_store(&lab);
		assert_int_equal(lab_try_attach(&lab, 0, CKD_LAYOUT_NONE), 0);
		arm(nth);
		fd = open(lab.device, O_RDWR);
		result = fd < 0 ? -errno : operate(fd);
		came = disarm(result);
		if (fd >= 0)
			close(fd);
		assert_int_equal(lab_detach(&lab), 0);
		assert_module_unused();
		/* The copy of the ending can fail when the write has been done. */
		if (operate != read_record)
			assert_true(lab_holds(&lab, TRACK, new) ||
				    (result && lab_holds(&lab, TRACK, old)));
	}
	assert_true(errors > before);
}

#define OPERATION(name)	{ #name, operation, .initial_state = name }

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(attach),
		OPERATION(write_whole),
		OPERATION(write_by_batch),
		OPERATION(write_in_pieces),
		OPERATION(write_bytes),
		OPERATION(read_record),
	};

	return cmocka_run_group_tests(tests, set_up, tear_down);
}
