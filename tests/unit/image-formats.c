// SPDX-License-Identifier: MIT OR GPL-2.0-only
/* Every format gives back the tracks that went in, and keeps to its limits. */
#include <setjmp.h>
#include <stdarg.h>
#include <stdio.h>
#include <sys/stat.h>
#include <sys/statvfs.h>
#include <unistd.h>
#include <bzlib.h>
#include <zlib.h>

#include "image/write.h"
#include "libckd.h"
#include "support/sample-volume.h"

#include <cmocka.h>

static char folder[256];
static u8 slot[CKD_MAX_SLOT_SIZE], other[CKD_MAX_SLOT_SIZE];

static void assert_same_tracks(struct ckd_image *wanted, struct ckd_image *image)
{
	assert_int_equal(image->geometry.model->type, wanted->geometry.model->type);
	assert_int_equal(image->geometry.tracks, wanted->geometry.tracks);
	assert_int_equal(image->geometry.slot_size, wanted->geometry.slot_size);
	for (u32 track = 0; track < wanted->geometry.tracks; track++) {
		assert_int_equal(ckd_image_read_track(wanted, track, slot), 0);
		assert_int_equal(ckd_image_read_track(image, track, other), 0);
		if (memcmp(slot, other, wanted->geometry.slot_size) != 0)
			fail_msg("%s, track %u differs", ckd_image_format(image), track);
	}
}

/* Each format is written from the one before it. */
static void every_format_makes_a_round_trip(void **state)
{
	static const struct ckd_write_options formats[] = {
		{ CKD_IMAGE_CCKD, CKD_CODEC_ZLIB }, { CKD_IMAGE_RAW },
		{ CKD_IMAGE_CCKD64, CKD_CODEC_NONE }, { CKD_IMAGE_PLAIN },
		{ CKD_IMAGE_CCKD64, CKD_CODEC_ZLIB }, { CKD_IMAGE_CCKD, CKD_CODEC_BZIP2 },
		{ CKD_IMAGE_CCKD, CKD_CODEC_NONE }, { CKD_IMAGE_CCKD64, CKD_CODEC_BZIP2 },
	};
	u64 seed = 1;

	for (const struct ckd_model *model = ckd_models; model->name; model++) {
		/* The 2311 has tracks enough for several L2 tables. */
		u32 cylinders = model->type == 0x2311 ? 60 : 1 + sample_random(&seed, 2);
		struct sample_volume *volume = sample_volume_new(model->name, cylinders, 0);
		const struct ckd_image_options hints = { .model = model };
		struct ckd_image *image = NULL;

		sample_volume_scramble(volume, seed);
		for (size_t i = 0; i < ARRAY_SIZE(formats); i++) {
			struct ckd_write_options options = formats[i];

			assert_int_equal(ckd_image_write(image ?: &volume->image, "v", &options),
					 0);
			ckd_image_close(image);
			assert_int_equal(ckd_image_open(&image, "v", &hints), 0);
			unlink("v");
			assert_int_equal(image->type, options.type);
			assert_null(ckd_image_warning(image));
			assert_same_tracks(&volume->image, image);
		}
		ckd_image_close(image);
		sample_volume_free(volume);
	}
}

static void expansion_is_a_sparse_nameless_plain_image(void **state)
{
	struct sample_volume *volume = sample_volume_new("3390", 4, 0);
	struct ckd_image *image;
	struct stat status;
	char name[32];
	int fd;

	sample_volume_furnish(volume);
	fd = ckd_image_expand(&volume->image);
	assert_int_equal(fstat(fd, &status), 0);
	assert_int_equal(status.st_nlink, 0);
	assert_int_equal(status.st_size, 512 + 60 * 56832);
	assert_true(status.st_blocks * 512 < status.st_size / 4);
	snprintf(name, sizeof(name), "/proc/self/fd/%d", fd);
	assert_int_equal(ckd_image_open(&image, name, NULL), 0);
	assert_same_tracks(&volume->image, image);
	ckd_image_close(image);
	close(fd);
	sample_volume_free(volume);
}

static void cylinders_past_16_bits_have_28_bit_addresses(void **state)
{
	struct ckd_image blank;

	assert_int_equal(ckd_image_blank(&blank, "v", ckd_image_model("3390"), 0x12346), 0);
	assert_int_equal(ckd_image_read_track(&blank, 0x12345 * 15 + 14, slot), 0);
	assert_memory_equal(slot, "\0\x23\x45\x00\x1e\x23\x45\x00\x1e\0\0\0\x08", 13);
}

static int read_full(struct ckd_image *image, u32 track, u8 *bytes)
{
	struct ckd_slot built = ckd_slot_start(&image->geometry, track, bytes);

	ckd_slot_add(&built, 0, 56664);
	return 0;
}

