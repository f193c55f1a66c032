// SPDX-License-Identifier: MIT OR GPL-2.0-only
/* Labels and VTOCs give the partitions that Linux on Z finds, and bad extents give none. */
#include <setjmp.h>
#include <stdarg.h>
#include <stdio.h>

#include "libckd.h"
#include "support/sample-volume.h"
#include "vtoc/fresh.h"

#include <cmocka.h>

#define TRACK_SIZE	(12 * 4096ULL)

static struct sample_volume *volume;
static struct linux_layout layout;
static char warned[256];

static void warning(const char *format, ...)
{
	va_list arguments;

	va_start(arguments, format);
	vsnprintf(warned, sizeof(warned), format, arguments);
	va_end(arguments);
}

/* Two cylinders of a 3390, with the first two tracks formatted. */
static void format(enum ckd_layout kind, const char *partitions)
{
	struct fresh_volume fresh;

	if (volume)
		sample_volume_free(volume);
	volume = sample_volume_new("3390", 2, 0);
	fresh.image = volume->image;
	assert_int_equal(fresh_linux(&fresh, "a", kind, 4096, partitions), 0);
	for (u32 track = 0; track < 2; track++)
		ckd_image_read_track(&fresh.image, track, volume->slots[track].bytes);
}

static u8 *block(u32 number)
{
	u8 *slot = volume->slots[number / 12].bytes;
	struct ckd_record found;

	assert_true(ckd_slot_find(&volume->image.geometry, slot, number % 12 + 1, &found));
	return slot + ckd_key_offset(&found);
}

/* @wanted has "number:first block+blocks " for each partition. */
static void assert_finds(const char *wanted, const char *warning_words)
{
	char found[128] = "";

	*warned = '\0';
	assert_int_equal(linux_layout(&volume->image, &layout, warning), 0);
	for (const struct linux_partition *p = layout.partitions;
	     p < layout.partitions + layout.partition_count; p++)
		snprintf(found + strlen(found), 40, "%u:%u+%u ", p->number, (u32)(p->start / 4096),
			 (u32)(p->size / 4096));
	assert_string_equal(found, wanted);
	assert_true(warning_words ? !!strstr(warned, warning_words) : !*warned);
}

static void sizes_are_rounded_up_to_tracks(void **state)
{
	format(CKD_LAYOUT_CDL, "49k,96K,rest");
	assert_finds("1:24+24 2:48+24 3:72+288 ", NULL);
	format(CKD_LAYOUT_CDL, "2");
	assert_finds("1:24+168 2:192+168 ", NULL);
	format(CKD_LAYOUT_CDL, "0");
	assert_finds("", NULL);
}

static void a_bad_extent_gives_a_warning_and_no_partition(void **state)
{
	static const struct {
		const char *extent, *words;
	} bad[] = {
		{ "\0\0\0\5\0\0\0\4", "partition 1 ends before it starts" },
		{ "\0\0\0\2\0\2\0\0", "partition 1 lies beyond the volume" },
		{ "\0\0\0\2\0\0\0\x0f", "partition 1 lies beyond the volume" },
		{ "\0\0\0\0\0\0\0\0", "partition 1 lies on the label" },
	};

	for (size_t i = 0; i < ARRAY_SIZE(bad); i++) {
		format(CKD_LAYOUT_CDL, "2");
		memcpy(block(14) + 107, bad[i].extent, 8);
		assert_finds("2:192+168 ", bad[i].words);
	}
	format(CKD_LAYOUT_CDL, "2");
	block(15)[110] = 0;
	assert_finds("1:24+168 ", "partition 2 overlaps");
	block(12)[65] = 0;
	assert_finds("", "zero geometry");
}

static void the_walk_stops_at_an_unused_dscb(void **state)
{
	format(CKD_LAYOUT_CDL, "3");
	block(15)[44] = 0;
	assert_finds("1:24+108 ", NULL);
}

static void lnx1_cms1_and_no_label_give_one_partition(void **state)
{
	format(CKD_LAYOUT_LDL, NULL);
	assert_finds("1:3+357 ", NULL);
	put_unaligned_be64(100, block(2) + 80);
	assert_finds("1:3+97 ", NULL);
	put_unaligned_be64(1ULL << 60, block(2) + 80);
	assert_finds("", "lies beyond the volume");
	block(2)[79] = 0x40;
	assert_finds("1:3+357 ", NULL);

	memset(block(2), 0, 88);
	assert_finds("1:3+357 ", NULL);
	ebcdic_field(block(2), 10, "CMS1MINI");
	assert_finds("", "block size");
	put_unaligned_be32(4096, block(2) + 12);
	put_unaligned_be32(200, block(2) + 28);
	assert_finds("1:3+197 ", NULL);
	put_unaligned_be32(8, block(2) + 52);
	assert_finds("1:8+191 ", NULL);
}

static void another_shape_is_not_formatted(void **state)
{
	format(CKD_LAYOUT_LDL, NULL);
	ckd_slot_start(&volume->image.geometry, 1, volume->slots[1].bytes);
	assert_int_equal(linux_layout(&volume->image, &layout, warning), -EMEDIUMTYPE);
	assert_non_null(strstr(ckd_error(), "not formatted"));
	assert_non_null(strstr(ckd_error(), "ckdctl format"));
}

static void a_large_volume_gets_formats_7_8_and_9(void **state)
{
	static const u8 formats[] = { 4, 5, 7, 8, 9, 8, 9, 0 };
	u8 slot[CKD_MAX_SLOT_SIZE];
	struct fresh_volume fresh;

	assert_int_equal(ckd_image_blank(&fresh.image, "v", ckd_image_model("3390"), 100000), 0);
	assert_int_equal(fresh_linux(&fresh, NULL, CKD_LAYOUT_CDL, 4096, "48G,rest"), 0);
	assert_int_equal(linux_layout(&fresh.image, &layout, warning), 0);
	assert_int_equal(layout.partition_count, 2);
	assert_int_equal(layout.partitions[1].start, 2 * TRACK_SIZE + (48ULL << 30));
	assert_int_equal(layout.partitions[1].start + layout.partitions[1].size,
			 1500000 * TRACK_SIZE);
	ckd_image_read_track(&fresh.image, 1, slot);
	for (size_t i = 0; i < sizeof(formats); i++)
		assert_int_equal(slot[29 + 148 * i + 44] & 0x0f, formats[i]);
	assert_int_equal(get_unaligned_be16(slot + 29 + 62), 0xfffe);
	assert_int_equal(get_unaligned_be32(slot + 29 + 132), 100000);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(sizes_are_rounded_up_to_tracks),
		cmocka_unit_test(a_bad_extent_gives_a_warning_and_no_partition),
		cmocka_unit_test(the_walk_stops_at_an_unused_dscb),
		cmocka_unit_test(lnx1_cms1_and_no_label_give_one_partition),
		cmocka_unit_test(another_shape_is_not_formatted),
		cmocka_unit_test(a_large_volume_gets_formats_7_8_and_9),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
