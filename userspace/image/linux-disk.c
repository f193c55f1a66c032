// SPDX-License-Identifier: MIT OR GPL-2.0-only
/* Read a copy of a Linux on Z block device, and put its blocks back into records. */
#include "formats.h"

#define LABEL_BLOCK	2
#define VTOC_KEY	"\x04\x04\x04\x04"

struct blocks {
	enum ckd_layout layout;
	u32 size;
};

static int read_blocks(struct ckd_image *image, u32 track, u8 *slot)
{
	const struct ckd_geometry *geometry = &image->geometry;
	const struct blocks *blocks = image->state;
	u64 position = (u64)track * ckd_blocks_per_track(geometry, blocks->size) * blocks->size;
	struct ckd_record record;

	if (!ckd_slot_format(geometry, track, slot, blocks->layout, blocks->size))
		return ckd_image_damaged(image, track, "its blocks do not fit");
	for (u32 offset = CKD_R1_OFFSET;
	     ckd_slot_record(geometry, slot, offset, &record) == CKD_FOUND_RECORD;
	     offset = ckd_end_offset(&record)) {
		int count = ckd_io_read(&image->files[0], slot + ckd_key_offset(&record),
					record.key_length + record.data_length, position);

		if (count < 0)
			return count;
		position += blocks->size;
	}
	return 0;
}

/* A read that fails finds nothing here, and is reported with the track that it belongs to. */
static bool starts_with(const struct ckd_image *image, u32 block, u32 block_size, const char *text)
{
	u8 bytes[4];

	return ckd_io_read(&image->files[0], bytes, sizeof(bytes), block * block_size) > 0 &&
	       memcmp(bytes, text, sizeof(bytes)) == 0;
}

static enum ckd_layout labelled_layout(const struct ckd_image *image, u32 block_size)
{
	if (starts_with(image, LABEL_BLOCK, block_size, CKD_LABEL_VOL1))
		return CKD_LAYOUT_CDL;
	if (starts_with(image, LABEL_BLOCK, block_size, CKD_LABEL_LNX1) ||
	    starts_with(image, LABEL_BLOCK, block_size, CKD_LABEL_CMS1))
		return CKD_LAYOUT_LDL;
	return CKD_LAYOUT_NONE;
}

/* The VTOC starts track 1, so its place gives the blocks of a track, and those the type. */
static const struct ckd_model *guess_model(const struct ckd_image *image,
					   const struct blocks *blocks)
{
	static const char *const types[] = { "3390", "3380", "9345" };

	for (size_t i = 0; blocks->layout == CKD_LAYOUT_CDL && i < ARRAY_SIZE(types); i++) {
		const struct ckd_geometry geometry = { .model = ckd_image_model(types[i]) };

		if (starts_with(image, ckd_blocks_per_track(&geometry, blocks->size), blocks->size,
				VTOC_KEY))
			return geometry.model;
	}
	return ckd_image_model(types[0]);
}

int ckd_linux_disk_open(struct ckd_image *image, const struct ckd_image_options *options)
{
	struct blocks *blocks = ckd_image_state(image, sizeof(*blocks));
	struct ckd_geometry device = { };
	u32 track_size;

	if (!blocks)
		return -ENOMEM;
	for (u32 size = 512; ckd_block_size_valid(size) && !blocks->layout; size *= 2)
		if (!options->block_size || size == options->block_size)
			*blocks = (struct blocks){ labelled_layout(image, size), size };
	if (!blocks->size || (!blocks->layout && !options->block_size))
		return CKD_OTHER_FORMAT;
	blocks->layout = blocks->layout ?: CKD_LAYOUT_LDL;

	device.model = options->model ?: guess_model(image, blocks);
	track_size = ckd_blocks_per_track(&device, blocks->size) * blocks->size;
	if (!track_size || (blocks->layout == CKD_LAYOUT_CDL && device.model->track->heads != 15))
		return ckd_fail(EINVAL,
				"%s: Linux does not keep such blocks on a %04x; give another --type",
				image->name, device.model->type);
	if (!options->cylinders && image->files[0].size % (track_size * device.model->track->heads))
		ckd_image_warn(image,
			       "%s: it ends within a cylinder, whose other blocks are taken as zeros",
			       image->name);
	image->type = CKD_IMAGE_BLOCKS;
	image->format = "Linux block";
	image->read_track = read_blocks;
	return ckd_image_from_tracks(image, device.model,
				     DIV_ROUND_UP(image->files[0].size, track_size), options);
}