static void only_a_64_bit_file_passes_4_gib(void **state)
{
	struct ckd_write_options options = { CKD_IMAGE_CCKD, CKD_CODEC_NONE };
	struct ckd_image full, *image;
	u32 last = 5100 * 15 - 1;

	assert_int_equal(ckd_image_blank(&full, "full", ckd_image_model("3390"), 5100), 0);
	full.read_track = read_full;
	assert_int_equal(ckd_image_write(&full, "v", &options), -EFBIG);
	assert_non_null(strstr(ckd_error(), "4 GiB; use --format cckd64"));
	assert_int_equal(access("v", F_OK), -1);

	options.type = CKD_IMAGE_CCKD64;
	assert_int_equal(ckd_image_write(&full, "v", &options), 0);
	assert_int_equal(ckd_image_open(&image, "v", NULL), 0);
	unlink("v");
	assert_true(image->files[0].size > 1ULL << 32);
	assert_int_equal(ckd_image_read_track(image, last, slot), 0);
	read_full(&full, last, other);
	assert_memory_equal(slot, other, 56832);
	ckd_image_close(image);
}

/* Read track 0 of a one-cylinder 3390, laid out by hand, whose L2 entry is as given. */
static int read_by_hand(u8 null_format, u32 position, u16 length, const u8 *stored)
{
	static const u8 device[] = "CKD_C370\x0f\0\0\0\0\xde\0\0\x90";
	u8 head[1028 + 2048] = { [513] = 3, 1, [516] = 1, [521] = 1, [552] = 1, [1024] = 4, 4 };
	FILE *file = fopen("v", "we");
	struct ckd_image *image;
	int error;

	memcpy(head, device, sizeof(device));
	head[556] = null_format;
	put_unaligned_le32(position, head + 1028);
	put_unaligned_le16(length, head + 1032);
	assert_non_null(file);
	fwrite(head, 1, sizeof(head), file);
	if (stored)
		fwrite(stored, 1, length, file);
	assert_int_equal(fclose(file), 0);
	assert_int_equal(ckd_image_open(&image, "v", NULL), 0);
	unlink("v");
	error = ckd_image_read_track(image, 0, slot);
	error = error ?: (int)ckd_slot_length(&image->geometry, slot);
	ckd_image_close(image);
	return error;
}

static void null_formats_follow_the_default(void **state)
{
	static const int lengths[3][4] = {
		{ 37, 29, 49277, 37 }, { 37, 29, 49277, 29 }, { 49277, 29, 49277, 49277 },
	};

	for (int usual = 0; usual < 3; usual++)
		for (int format = 0; format < 4; format++)
			assert_int_equal(read_by_hand(usual, 0, format, NULL),
					 lengths[usual][format]);
}

static void offsets_outside_the_file_are_damage(void **state)
{
	static const u32 positions[] = { 1, 1027, 3070, 3076, 0x7fffffff, 0xfffffffe };

	for (size_t i = 0; i < ARRAY_SIZE(positions); i++) {
		assert_int_equal(read_by_hand(1, positions[i], 29, NULL), -EBADMSG);
		assert_non_null(strstr(ckd_error(), "lies outside"));
	}
	assert_int_equal(read_by_hand(1, 0xffffffff, 0, NULL), -EBADMSG);
}

static void a_track_expands_no_further_than_its_slot(void **state)
{
	static u8 records[30 << 20], stored[UINT16_MAX];
	static const u32 sizes[] = { 56827, 56828, sizeof(records) };

	put_unaligned_be16(56827 - 16, records + 6);
	memset(records + 56827 - 8, 0xff, 8);
	for (int i = 0; i < 6; i++) {
		unsigned int bzip2_size = sizeof(stored) - 5;
		uLongf size = bzip2_size;

		stored[0] = 1 + i / 3;
		if (stored[0] == 1) {
			assert_int_equal(compress(stored + 5, &size, records, sizes[i % 3]), Z_OK);
		} else {
			assert_int_equal(BZ2_bzBuffToBuffCompress((char *)stored + 5, &bzip2_size,
								  (char *)records, sizes[i % 3],
								  9, 0, 0), BZ_OK);
			size = bzip2_size;
		}
		memset(slot, 0x55, sizeof(slot));
		assert_int_equal(read_by_hand(1, 3076, size + 5, stored), i % 3 ? -EBADMSG : 56832);
		assert_true(i % 3 == 0 || strstr(ckd_error(), "expands past the track size"));
		assert_int_equal(slot[56832], 0x55);
	}
}

/* In memory if there is room, since a disk that discards takes minutes to free a sparse file. */
static int enter(void **state)
{
	struct statvfs memory;
	bool roomy = !statvfs("/dev/shm", &memory) && memory.f_bavail * memory.f_frsize > 1 << 30;

	snprintf(folder, sizeof(folder), "%s/image-XXXXXX",
		 roomy ? "/dev/shm" : getenv("TMPDIR") ?: "/tmp");
	return !mkdtemp(folder) || chdir(folder);
}

/* Fails if a writer left anything behind. */
static int leave(void **state)
{
	return rmdir(folder);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(every_format_makes_a_round_trip),
		cmocka_unit_test(expansion_is_a_sparse_nameless_plain_image),
		cmocka_unit_test(cylinders_past_16_bits_have_28_bit_addresses),
		cmocka_unit_test(only_a_64_bit_file_passes_4_gib),
		cmocka_unit_test(null_formats_follow_the_default),
		cmocka_unit_test(offsets_outside_the_file_are_damage),
		cmocka_unit_test(a_track_expands_no_further_than_its_slot),
	};

	return cmocka_run_group_tests(tests, enter, leave);
}
