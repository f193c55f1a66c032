// SPDX-License-Identifier: MIT OR GPL-2.0-only
/*
 * Write first inputs for the image and VTOC fuzzers into compressed/, flat/, vtoc/
 * and contents/.
 */
#include <err.h>
#include <stdio.h>
#include <unistd.h>

#include "image-input.h"
#include "image/write.h"
#include "libckd.h"
#include "support/sample-minidisk.h"

#define SMALL_SLOT	1024
#define HEADS		8	/* of a 2305 */
#define MINIDISK_TRACKS	5
#define SHADOWED	5	/* tracks that a shadow file leaves to its base */

static u8 file[1 << 20];
static FILE *seed;

/* @mode is -1 if the fuzzer has none. */
static void start(const char *folder, int mode)
{
	static unsigned int count;
	char name[32];

	if (seed && fclose(seed))
		err(1, "seed");
	snprintf(name, sizeof(name), "%s/seed-%u", folder, count++);
	seed = fopen(name, "we");
	if (!seed)
		err(1, "%s", name);
	if (mode >= 0)
		fputc(mode, seed);
}

static void piece(const void *bytes, size_t size)
{
	fwrite(bytes, 1, size, seed);
	fputs(PIECE_MARK, seed);
}

/* Put a small random volume into @file. A compressed one must have a real device's tracks. */
static size_t render(enum ckd_image_type type, enum ckd_codec codec)
{
	bool compressed = type == CKD_IMAGE_CCKD || type == CKD_IMAGE_CCKD64;
	struct sample_volume *volume = compressed ? sample_volume_new("2311", 1, 0) :
						    sample_volume_new("2305", 2, SMALL_SLOT);
	struct ckd_write_options options = { type, codec };
	FILE *written;
	size_t size;

	sample_volume_scramble(volume, type * 3 + codec);
	if (ckd_image_write(&volume->image, "volume", &options))
		errx(1, "%s", ckd_error());
	sample_volume_free(volume);
	written = fopen("volume", "re");
	if (!written)
		err(1, "volume");
	size = fread(file, 1, sizeof(file), written);
	fclose(written);
	unlink("volume");
	return size;
}

static void seed_compressed(enum ckd_image_type type, enum ckd_codec codec)
{
	size_t size = render(type, codec), width = type == CKD_IMAGE_CCKD ? 4 : 8;

	start("compressed", 0);
	piece(file, size);
	start("compressed", MODE_SHADOWS);
	piece(file, size);
	file[4] = 'S';
	memset(file + get_unaligned_le32(file + 1024), 0xff, SHADOWED * 2 * width);
	piece(file, size);
	memset(file + 1024, 0xff, width);
	piece(file, 1024 + width);
}

static void seed_flat(void)
{
	size_t size = render(CKD_IMAGE_PLAIN, 0), cylinder = HEADS * SMALL_SLOT;
	static const char *const labels[] = { CKD_LABEL_VOL1, CKD_LABEL_LNX1, CKD_LABEL_CMS1 };

	start("flat", MODE_TOLERANT);
	piece(file, size);
	start("flat", 0);
	file[17] = 1;
	file[18] = 1;
	piece(file, size);
	file[17] = 2;
	file[18] = 0;
	piece(file, size - cylinder);

	render(CKD_IMAGE_RAW, 0);
	start("flat", 8);
	for (int track = 0; track < 2 * HEADS; track++)
		piece(file + track * CKD_RAW_TRACK_SIZE, SMALL_SLOT);

	for (int stride = 1; stride <= 4; stride++) {
		start("flat", stride);
		for (int block = 0; block <= 12; block++)
			piece(block == 2 ? labels[stride % 3] : "\4\4\4\4", 4);
	}
}

static void put_tracks(struct sample_volume *volume, u32 tracks)
{
	for (u32 track = 0; track < tracks; track++)
		piece(volume->slots[track].bytes, volume->slots[track].end + CKD_MARKER_SIZE);
	sample_volume_free(volume);
}

static void seed_vtoc(struct sample_volume *volume)
{
	start("vtoc", -1);
	put_tracks(volume, volume->image.geometry.tracks);
}

static void seed_labels(void)
{
	static const char *const labels[] = { CKD_LABEL_LNX1, CKD_LABEL_CMS1 };
	struct sample_volume *volume = sample_volume_new(VTOC_DEVICE, 1, VTOC_SLOT_SIZE);

	sample_volume_furnish(volume);
	sample_volume_add(volume, 0, 0, 512, NULL);
	seed_vtoc(volume);
	for (size_t i = 0; i < ARRAY_SIZE(labels); i++) {
		u8 label[512] = { [14] = 2, [31] = 100, [79] = 0xf2, [87] = 100 };

		memcpy(label, labels[i], 4);
		volume = sample_volume_new(VTOC_DEVICE, 1, VTOC_SLOT_SIZE);
		for (int block = 0; block < 5; block++)
			sample_volume_add(volume, block / 4, 0, 512, block == 2 ? label : NULL);
		seed_vtoc(volume);
	}
}

static void seed_contents(void)
{
	for (int order = 0; order < 256; order += 3) {
		struct sample_volume *volume = sample_volume_new(VTOC_DEVICE, 1, VTOC_SLOT_SIZE);
		u8 text[] = { order, 'o', 'k', '\r', '\n', 'x' };

		sample_volume_furnish(volume);
		for (int unused = 0; unused < 3; unused++)
			sample_volume_add(volume, SAMPLE_VTOC_TRACK, DSCB_KEY_LENGTH,
					  DSCB_DATA_LENGTH, NULL);
		start("contents", -1);
		piece(text, sizeof(text));
		put_tracks(volume, volume->image.geometry.tracks);
	}
}

/* An empty first piece asks for no change. */
static void seed_minidisk(const char *folder, u32 block_size)
{
	struct sample_volume *volume = sample_volume_new(VTOC_DEVICE, 1, VTOC_SLOT_SIZE);

	sample_minidisk(volume, 0, block_size, 20);
	start(folder, -1);
	piece("", 0);
	put_tracks(volume, MINIDISK_TRACKS);
}

int main(void)
{
	for (int codec = CKD_CODEC_NONE; codec <= CKD_CODEC_BZIP2; codec++) {
		seed_compressed(CKD_IMAGE_CCKD, codec);
		seed_compressed(CKD_IMAGE_CCKD64, codec);
	}
	seed_flat();
	seed_labels();
	seed_contents();
	seed_minidisk("cms", 800);
	seed_minidisk("edf", 512);
	seed_minidisk("edf", 1024);
	return fclose(seed) != 0;
}
