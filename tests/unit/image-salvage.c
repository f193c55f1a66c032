// SPDX-License-Identifier: MIT OR GPL-2.0-only
/* Repair makes any torn track sound, and keeps each record that is whole. */
#include <setjmp.h>
#include <stdarg.h>

#include "image/salvage.h"
#include "libckd.h"
#include "support/sample-volume.h"

#include <cmocka.h>

#define TRACK		7
#define RECORD(number)	(CKD_R1_OFFSET + ((number) - 1) * 108)

static u8 slot[CKD_MAX_SLOT_SIZE], before[CKD_MAX_SLOT_SIZE];
static struct ckd_salvage result;

/* Whether it was damaged. Its old bytes are then in @before. */
static bool mend(struct sample_volume *volume, u32 track)
{
	if (!ckd_image_check_track(&volume->image, track, before))
		return false;
	ckd_salvage(&volume->image.geometry, track, before, volume->slots[track].bytes, &result);
	if (ckd_image_check_track(&volume->image, track, slot))
		fail_msg("%s", ckd_error());
	return true;
}

/* The bytes at the start of @torn that are whole records of @whole. */
static u32 whole_start(const struct ckd_geometry *geometry, const u8 *whole, const u8 *torn)
{
	u32 offset = CKD_HOME_ADDRESS_SIZE;
	struct ckd_record record;

	while (ckd_slot_record(geometry, whole, offset, &record) == CKD_FOUND_RECORD &&
	       memcmp(whole, torn, ckd_end_offset(&record)) == 0)
		offset = ckd_end_offset(&record);
	return offset;
}

/* After a power cut each sector or page is old, new, or a hole. */
static void any_torn_track_comes_back(void **state)
{
	u32 damaged = 0;

	for (u64 round = 0; round < 100; round++) {
		struct sample_volume *old = sample_volume_new("3390", 2, 0);
		struct sample_volume *new = sample_volume_new("3390", 2, 0);
		const struct ckd_geometry *geometry = &old->image.geometry;
		u32 unit = round % 2 ? 512 : 4096;
		u64 seed = round;

		sample_volume_scramble(old, 2 * round);
		sample_volume_scramble(new, 2 * round + 1);
		for (u32 track = 0; track < geometry->tracks; track++) {
			u8 *torn = old->slots[track].bytes, *wanted = new->slots[track].bytes;
			u32 odds = 3 + sample_random(&seed, 30);

			for (u32 at = 0; at < geometry->slot_size; at += unit) {
				u32 fate = sample_random(&seed, odds);
				u32 size = min(unit, geometry->slot_size - at);

				if (fate == 1)
					memset(torn + at, 0, size);
				if (fate > 1)
					memcpy(torn + at, wanted + at, size);
			}
			if (!mend(old, track))
				continue;
			damaged++;
			assert_memory_equal(torn, wanted, whole_start(geometry, wanted, before));
		}
		sample_volume_free(old);
		sample_volume_free(new);
	}
	assert_true(damaged > 500);
}

/* Six records of 100 bytes, each filled with its number. */
static int six_records(void **state)
{
	struct sample_volume *volume = sample_volume_new("3390", 1, 0);

	for (int number = 1; number <= 6; number++)
		memset(sample_volume_add(volume, TRACK, 0, 100, NULL), number, 100);
	*state = volume;
	return 0;
}

static int free_volume(void **state)
{
	sample_volume_free(*state);
	return 0;
}

static u8 *bytes_of(void **state)
{
	return ((struct sample_volume *)*state)->slots[TRACK].bytes;
}

static void assert_keeps(void **state, const char *numbers)
{
	assert_true(mend(*state, TRACK));
	assert_int_equal(result.kept, strlen(numbers));
	assert_memory_equal(slot, "\0\0\0\0\7\0\0\0\7\0\0\0\x08", 13);
	for (size_t i = 0; i < strlen(numbers); i++) {
		assert_int_equal(slot[RECORD(i + 1) + 4], numbers[i] - '0');
		assert_int_equal(slot[RECORD(i + 2) - 1], numbers[i] - '0');
	}
	assert_int_equal(slot[RECORD(strlen(numbers) + 1)], 0xff);
}

static void a_lost_end_marker_costs_nothing(void **state)
{
	memset(bytes_of(state) + RECORD(7), 0, 8);
	assert_keeps(state, "123456");
	assert_int_equal(result.dropped, 0);
	assert_true(result.doubtful[6]);
}

static void a_wrong_home_address_costs_nothing(void **state)
{
	bytes_of(state)[2] = 9;
	assert_keeps(state, "123456");
	assert_false(result.doubtful[6]);
}

static void a_length_past_the_slot_costs_one_record(void **state)
{
	memset(bytes_of(state) + RECORD(3) + 6, 0xfe, 2);
	assert_keeps(state, "12456");
	assert_int_equal(result.dropped, 108);
	assert_true(result.lost[3]);
}

static void a_length_over_later_records_costs_one_record(void **state)
{
	bytes_of(state)[RECORD(2) + 6] = 0x10;
	assert_keeps(state, "13456");
	assert_true(result.lost[2]);
}

static void a_hole_costs_the_records_in_it(void **state)
{
	memset(bytes_of(state), 0, RECORD(3));
	assert_keeps(state, "3456");
	assert_true(result.lost[1] && result.lost[2] && !result.lost[3]);
}

static void records_behind_the_end_marker_stay_gone(void **state)
{
	memset(bytes_of(state) + RECORD(4), 0xff, 8);
	memset(bytes_of(state) + RECORD(3), 0xee, 8);
	assert_keeps(state, "12");
}

static void odd_counts_on_a_track_that_parses_are_sound(void **state)
{
	memset(bytes_of(state) + RECORD(2), 0x77, 5);
	assert_false(mend(*state, TRACK));
}

#define ON_SIX(test) cmocka_unit_test_setup_teardown(test, six_records, free_volume)

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(any_torn_track_comes_back),
		ON_SIX(a_lost_end_marker_costs_nothing),
		ON_SIX(a_wrong_home_address_costs_nothing),
		ON_SIX(a_length_past_the_slot_costs_one_record),
		ON_SIX(a_length_over_later_records_costs_one_record),
		ON_SIX(a_hole_costs_the_records_in_it),
		ON_SIX(records_behind_the_end_marker_stay_gone),
		ON_SIX(odd_counts_on_a_track_that_parses_are_sound),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
