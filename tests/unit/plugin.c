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
#define READ_HA		0x1a
#define READ_COUNT	0x12
#define WRITE_CKD	0x1d
#define SET_FILE_MASK	0x1f
#define SEARCH_ID	0x31

static const struct hercules_kind *kind;
static char folder[256];

static void assert_logged(const char *words)
{
	if (!strstr(hercules_log, words))
		fail_msg("\"%s\" is not in: %s", words, hercules_log);
}

static struct herc_block *attach_to(const char *plugin, const char *line)
{
	struct herc_block *block;

	hercules_load(plugin, kind);
	block = hercules_block();
	if (hercules_attach(block, line))
		fail_msg("%s", hercules_log);
	return block;
}

static struct herc_block *attach(const char *line)
{
	return attach_to("hdtckd", line);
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
	const uint8_t *sense = (uint8_t *)block + kind->sense;

	assert_null(strstr(hercules_log, "unknown"));
	assert_int_equal(hercules_program(block, READ_COUNT), 0x0e);
	assert_int_equal(((const uint32_t *)sense)[-1], 32);
	assert_sense_command_works(block);
	assert_memory_equal(sense, hercules_buffer, CKD_SENSE_SIZE);
	hercules_handler->close(block);
}

static void assert_block_unchanged(const struct hercules_kind *other)
{
	struct herc_block *block;
	uint8_t before[16384];

	hercules_load("hdtckd", other);
	block = hercules_block();
	memcpy(before, block, other->size);
	assert_int_equal(hercules_attach(block, "volume"), 0);
	assert_logged("the device block of this Hercules is unknown");
	assert_int_equal(hercules_program(block, READ_COUNT), 0x0e);
	assert_sense_command_works(block);
	/* Such a Hercules does not close at detach, and may give the block to another device. */
	assert_int_equal(hercules_attach(block, "volume"), 0);
	hercules_handler->close(block);
	assert_memory_equal(before, block, other->size);
}

static void unknown_block_is_never_changed(void **state)
{
	struct hercules_kind other = *kind;

	other.sense += 8;
	assert_block_unchanged(&other);
	other = *kind;
	other.scsw += 4;
	assert_block_unchanged(&other);
}

/* Seek to track 1, and read its home address to 0x2000. */
static void load_program(void)
{
	static const uint8_t program[] = {
		SEEK, CKD_CCW_CC, 0, 6, 0, 0, 0x08, 0x10,
		READ_HA, 0, 0, 5, 0, 0, 0x20, 0,
		0, 0, 0, 0, 0, 1,
	};

	memset(hercules_storage, 0xee, sizeof(hercules_storage));
	memset(hercules_keys, 0x30, sizeof(hercules_keys));
	memcpy(hercules_storage + 0x800, program, sizeof(program));
}

static void program_has_run_before_the_channel_looks(void **state)
{
	struct herc_block *block = attach("volume");
	struct hercules_ending ending;

	load_program();
	assert_int_equal(hercules_start(block, 0x30, 0x800), 0x808);
	assert_memory_equal(hercules_storage + 0x2000, "\0\0\0\0\1\xee", 6);
	assert_memory_equal(hercules_keys, "\x30\x34\x30\x30\x36\x30", 6);
	ending = hercules_ccw(block, READ_HA, 0, 5, NULL);
	assert_int_equal(ending.status, 0x0c);
	assert_int_equal(ending.residual, 0);
	hercules_handler->end(block);
	hercules_handler->close(block);
}

static void protected_ccw_is_left_to_the_channel_in_the_same_chain(void **state)
{
	struct herc_block *block = attach("volume");

	load_program();
	hercules_keys[4] = 0x40;
	assert_int_equal(hercules_start(block, 0x30, 0x800), 0x808);
	assert_int_equal(hercules_storage[0x2000], 0xee);
	assert_int_equal(hercules_keys[4], 0x40);
	assert_int_equal(hercules_ccw(block, READ_HA, 0, 5, NULL).status, 0x0c);
	assert_memory_equal(hercules_buffer, "\0\0\0\0\1", 5);
	hercules_handler->end(block);
	hercules_handler->close(block);
}

static void steps_option_leaves_every_ccw_to_the_channel(void **state)
{
	struct herc_block *block = attach("volume steps");

	load_program();
	assert_int_equal(hercules_start(block, 0x30, 0x800), 0x800);
	assert_int_equal(hercules_storage[0x2000], 0xee);
	hercules_handler->end(block);
	hercules_handler->close(block);
}

static int own_init(struct herc_block *block, int argc, char **argv)
{
	logmsg("own disk: %s %s\n", argv[0], argv[argc - 1]);
	return 0;
}

