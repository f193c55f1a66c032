// SPDX-License-Identifier: MIT OR GPL-2.0-only
/* Track capacity, image headers, track addresses and the index, as functions. */
#include "../pattern.h"
#include "../ram.h"

static void geometry_of(struct kunit *test, struct ckd_geometry *geometry, const char *name,
			u32 cylinders)
{
	const struct ckd_model *model = ckd_models;

	while (model->name && strcmp(model->name, name) != 0)
		model++;
	KUNIT_ASSERT_NOT_NULL(test, model->name);
	KUNIT_EXPECT_FALSE(test, ckd_geometry_init(geometry, model->type, model->track->heads,
						   ckd_usual_slot_size(model), cylinders));
}

/*
 * Those with a space follow from the formulas of SA22-1025, 4-58. The rest are
 * what systems use: cards, DSCBs, and the largest block for half a track.
 */
static const struct capacity {
	const char *model;
	u32 key_length, data_length, records, space;
} capacities[] = {
	{ "3390-1", 0, 0, 86, 680 }, { "3390-1", 0, 80, 78, 748 }, { "3390-1", 44, 96, 50, 1156 },
	{ "3390-1", 8, 256, 45, 1292 }, { "3390-1", 0, 4096, 12, 4862 },
	{ "3390-1", 0, 23476, 2, 24752 }, { "3390-1", 0, 27998, 2, 29376 },
	{ "3390-1", 0, 27999, 1, 29410 }, { "3390-1", 0, 56664, 1, 58786 },
	{ "3380-K", 0, 0, 93, 512 }, { "3380-K", 0, 80, 83, 576 }, { "3380-K", 44, 96, 53, 896 },
	{ "3380-K", 8, 256, 46, 1024 }, { "3380-K", 0, 4096, 10, 4608 },
	{ "3380-K", 0, 23476, 2, 23968 }, { "3380-K", 0, 27998, 1, 28512 },
	{ "3380-K", 0, 56664, 0, 57184 },
	{ "9345-1", 0, 22928, 2 }, { "9345-1", 0, 22929, 1 }, { "9345-1", 0, 4096, 10 },
	{ "3375", 0, 17600, 2 }, { "3375", 0, 17601, 1 }, { "3375", 44, 96, 51 },
	{ "3350", 0, 9442, 2 }, { "3350", 0, 9443, 1 }, { "3350", 44, 96, 47 },
	{ "3340-35", 0, 4100, 2 }, { "3340-35", 0, 4101, 1 }, { "3340-35", 44, 96, 22 },
	{ "3330-1", 0, 6447, 2 }, { "3330-1", 0, 6448, 1 }, { "3330-1", 44, 96, 39 },
	{ "2314", 0, 3521, 2 }, { "2314", 0, 3522, 1 }, { "2314", 44, 96, 25 },
	{ "2311", 0, 1740, 2 }, { "2311", 0, 1741, 1 }, { "2311", 44, 96, 16 },
	{ "2314", 0, 80, 40 }, { "2311", 0, 80, 25 },
	{ "2305-1", 44, 96, 18 }, { "2305-2", 44, 96, 34 },
};

static void describe_capacity(const struct capacity *row, char *description)
{
	snprintf(description, KUNIT_PARAM_DESC_SIZE, "a %s track holds %u records of %u + %u bytes",
		 row->model, row->records, row->key_length, row->data_length);
}

KUNIT_ARRAY_PARAM(capacity, capacities, describe_capacity);

static void capacity(struct kunit *test)
{
	const struct capacity *row = test->param_value;
	struct ckd_geometry geometry;

	geometry_of(test, &geometry, row->model, 1);
	KUNIT_EXPECT_EQ(test, ckd_records_per_track(&geometry, row->key_length, row->data_length),
			row->records);
	if (row->space)
		KUNIT_EXPECT_EQ(test, row->space,
				ckd_record_space(&geometry, row->key_length, row->data_length));
}

#define PLAIN		"434b445f50333730 "
#define OF_3390		PLAIN "0f000000 00de0000 90"
#define SIZE_3390(n)	(CKD_HEADER_SIZE + (n) * 15ULL * 56832)

static const struct header {
	const char *name, *bytes;
	u64 size;
	const char *model;	/* or NULL if it is refused */
	u32 primary;
} headers[] = {
	{ "a small volume is its type's first model", OF_3390, SIZE_3390(10), "3390-1", 10 },
	{ "a model's last cylinders are alternates", OF_3390, SIZE_3390(1114), "3390-1", 1113 },
	{ "one cylinder more is the next model", OF_3390, SIZE_3390(1115), "3390-2", 1115 },
	{ "3339 cylinders are a 3390-3", OF_3390, SIZE_3390(3339), "3390-3", 3339 },
	{ "10020 cylinders are a 3390-9", OF_3390, SIZE_3390(10020), "3390-9", 10017 },
	{ "the largest volume", OF_3390, SIZE_3390(1182006), "3390-54", 1182006 },
	{ "2655 cylinders are a 3380-K", PLAIN "0f000000 00ba0000 80",
	  512 + 2655ULL * 15 * 47616, "3380-K", 2655 },
	{ "the slot tells a 2305-2", PLAIN "08000000 003a0000 05", 512 + 8 * 14848, "2305-2", 1 },
	{ "zPDT's header", OF_3390 "03 0a000000 0a000000", SIZE_3390(10), "3390-1", 10 },
	{ "too many cylinders", OF_3390, SIZE_3390(1182007) },
	{ "28-bit cylinders on a 3380", PLAIN "0f000000 00de0000 80", SIZE_3390(65536) },
	{ "a compressed image", "434b445f43333730 0f000000 00de0000 90", SIZE_3390(1) },
	{ "less than a header", OF_3390, 511 },
	{ "less than a cylinder", OF_3390, SIZE_3390(1) - 1 },
	{ "part of a cylinder at the end", OF_3390, SIZE_3390(2) - 512 },
	{ "one part of a split volume", OF_3390 "01", SIZE_3390(1) },
	{ "an unknown device type", PLAIN "0f000000 00de0000 91", SIZE_3390(1) },
	{ "another type's heads", PLAIN "1e000000 00de0000 90", SIZE_3390(2) },
	{ "no heads", PLAIN "00000000 00de0000 90", SIZE_3390(1) },
	{ "a slot of more than 64 KiB", PLAIN "0f000000 00bc0100 90", SIZE_3390(2) },
	{ "a slot of no bytes", PLAIN "0f000000 00000000 90", SIZE_3390(1) },
};

