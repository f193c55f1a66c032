// SPDX-License-Identifier: MIT OR GPL-2.0-only
/* Fuzz the image readers, and the repair of what they read. Runs in a folder of its own. */
#include <err.h>
#include <fcntl.h>
#include <stdio.h>
#include <unistd.h>

#include "image-input.h"
#include "image/salvage.h"
#include "image/slot.h"
#include "libckd.h"

#define MAX_FILES	4
#define FIRST_TRACKS	20
#define MAX_REPAIRS	2	/* of one input, since they are slow */

static u8 *mended;
static unsigned int repairs;

/* The parts are v_1.x and on; the shadows s_1.x and on. */
static void file_name(char name[8], u8 mode, int index)
{
	bool shadow = index && (mode & MODE_SHADOWS);

	snprintf(name, 8, "%c_%c.x", shadow ? 's' : 'v', '1' + index - shadow);
}

static int write_files(u8 mode, const u8 *data, size_t size)
{
	off_t stride = mode & MODE_STRIDE ? 256 << min(mode & MODE_STRIDE, 8) : 0;
	int count = 0;

	do {
		off_t position = 0;
		char name[8];
		int fd;

		file_name(name, mode, count++);
		fd = open(name, O_WRONLY | O_CREAT | O_TRUNC | O_CLOEXEC, 0600);
		do {
			const u8 *piece = data;
			size_t length = take_piece(&data, &size);

			if (pwrite(fd, piece, length, position) != length)
				err(1, "%s", name);
			position += stride;
		} while (stride && size);
		if ((stride && ftruncate(fd, position)) || close(fd))
			err(1, "%s", name);
	} while (size && count < MAX_FILES);
	return count;
}

static int read_mended(struct ckd_image *image, u32 track, u8 *slot)
{
	memcpy(slot, mended, image->geometry.slot_size);
	return 0;
}

/* Buffers are of just the slot's size, so that ASan sees one byte too many. */
static void try_track(struct ckd_image *image, u32 track)
{
	struct ckd_image after = { image->geometry, "mended", .read_track = read_mended };
	u8 *slot = malloc(image->geometry.slot_size);
	int error = ckd_image_check_track(image, track, slot);
	struct ckd_salvage result;

	if (error == -EBADMSG && ++repairs > MAX_REPAIRS) {
		free(slot);
		return;
	}
	if (error == -EBADMSG) {
		mended = malloc(image->geometry.slot_size);
		ckd_salvage(&image->geometry, track, slot, mended, &result);
		error = ckd_image_check_track(&after, track, slot);
		free(mended);
	}
	if (error || !ckd_slot_length(&image->geometry, slot)) {
		fprintf(stderr, "not sound after repair: %s\n", ckd_error());
		abort();
	}
	free(slot);
}

int LLVMFuzzerTestOneInput(const u8 *data, size_t size)
{
	u8 mode = size ? *data : 0;
	const struct ckd_image_options options = {
		.shadow = mode & MODE_SHADOWS ? "s_*.x" : NULL,
		.model = mode & MODE_TYPE ? &ckd_models[size % 24] : NULL,
		.cylinders = mode & MODE_TYPE ? size % 3 : 0,
		.block_size = mode & MODE_BLOCK_SIZE ? 512 << size % 4 : 0,
		.tolerant = mode & MODE_TOLERANT,
	};
	int files = write_files(mode, data + !!size, size - !!size);
	struct ckd_image *image;
	char name[8];

	repairs = 0;
	if (!ckd_image_open(&image, "v_1.x", &options)) {
		for (u32 track = 0; track < min(image->geometry.tracks, FIRST_TRACKS); track++)
			try_track(image, track);
		try_track(image, image->geometry.tracks - 1);
		ckd_image_close(image);
	}
	while (files--) {
		file_name(name, mode, files);
		unlink(name);
	}
	return 0;
}
