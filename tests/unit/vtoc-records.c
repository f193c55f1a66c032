// SPDX-License-Identifier: MIT OR GPL-2.0-only
/* Data sets that dasdload cannot make give all their records, or an error. */
#include <setjmp.h>
#include <stdarg.h>

#include "libckd.h"
#include "support/sample-volume.h"
#include "vtoc/records.h"

#include <cmocka.h>

/* The DSCBs that sample_volume_furnish() makes, by record number. */
enum { FB = 2, VBS, OVERFLOW, PDS, WIDE, WIDE_9, WIDE_3, WIDE_LAST_3 };

static struct sample_volume *volume;
static char output[256];
static struct record_sink last_sink;

/* Each record ends with a bar. */
static int put(struct record_sink *sink, const u8 *bytes, u32 length, bool last)
{
	assert_true(strlen(output) + length + 2 < sizeof(output));
	strncat(output, (const char *)bytes, length);
	if (last)
		strncat(output, "|", 2);
	return 0;
}

static int cat(const char *name, const char *member)
{
	struct data_set set;
	struct vtoc vtoc;

	last_sink = (struct record_sink){ put };
	*output = '\0';
	return vtoc_open(&vtoc, &volume->image) ?: vtoc_find(&vtoc, name, &set) ?:
	       records_read(&volume->image, &set, member, &last_sink);
}

/* From the key on; the count lies before it. */
static u8 *record(u32 track, u8 number)
{
	u8 *slot = volume->slots[track].bytes;
	struct ckd_record found;

	assert_true(ckd_slot_find(&volume->image.geometry, slot, number, &found));
	return slot + ckd_key_offset(&found);
}

static u8 *dscb(u8 number)
{
	return record(SAMPLE_VTOC_TRACK, number);
}

static void cut_before(u32 track, u8 number)
{
	memset(record(track, number) - CKD_COUNT_SIZE, 0xff, CKD_MARKER_SIZE);
}

static int furnish(void **state)
{
	if (volume)
		sample_volume_free(volume);
	volume = sample_volume_new("3350", 1, 0);
	sample_volume_furnish(volume);
	return 0;
}

#define assert_gives(name, member, text) do {						\
	assert_int_equal(cat(name, member), 0);						\
	assert_string_equal(output, text);						\
} while (0)

/* Then the volume is made anew. */
static void assert_fails(const char *name, const char *member, const char *words)
{
	if (!cat(name, member) || !strstr(ckd_error(), words))
		fail_msg("wanted '%s', and got '%s' after '%s'", words, ckd_error(), output);
	furnish(NULL);
}

static void every_record_format_is_taken_apart(void **state)
{
	assert_gives("TEST.FB", NULL, "one|two|six|ten|end|");
	assert_gives("TEST.VBS", NULL, "whole||spanned|");
	assert_gives("TEST.OVERFLOW", NULL, "overflow|");
}

static void extents_go_on_through_formats_8_9_and_3(void **state)
{
	assert_gives("TEST.WIDE", NULL, "a|b|c|d|e|f|g|h|i|j|k|l|m|n|o|p|q|");
}

static void members_and_aliases_are_found_in_any_case(void **state)
{
	assert_gives("test.pds", "a", "a1|a2|");
	assert_gives("Test.Pds", "B", "b1|");
	assert_gives("TEST.PDS", "c", "b1|");
	assert_fails("TEST.PDS", "D", "no member D");
	assert_fails("TEST.PDS", NULL, "name a member");
	assert_fails("TEST.FB", "A", "not a PDS");
}

static void an_exact_name_beats_one_of_another_case(void **state)
{
	ebcdic_field(dscb(OVERFLOW), 44, "test.fb");
	assert_gives("test.fb", NULL, "overflow|");
	assert_gives("TEST.FB", NULL, "one|two|six|ten|end|");
}

static void a_user_label_track_is_not_data(void **state)
{
	memcpy(dscb(FB) + 115, dscb(FB) + 105, 10);
	memcpy(dscb(FB) + 105, "\x40\0\0\0\0\4\0\0\0\4", 10);
	assert_gives("TEST.FB", NULL, "one|two|six|ten|end|");
}

static void a_full_data_set_needs_no_end_of_file_mark(void **state)
{
	cut_before(3, 2);
	memcpy(dscb(FB) + 98, "\0\1\1", 3);
	assert_gives("TEST.FB", NULL, "one|two|six|ten|end|");
	assert_null(last_sink.doubt);
	dscb(FB)[93] = 0;
	assert_gives("TEST.FB", NULL, "one|two|six|ten|end|");
	assert_non_null(strstr(last_sink.doubt, "last volume"));
}

