// SPDX-License-Identifier: MIT OR GPL-2.0-only
/* The Hercules plug-in on an image, under a stand-in for Hercules. */
#include <linux/ckd.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "support/fake-hercules.h"

#include <cmocka.h>

#define SEEK		0x07
#define SENSE		0x04
#define READ_COUNT	0x12
#define WRITE_CKD	0x1d
#define SET_FILE_MASK	0x1f
#define SEARCH_ID	0x31

static char folder[256];

static void assert_logged(const char *words)
{
	if (!strstr(hercules_log, words))
		fail_msg("\"%s\" is not in: %s", words, hercules_log);
}

static struct herc_block *attach(const char *line)
{
	struct herc_block *block = hercules_block(false);

	hercules_load(HERCULES_BLOCK_SIZE, HERCULES_SENSE);
	assert_int_equal(hercules_attach(block, line), 0);
	return block;
}

/* A read without a seek is command reject, message 2 (SA22-1025, 4-70). */
static void assert_sense_command_works(struct herc_block *block)
{
	assert_int_equal(hercules_program(block, SENSE), 0x0c);
	assert_int_equal(hercules_buffer[0], 0x80);
	assert_int_equal(hercules_buffer[7], 0x02);
}

static void known_block_gets_concurrent_sense(void **state)
{
	struct herc_block *block = attach("volume");
	const uint8_t *sense = (uint8_t *)block + HERCULES_SENSE;

	assert_null(strstr(hercules_log, "unknown"));
	assert_int_equal(hercules_program(block, READ_COUNT), 0x0e);
	assert_int_equal(((const uint32_t *)sense)[-1], 32);
	assert_sense_command_works(block);
	assert_memory_equal(sense, hercules_buffer, CKD_SENSE_SIZE);
	hercules_handler->close(block);
}

static void assert_block_untouched(int size, size_t sense_offset)
{
	struct herc_block *block = hercules_block(true);

	hercules_load(size, sense_offset);
	assert_logged("the device block of this Hercules is unknown");
	assert_int_equal(hercules_attach(block, "volume"), 0);
	assert_int_equal(hercules_program(block, READ_COUNT), 0x0e);
	assert_sense_command_works(block);
	/* Such a Hercules does not close at detach, and may give the block to another device. */
	assert_int_equal(hercules_attach(block, "volume"), 0);
	hercules_handler->close(block);
}

static void block_of_another_size_is_never_touched(void **state)
{
	assert_block_untouched(HERCULES_BLOCK_SIZE + 8, HERCULES_SENSE);
}

static void block_with_sense_elsewhere_is_never_touched(void **state)
{
	assert_block_untouched(HERCULES_BLOCK_SIZE, HERCULES_SENSE + 8);
}

static void bad_device_lines_are_refused_with_the_cause(void **state)
{
	static const char *const rows[][2] = {
		{ "", "names no device or image" },
		{ "missing", "missing: " },
		{ "volume fast", "volume: unknown option \"fast\"" },
		{ "volume cu=", "unknown option \"cu=\"" },
		{ "volume cu=1234", "1234" },
	};

	for (size_t i = 0; i < sizeof(rows) / sizeof(*rows); i++) {
		hercules_load(HERCULES_BLOCK_SIZE, HERCULES_SENSE);
		assert_int_equal(hercules_attach(hercules_block(false), rows[i][0]), -1);
		assert_logged("HHCKD002E");
		assert_logged(rows[i][1]);
	}
}

static void options_reach_the_volume(void **state)
{
	struct herc_block *block = attach("volume RO cu=internal-disk");
	const char *class;
	char text[100];

	hercules_handler->query(block, &class, 0, NULL);
	assert_string_equal(class, "DASD");
	hercules_handler->query(block, &class, sizeof(text), text);
	assert_string_equal(text, "volume [3390-1 on internal-disk, 2 cylinders, read-only]");
	hercules_handler->close(block);
	block = attach("volume sync");
	assert_logged("2 cylinders, sync]");
	hercules_handler->close(block);
}