static void ckddasd_takes_the_lines_of_hercules(void **state)
{
	struct herc_block *block = attach_to("ckddasd",
					     "volume nosyncio lazywrite noftio ser=123456789012 cu=3990");

	assert_string_equal(hercules_types, "2305 2311 2314 3330 3340 3350 3375 3380 3390 9345 ");
	assert_logged("[3390-1 on 3990-6, 2 cylinders]");
	hercules_handler->close(block);

	ckddasd_device_hndinfo.init = own_init;
	ckd_dasd_device_hndinfo.init = own_init;
	attach_to("ckddasd", "localhost:3990:0100 comp=3");
	assert_logged("HHCKD011W");
	assert_logged("own disk: localhost:3990:0100 comp=3");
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
		hercules_load("hdtckd", kind);
		assert_int_equal(hercules_attach(hercules_block(), rows[i][0]), -1);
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
			    (uint8_t[9]) { 0, 0, 0, 1, records + 1, 0, 0, 1 }).status == 0x0c)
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
	block = attach_to("ckddasd", "volume");
	assert_int_equal(fill_track(block, 100), 100);
	hercules_handler->close(block);
}

static void fakewrite_ends_well_and_writes_nothing(void **state)
{
	struct herc_block *block = attach_to("ckddasd", "volume ro fakewrite");

	hercules_shell("cp volume before");
	assert_int_equal(fill_track(block, 1), 1);
	hercules_handler->close(block);
	hercules_shell("cmp volume before && rm before");
}

static void gathered_write_may_pass_65535_bytes(void **state)
{
	struct herc_block *block = attach("volume");
	struct hercules_ending ending;

	fill_track(block, 0);
	hercules_handler->start(block);
	hercules_ccw(block, SEEK, CKD_CCW_CC, 6, "\0\0\0\0\0\1");
	hercules_ccw(block, SEARCH_ID, CKD_CCW_CC, 5, "\0\0\0\1");
	memset(hercules_buffer, 0xc1, sizeof(hercules_buffer));
	memcpy(hercules_buffer, "\0\0\0\1\1\0\xc3\x50", 8);
	ending = hercules_ccw(block, WRITE_CKD, CKD_CCW_CC | CKD_CCW_SLI, 70000, NULL);
	assert_int_equal(ending.status, 0x0c);
	assert_int_equal(ending.residual, 70000 - 50008);
	hercules_handler->end(block);
	hercules_handler->close(block);
	assert_string_equal(hercules_shell("tr -cd '\\301' <volume | wc -c"), "50000");
}

static void nothing_runs_after_a_halt(void **state)
{
	struct herc_block *block = attach("volume");

	hercules_shell("cp volume before");
	hercules_handler->start(block);
	hercules_ccw(block, SEEK, CKD_CCW_CC, 6, "\0\0\0\0\0\1");
	hercules_ccw(block, SEARCH_ID, CKD_CCW_CC, 5, "\0\0\0\1");
	hercules_halt(block);
	hercules_ccw(block, WRITE_CKD, 0, 9, "\0\0\0\1\7\0\0\1x");
	hercules_handler->end(block);
	assert_int_equal(hercules_program(block, SEEK), 0x0c);
	hercules_handler->close(block);
	hercules_shell("cmp volume before && rm before");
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
			    "hdl_check_depends_ep hdl_ddev hdl_define_devtypes_ep hdl_depc hdl_fini hdl_on_module_unload_ep");
}

static int make_volume(void **state)
{
	strcpy(folder, hercules_shell("mktemp -d"));
	hercules_shell("ckdctl create %s/volume 3390 --cylinders 2", folder);
	return chdir(folder);
}

static int remove_volume(void **state)
{
	return unlink("volume") || rmdir(folder) || chdir("/");
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(known_block_gets_concurrent_sense),
		cmocka_unit_test(unknown_block_is_never_changed),
		cmocka_unit_test(program_has_run_before_the_channel_looks),
		cmocka_unit_test(protected_ccw_is_left_to_the_channel_in_the_same_chain),
		cmocka_unit_test(steps_option_leaves_every_ccw_to_the_channel),
		cmocka_unit_test(ckddasd_takes_the_lines_of_hercules),
		cmocka_unit_test(fakewrite_ends_well_and_writes_nothing),
		cmocka_unit_test(bad_device_lines_are_refused_with_the_cause),
		cmocka_unit_test(options_reach_the_volume),
		cmocka_unit_test(capacity_is_real_unless_the_line_says_image),
		cmocka_unit_test(suspension_ends_the_chain),
		cmocka_unit_test(devinit_in_mid_program_is_an_equipment_check),
		cmocka_unit_test(only_the_entry_points_are_exported),
	};
	const struct CMUnitTest of_hyperion[] = {
		cmocka_unit_test(gathered_write_may_pass_65535_bytes),
		cmocka_unit_test(nothing_runs_after_a_halt),
	};
	int failed = 0;

	for (kind = hercules_kinds; kind < hercules_kinds + HERCULES_KINDS; kind++)
		failed +=
			cmocka_run_group_tests_name(kind->name, tests, make_volume, remove_volume);
	kind--;
	return failed + cmocka_run_group_tests(of_hyperion, make_volume, remove_volume);
}
