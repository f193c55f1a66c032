// SPDX-License-Identifier: MIT OR GPL-2.0-only
/* The Hercules plug-in on a shared device, under a stand-in for Hercules. */
#include <linux/ckd.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#include "support/fake-hercules.h"

#include <cmocka.h>

#define SEEK		0x07
#define SENSE_ID	0xe4
#define RESERVE		0xb4
#define RELEASE		0x94

static const struct hercules_kind *kind = hercules_kinds;
static char device[64];
static struct herc_block *holder, *waiter;

static uint8_t seek(void)
{
	return hercules_ccw(waiter, SEEK, 0, 6, "\0\0\0\0\0").status;
}

/* The channel repeats the CCW until the holder is gone, which takes a second at most. */
static void assert_seek_gets_through(void)
{
	uint8_t status = HERC_COMMAND_RETRY;

	for (int i = 0; i < 100 && status == HERC_COMMAND_RETRY; i++)
		status = seek();
	assert_int_equal(status, 0x0c);
}

static void busy_is_retried_and_its_device_end_kept_back(void **state)
{
	assert_int_equal(seek(), HERC_COMMAND_RETRY);
	assert_int_equal(seek(), HERC_COMMAND_RETRY);
	assert_int_equal(hercules_program(holder, RELEASE), 0x0c);
	usleep(200000);
	assert_int_equal(seek(), 0x0c);
	assert_int_equal(hercules_attentions(), 0);
}

/* Sense ID passes a reservation. So many of them use up what Hercules allows for retries. */
static void busy_that_the_guest_sees_is_followed_by_device_end(void **state)
{
	for (int i = 1; i < HERC_MAX_RETRIES; i++)
		assert_int_equal(hercules_ccw(waiter, SENSE_ID, CKD_CCW_CC, 7, NULL).status, 0x0c);
	assert_int_equal(seek(), HERC_COMMAND_RETRY);
	assert_int_equal(seek(), CKD_BUSY);
	hercules_handler->end(waiter);
	hercules_refuse_attention(3);
	assert_int_equal(hercules_program(holder, RELEASE), 0x0c);
	assert_int_equal(hercules_await_attention(), CKD_DEVICE_END);
	assert_int_equal(hercules_program(waiter, SEEK), 0x0c);
	assert_int_equal(hercules_attentions(), 1);
}

static void system_reset_ends_the_reservation(void **state)
{
	assert_int_equal(seek(), HERC_COMMAND_RETRY);
	memset((uint8_t *)holder + kind->sense + HERCULES_PATH_GROUP, 0, 11);
	assert_seek_gets_through();
}

/* Hercules closes at detach only if the block's descriptor is above 2. */
static void detach_ends_the_reservation(void **state)
{
	assert_true(*(int *)((uint8_t *)holder + kind->descriptor) > 2);
	assert_int_equal(seek(), HERC_COMMAND_RETRY);
	hercules_handler->close(holder);
	assert_seek_gets_through();
}

static void options_that_the_device_does_not_have_are_refused(void **state)
{
	static const char *const rows[][2] = { { "sync", "--sync" }, { "cu=3990-6", "--cu" } };
	char line[100];

	for (size_t i = 0; i < sizeof(rows) / sizeof(*rows); i++) {
		snprintf(line, sizeof(line), "%s %s", device, rows[i][0]);
		assert_int_equal(hercules_attach(hercules_block(), line), -1);
		assert_non_null(strstr(hercules_log, rows[i][1]));
	}
}

static void attached_image_is_reached_through_its_device(void **state)
{
	struct herc_block *block;

	hercules_load("ckddasd", kind);
	block = hercules_block();
	assert_int_equal(hercules_attach(block, hercules_shell("echo $TMPDIR/v")), 0);
	assert_non_null(strstr(hercules_log, device));
	assert_int_equal(hercules_program(block, SEEK), 0x0c);
	hercules_handler->close(block);
}

static int reserve(void **state)
{
	hercules_load("hdtckd", kind);
	holder = hercules_block();
	waiter = hercules_block();
	if (hercules_attach(holder, device) || hercules_attach(waiter, device))
		return -1;
	hercules_handler->start(waiter);
	return hercules_program(holder, RESERVE) != 0x0c;
}

static int close_both(void **state)
{
	hercules_handler->end(waiter);
	return hercules_handler->close(holder) || hercules_handler->close(waiter);
}

static int make_device(void **state)
{
	strcpy(device, hercules_shell("cd $TMPDIR && ckdctl create v 3390 --cylinders 1 && %s",
				      "ckdctl attach v"));
	return 0;
}

static int remove_device(void **state)
{
	hercules_shell("ckdctl detach %s && rm $TMPDIR/v", device);
	return 0;
}

#define WHILE_RESERVED(test) cmocka_unit_test_setup_teardown(test, reserve, close_both)

int main(void)
{
	const struct CMUnitTest tests[] = {
		WHILE_RESERVED(busy_is_retried_and_its_device_end_kept_back),
		WHILE_RESERVED(busy_that_the_guest_sees_is_followed_by_device_end),
		WHILE_RESERVED(system_reset_ends_the_reservation),
		WHILE_RESERVED(detach_ends_the_reservation),
		WHILE_RESERVED(options_that_the_device_does_not_have_are_refused),
		cmocka_unit_test(attached_image_is_reached_through_its_device),
	};
	int failed = cmocka_run_group_tests_name(kind->name, tests, make_device, remove_device);

	kind += HERCULES_KINDS - 1;
	return failed + cmocka_run_group_tests_name(kind->name, tests, make_device, remove_device);
}