/* Format an empty track with records of one byte, and return how many it took. */
static int fill_track(struct herc_block *block, int most)
{
	int records = 0;

	hercules_handler->start(block);
	hercules_ccw(block, SEEK, CKD_CCW_CC, 6, "\0\0\0\0\0\1");
	hercules_ccw(block, SEARCH_ID, CKD_CCW_CC, 5, "\0\0\0\1");
	while (records < most &&
	       hercules_ccw(block, WRITE_CKD, CKD_CCW_CC, 9,
			    (uint8_t [9]){ 0, 0, 0, 1, records + 1, 0, 0, 1 }).status == 0x0c)
		records++;
	hercules_handler->end(block);
	return records;
}

/* A 3390 track holds 86 of the smallest records. */
static void capacity_is_real_unless_the_line_says_image(void **state)
{
	struct herc_block *block = attach("volume");

	assert_int_equal(fill_track(block, 100), 86);
	assert_logged("capacity=image");
	hercules_log[0] = 0;
	assert_int_equal(fill_track(block, 100), 86);
	assert_null(strstr(hercules_log, "HHCKD006W"));
	hercules_handler->close(block);
	block = attach("volume capacity=image");
	assert_int_equal(fill_track(block, 100), 100);
	hercules_handler->close(block);
}

/* A second Set File Mask in one chain would be rejected. */
static void suspension_ends_the_chain(void **state)
{
	struct herc_block *block = attach("volume");

	hercules_handler->start(block);
	assert_int_equal(hercules_ccw(block, SET_FILE_MASK, CKD_CCW_CC, 1, "").status, 0x0c);
	hercules_handler->suspend(block);
	assert_int_equal(hercules_ccw(block, SET_FILE_MASK, CKD_CCW_CC, 1, "").status, 0x0c);
	assert_int_equal(hercules_ccw(block, SET_FILE_MASK, CKD_CCW_CC, 1, "").status, 0x0e);
	hercules_handler->end(block);
	hercules_handler->close(block);
}

/* Else the rest would run without the file mask that forbids writes. */
static void devinit_in_mid_program_is_an_equipment_check(void **state)
{
	struct herc_block *block = attach("volume");

	hercules_handler->start(block);
	assert_int_equal(hercules_ccw(block, SET_FILE_MASK, CKD_CCW_CC, 1, "\x40").status, 0x0c);
	hercules_handler->close(block);
	assert_int_equal(hercules_attach(block, "volume"), 0);
	assert_int_equal(hercules_ccw(block, SEEK, CKD_CCW_CC, 6, "\0\0\0\0\0").status, 0x0e);
	hercules_handler->end(block);
	assert_int_equal(hercules_program(block, SENSE), 0x0c);
	assert_int_equal(hercules_buffer[0], 0x10);
	assert_int_equal(hercules_program(block, SEEK), 0x0c);
	hercules_handler->close(block);
}

static void only_the_entry_points_are_exported(void **state)
{
	const char *build = "$(dirname \"$(command -v ckdctl)\")";

	assert_string_equal(hercules_shell("nm -Dj --defined-only \"%s/hdtckd.so\" | xargs", build),
			    "hdl_ddev hdl_depc hdl_fini");
}

static int make_volume(void **state)
{
	strcpy(folder, hercules_shell("mktemp -d"));
	hercules_shell("ckdctl create %s/volume 3390 --cylinders 2", folder);
	return chdir(folder);
}

static int remove_volume(void **state)
{
	return unlink("volume") || rmdir(folder);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(known_block_gets_concurrent_sense),
		cmocka_unit_test(block_of_another_size_is_never_touched),
		cmocka_unit_test(block_with_sense_elsewhere_is_never_touched),
		cmocka_unit_test(bad_device_lines_are_refused_with_the_cause),
		cmocka_unit_test(options_reach_the_volume),
		cmocka_unit_test(capacity_is_real_unless_the_line_says_image),
		cmocka_unit_test(suspension_ends_the_chain),
		cmocka_unit_test(devinit_in_mid_program_is_an_equipment_check),
		cmocka_unit_test(only_the_entry_points_are_exported),
	};

	return cmocka_run_group_tests(tests, make_volume, remove_volume);
}