static void describe_header(const struct header *row, char *description)
{
	snprintf(description, KUNIT_PARAM_DESC_SIZE, "%s%s", row->model ? "" : "refused: ",
		 row->name);
}

KUNIT_ARRAY_PARAM(header, headers, describe_header);

static void header(struct kunit *test)
{
	const struct header *row = test->param_value;
	struct ckd_geometry geometry;
	const char *fault;

	memset(row_window, 0, CKD_HEADER_SIZE);
	pattern_fill(row->bytes, row_window);
	fault = ckd_geometry_parse(&geometry, row_window, row->size, true);
	KUNIT_ASSERT_EQ(test, !fault, !!row->model);
	if (fault)
		return;
	KUNIT_EXPECT_STREQ(test, geometry.model->name, row->model);
	KUNIT_EXPECT_EQ(test, geometry.primary_cylinders, row->primary);
}

static void each_model_has_a_unit_and_room_for_its_largest_record(struct kunit *test)
{
	for (const struct ckd_model *model = ckd_models; model->name; model++) {
		struct ckd_geometry geometry;

		geometry_of(test, &geometry, model->name, model->cylinders);
		KUNIT_EXPECT_TRUE(test, ckd_unit_find("", &geometry));
		KUNIT_EXPECT_TRUE(test, geometry.model->track == model->track);
		KUNIT_EXPECT_TRUE(test, ckd_record_fits(&geometry, 0, 0, model->track->max_r1));
		KUNIT_EXPECT_FALSE(test,
				   ckd_record_fits(&geometry, 0, 0, model->track->max_r1 + 1));
	}
}

static void a_unit_takes_only_its_own_devices(struct kunit *test)
{
	struct ckd_geometry geometry;

	geometry_of(test, &geometry, "3390-1", 1);
	KUNIT_EXPECT_TRUE(test, ckd_unit_find("Internal-Disk", &geometry));
	KUNIT_EXPECT_FALSE(test, ckd_unit_find("3880", &geometry));
	KUNIT_EXPECT_FALSE(test, ckd_unit_find("3991", &geometry));
}

static void the_last_track_of_the_largest_volume_has_an_address(struct kunit *test)
{
	static const u8 last[] = { 0x09, 0x35, 0x01, 0x2e };	/* 1182005 is 120935 */
	struct ckd_geometry geometry;

	geometry_of(test, &geometry, "3390-54", CKD_MAX_CYLINDERS);
	KUNIT_EXPECT_EQ(test, ckd_track_at(&geometry, last), 1182006 * 15 - 1);
	KUNIT_EXPECT_EQ(test, ckd_cchh(&geometry, 1182006 * 15 - 1), 0x0935012e);
}

/* The index has about a million entries, so the largest volume shares them. */
static void tracks_that_share_an_entry_are_told_apart(struct kunit *test)
{
	const struct ckd_shape noted = { 255, 254, 65533 };
	struct ckd_index index = { };
	struct ckd_shape found;
	u32 known = 0;

	KUNIT_ASSERT_EQ(test, ckd_index_init(&index, CKD_MAX_CYLINDERS * 15), 0);
	ckd_index_note(&index, 7, noted, index.epoch);
	for (u32 track = 7; track < CKD_MAX_CYLINDERS * 15; track += 510 * 512)
		known += ckd_index_find(&index, track, &found);
	KUNIT_EXPECT_EQ(test, known, 1);
	KUNIT_EXPECT_TRUE(test, ckd_index_find(&index, 7, &found));
	KUNIT_EXPECT_EQ(test, memcmp(&found, &noted, sizeof(found)), 0);
	ckd_index_destroy(&index);
}

static struct kunit_case geometry_cases[] = {
	KUNIT_CASE_PARAM(capacity, capacity_gen_params),
	KUNIT_CASE_PARAM(header, header_gen_params),
	KUNIT_CASE(each_model_has_a_unit_and_room_for_its_largest_record),
	KUNIT_CASE(a_unit_takes_only_its_own_devices),
	KUNIT_CASE(the_last_track_of_the_largest_volume_has_an_address),
	KUNIT_CASE(tracks_that_share_an_entry_are_told_apart),
	{ }
};

static struct kunit_suite geometry_suite = { .name = "ckd-geometry", .test_cases = geometry_cases };

kunit_test_suite(geometry_suite);
