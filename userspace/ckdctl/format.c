// SPDX-License-Identifier: MIT OR GPL-2.0-only
/* ckdctl format: lay out blocks, a label and partitions for Linux. */
#include <sys/ioctl.h>
#include <sys/stat.h>

#include "base/error.h"
#include "imaging.h"
#include "vtoc/fresh.h"

static const char *layout_name, *block_size_text, *volser, *partitions, *force;

/* Track 0 tells: any label, and any records at all but an end-of-file mark. */
static int check_unused(struct ckd_image *image)
{
	u8 slot[CKD_MAX_SLOT_SIZE];
	struct label label;
	int error = label_read(image, &label) ?: ckd_image_read_track(image, 0, slot);

	if (error && error != -EBADMSG)
		return error;
	if (label.kind)
		return ckd_fail(EEXIST, "%s: it is labelled %s; give --force to erase it",
				image->name, label.volser);
	if (error ||
	    ckd_slot_length(&image->geometry, slot) > CKD_EMPTY_TRACK_SIZE + CKD_COUNT_SIZE)
		return ckd_fail(EEXIST,
				"%s: it has no label, but it is not blank; give --force to erase it",
				image->name);
	return 0;
}

/* A block device keeps its layout and partitions, and may be mounted, so there must be none. */
static int check_no_blocks(const struct ckd_image *image)
{
	struct ckd_info info = { .size = sizeof(info) };

	if (S_ISCHR(image->files[0].mode) && ioctl(image->files[0].fd, CKD_IOC_INFO, &info) == 0 &&
	    (info.layout == CKD_LAYOUT_CDL || info.layout == CKD_LAYOUT_LDL))
		return ckd_fail(EBUSY,
				"%s: /dev/ckdb%u shows its blocks; attach it without --block linux first",
				image->name, info.number);
	return 0;
}

/* The label goes first and comes last, so a volume that was cut short counts as not formatted. */
static int overwrite(struct ckd_image *image, struct ckd_image *fresh)
{
	u32 tracks = image->geometry.tracks;
	u8 slot[CKD_MAX_SLOT_SIZE];
	int error;

	ckd_slot_start(&image->geometry, 0, slot);
	error = ckd_image_write_track(image, 0, slot) ?: ckd_image_flush(image);
	for (u32 track = 1; !error && track < tracks; track++) {
		error = ckd_image_read_track(fresh, track, slot) ?:
			ckd_image_write_track(image, track, slot);
		progress_show(track + 1, tracks);
	}
	return error ?: ckd_image_flush(image) ?: ckd_image_read_track(fresh, 0, slot) ?:
	       ckd_image_write_track(image, 0, slot) ?: ckd_image_flush(image);
}

static int replace(struct ckd_image *image, struct ckd_image *fresh)
{
	struct ckd_write_options options = {
		.type = image->type,
		.codec = CKD_CODEC_ZLIB,
		.force = true,
		.progress = progress_show,
	};

	if (image->type == CKD_IMAGE_BLOCKS || image->file_count > 1 ||
	    !S_ISREG(image->files[0].mode))
		return ckd_fail(EINVAL,
				"%s: it is not a volume of its own; format /dev/ckdN or an image, or use 'ckdctl create --linux'",
				image->name);
	return ckd_image_write(fresh, image->name, &options);
}

static int format_image(struct ckd_image *image)
{
	int layout = choose("--layout", layout_name ?: "cdl", "cdl|ldl");
	bool in_place = image->type == CKD_IMAGE_PLAIN;
	struct fresh_volume volume;
	u32 block_size;
	int error;

	error = min(layout, 0) ?: choose_block_size(block_size_text ?: "4096", &block_size) ?:
		ckd_image_blank(&volume.image, image->name, image->geometry.model, 1);
	if (error)
		return error;
	volume.image.geometry = image->geometry;
	memcpy(volume.image.serial, image->serial, sizeof(image->serial));
	error = fresh_linux(&volume, volser, CKD_LAYOUT_CDL + layout, block_size, partitions) ?:
		(in_place ? ckd_image_edit(image) : 0) ?: check_no_blocks(image) ?:
		(force ? 0 : (in_place ? check_alone(image) : 0) ?: check_unused(image));
	return error ?: (in_place ? overwrite : replace)(image, &volume.image);
}

static enum exit_status format(char **operands)
{
	struct ckd_image *image;
	enum exit_status status = conclude(open_image(&image, operands[0], NULL) ?:
					   format_image(image));

	ckd_image_close(image);
	return status;
}

static const struct flag flags[] = {
	{ "layout", "LAYOUT", "cdl|ldl; the default is cdl, which has a VTOC", &layout_name },
	{ "block-size", "N", "512, 1024, 2048 or 4096, the default", &block_size_text },
	{ "volser", "NAME", "its serial; the default is LNX001", &volser },
	{ "partitions", "LIST", "0 to 3 equal ones, or sizes as 100M,2G,rest", &partitions },
	{ "force", NULL, "erase a volume that has a label or data", &force },
	{ }
};

COMMAND(format,
	.operands = "TARGET",
	.min_operands = 1,
	.max_operands = 1,
	.summary = "Erase a volume, and format and partition it for Linux",
	.example = "ckdctl format --force --volser LNX002 --partitions 1M,rest work.ckd",
	.flags = flags,
	.run = format);
