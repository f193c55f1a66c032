// SPDX-License-Identifier: MIT OR GPL-2.0-only
/* Minidisks are found, and their files come back whole or with an error. */
#include <setjmp.h>
#include <stdarg.h>

#include "contents/tree.h"
#include "libckd.h"
#include "support/sample-minidisk.h"

#include <cmocka.h>

#define RECORDS		6000	/* two chain links, or two levels of pointers */

static struct sample_volume *volume;
static struct tree tree;
static u32 seen;
static bool fixed;

static int put(struct record_sink *sink, const u8 *bytes, u32 length, bool last)
{
	assert_true(last);
	assert_int_equal(length, fixed ? 80 : 1 + seen % 99);
	assert_null(memchr_inv(bytes, (u8)seen++, length));
	return 0;
}

static struct item *open_disk(u32 block_size)
{
	struct item *disk;

	volume = sample_volume_new("3350", 6, 0);
	sample_minidisk(volume, 2, block_size, RECORDS);
	assert_int_equal(tree_open(&tree, &volume->image, TREE_ALL_MINIDISKS), 0);
	assert_int_equal(tree_load(&tree, &tree.root), 0);
	disk = item_named(&tree.root, "sample@2");
	assert_non_null(disk);
	assert_int_equal(tree_load(&tree, disk), 0);
	assert_int_equal(disk->children.count, 2);
	return disk;
}

static int read_file(const struct item *file)
{
	seen = 0;
	fixed = file->file->fixed;
	return tree_read(&tree, file, &(struct record_sink){ put });
}

static void close_disk(void)
{
	tree_close(&tree);
	sample_volume_free(volume);
}

static void files_come_back_in_each_format(void **state)
{
	static const u32 sizes[] = { 800, 512, 1024, 2048, 4096 };

	for (size_t i = 0; i < ARRAY_SIZE(sizes); i++) {
		struct item *disk = open_disk(sizes[i]), *file;

		assert_true(item_named(disk, "fixed data")->file->fixed);
		assert_false(item_named(disk, "LINES.TEXT")->file->fixed);
		item_for_each_child(file, disk) {
			assert_string_equal(file->file->changed, "2024-02-29");
			assert_int_equal(read_file(file), 0);
			assert_int_equal(seen, RECORDS);
		}
		close_disk();
	}
}

static void a_file_that_is_cut_short_is_an_error(void **state)
{
	struct item *file = item_named(open_disk(4096), "LINES.TEXT");

	file->file->records++;
	assert_int_equal(read_file(file), -EBADMSG);
	file->file->origin = 1 << 30;
	assert_int_equal(read_file(file), -EBADMSG);
	assert_non_null(strstr(ckd_error(), "beyond the volume"));
	close_disk();
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(files_come_back_in_each_format),
		cmocka_unit_test(a_file_that_is_cut_short_is_an_error),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