static void nor_does_one_whose_last_tracks_are_empty(void **state)
{
	cut_before(3, 1);
	memcpy(dscb(FB) + 98, "\0\0\2", 3);
	assert_gives("TEST.FB", NULL, "one|two|six|ten|");
	assert_null(last_sink.doubt);
	memcpy(dscb(FB) + 98, "\xff\xff\xff", 3);
	assert_gives("TEST.FB", NULL, "one|two|six|ten|");
}

static void data_that_the_vtoc_does_not_know_of_come_with_a_doubt(void **state)
{
	assert_gives("TEST.FB", NULL, "one|two|six|ten|end|");
	assert_non_null(strstr(last_sink.doubt, "never written"));
	cut_before(3, 2);
	memcpy(dscb(FB) + 98, "\0\0\2", 3);
	assert_gives("TEST.FB", NULL, "one|two|six|ten|end|");
	assert_non_null(strstr(last_sink.doubt, "no end-of-file mark"));
}

/* As OS/VS1 leaves SYS1.LOGREC and SYS1.PAGE. */
static void a_log_may_end_early_and_a_page_data_set_skip_records(void **state)
{
	memcpy(dscb(FB) + 98, "\0\1\7", 3);
	dscb(FB)[84] = 0xc0;
	assert_gives("TEST.FB", NULL, "onetwo|sixten|end|");
	assert_non_null(strstr(last_sink.doubt, "as a log does"));

	furnish(NULL);
	record(2, 2)[-4] = 3;
	dscb(FB)[84] = 0;
	assert_gives("TEST.FB", NULL, "onetwo|sixten|end|");
}

static void every_name_leads_back_to_its_bytes(void **state)
{
	static const u8 awkward[] = { 0x6c, 0xf2, 0xf0, 0xc1, 0x81, 0x40, 0x20, 0x21, 0x4d, 0x00 };
	char text[EBCDIC_TEXT_SIZE(8)];
	u64 seed = 1;

	for (int turn = 0; turn < 20000; turn++) {
		u8 name[8], again[8];

		memset(name, 0x40, sizeof(name));
		for (u32 i = sample_random(&seed, 9); i--;)
			name[i] = turn % 2 ? sample_random(&seed, 256) :
					     awkward[sample_random(&seed, 10)];
		ebcdic_exact_name(text, name, sizeof(name), "(");
		assert_true(*text && !strchr(text, '(') &&
			    ebcdic_parse_name(again, sizeof(again), text));
		assert_memory_equal(name, again, sizeof(name));
	}
}

static void a_short_result_is_an_error(void **state)
{
	cut_before(20, 1);
	memcpy(dscb(WIDE) + 98, "\0\x10\1", 3);
	assert_fails("TEST.WIDE", NULL, "before the last block");
	record(2, 2)[-4] = 3;
	assert_fails("TEST.FB", NULL, "record is missing");
	record(3, 1)[-2] = 0xff;
	assert_fails("TEST.FB", NULL, "damaged");
	memcpy(dscb(FB) + 98, "\0\1\3", 3);
	assert_fails("TEST.FB", NULL, "before the last block");
	dscb(FB)[52] = 2;
	assert_fails("TEST.FB", NULL, "other volumes");
	cut_before(8, 2);
	assert_fails("TEST.PDS", "B", "no end-of-file mark");
	record(6, 1)[-8] |= CKD_OVERFLOW_FLAG;
	assert_fails("TEST.OVERFLOW", NULL, "rest of a block");
	dscb(FB)[78] = 0x04;
	assert_fails("TEST.FB", NULL, "extended-format");
}

static void broken_descriptors_are_errors(void **state)
{
	record(4, 1)[1]++;
	assert_fails("TEST.VBS", NULL, "block descriptor");
	record(4, 1)[1] = 13;
	assert_fails("TEST.VBS", NULL, "block descriptor");
	record(4, 1)[5] = 3;
	assert_fails("TEST.VBS", NULL, "record descriptor");
	record(4, 2)[6] = 1;
	assert_fails("TEST.VBS", NULL, "segment");
	record(4, 3)[6] = 3;
	assert_fails("TEST.VBS", NULL, "ends within a spanned record");
	record(7, 1)[8 + 1] = 0x1d;
	assert_fails("TEST.PDS", "B", "cut short");
}

static void broken_extents_are_errors(void **state)
{
	memcpy(dscb(WIDE_3) + 135, dscb(WIDE_3) - 8, 5);
	assert_fails("TEST.WIDE", NULL, "only 16 of its 17 extents");
	dscb(WIDE_LAST_3)[4 + 6] = 1;
	assert_fails("TEST.WIDE", NULL, "extent 17 lies beyond the volume");
	dscb(FB)[105 + 9] = 1;
	assert_fails("TEST.FB", NULL, "ends before it starts");
}

static void control_characters_become_pictures(void **state)
{
	char text[EBCDIC_TEXT_SIZE(8)];

	ebcdic_name(text, (const u8 *)"\x27\x3b\x25\x15\x07\x00\x51\x40", 8);
	assert_string_equal(text, "\u241b\ufffd\u240a\u2424\u2421\u2400\u00e9");
}

/* TEST.FB stretched to 70,000 tracks, with one block on each, on a volume of 80,000 cylinders. */
#define LARGE_FIRST	(70000 * 15)
#define LARGE_TRACKS	70000

static u32 large_count;

static int read_large(struct ckd_image *image, u32 track, u8 *bytes)
{
	struct ckd_slot slot;

	if (track <= SAMPLE_VTOC_TRACK)
		return ckd_image_read_track(&volume->image, track, bytes);
	slot = ckd_slot_start(&image->geometry, track, bytes);
	put_unaligned_be32(track, ckd_slot_add(&slot, 0, 4));
	if (track == LARGE_FIRST + LARGE_TRACKS - 1)
		ckd_slot_add(&slot, 0, 0);
	return 0;
}

static int put_large(struct record_sink *sink, const u8 *bytes, u32 length, bool last)
{
	assert_int_equal(get_unaligned_be32(bytes), LARGE_FIRST + large_count++);
	return 0;
}

static void a_large_data_set_lies_past_cylinder_65535(void **state)
{
	struct record_sink sink = { put_large, .whole_blocks = true };
	struct ckd_image large;
	struct data_set set;
	struct vtoc vtoc;

	assert_int_equal(ckd_image_blank(&large, "large", ckd_image_model("3390"), 80000), 0);
	large.read_track = read_large;
	dscb(FB)[61] = 0x08;
	memcpy(dscb(FB) + 98,
	       "\x11\x6f\1\0\0\0\1\1\0\x11\x70\0\x10\x23\xaa\0\x19",
	       17);
	assert_int_equal(vtoc_open(&vtoc, &large) ?: vtoc_find(&vtoc, "TEST.FB", &set), 0);
	assert_int_equal(set.tracks, LARGE_TRACKS);
	assert_int_equal(data_set_last_block(&set).track, LARGE_TRACKS - 1);
	assert_int_equal(records_read(&large, &set, NULL, &sink), 0);
	assert_int_equal(large_count, LARGE_TRACKS);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test_setup(every_record_format_is_taken_apart, furnish),
		cmocka_unit_test_setup(extents_go_on_through_formats_8_9_and_3, furnish),
		cmocka_unit_test_setup(members_and_aliases_are_found_in_any_case, furnish),
		cmocka_unit_test_setup(an_exact_name_beats_one_of_another_case, furnish),
		cmocka_unit_test_setup(a_user_label_track_is_not_data, furnish),
		cmocka_unit_test_setup(a_full_data_set_needs_no_end_of_file_mark, furnish),
		cmocka_unit_test_setup(nor_does_one_whose_last_tracks_are_empty, furnish),
		cmocka_unit_test_setup(data_that_the_vtoc_does_not_know_of_come_with_a_doubt,
				       furnish),
		cmocka_unit_test_setup(a_log_may_end_early_and_a_page_data_set_skip_records,
				       furnish),
		cmocka_unit_test_setup(every_name_leads_back_to_its_bytes, furnish),
		cmocka_unit_test_setup(a_short_result_is_an_error, furnish),
		cmocka_unit_test_setup(broken_descriptors_are_errors, furnish),
		cmocka_unit_test_setup(broken_extents_are_errors, furnish),
		cmocka_unit_test_setup(control_characters_become_pictures, furnish),
		cmocka_unit_test_setup(a_large_data_set_lies_past_cylinder_65535, furnish),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
