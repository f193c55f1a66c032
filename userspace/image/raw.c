// SPDX-License-Identifier: MIT OR GPL-2.0-only
/* Read raw tracks: 64 KiB each, without home addresses or a header, as Linux gives them. */
#include "formats.h"

#define MAX_HEADS	30

static int read_raw(struct ckd_image *image, u32 track, u8 *slot)
{
	const struct ckd_geometry *geometry = &image->geometry;
	const struct ckd_image_file *file = &image->files[0];
	u64 position = (u64)track * CKD_RAW_TRACK_SIZE;
	u32 size = geometry->slot_size - CKD_HOME_ADDRESS_SIZE;
	int count;

	if (position >= file->size) {
		ckd_slot_start(geometry, track, slot);
		return 0;
	}
	ckd_make_home_address(slot, ckd_cchh(geometry, track));
	count = ckd_io_read(file, slot + CKD_HOME_ADDRESS_SIZE, size, position);
	if (count < 0)
		return count;
	/* Unlike a plain slot, this is not all that the file has of the track. */
	if (count < size || !ckd_slot_length(geometry, slot))
		return ckd_image_damaged(image, track, "it does not end within a track of a %04x",
					 geometry->model->type);
	return 0;
}

/* Whether the file starts with record zero of track 0, and the records reach an end marker. */
static int starts_with_track(const struct ckd_image_file *file)
{
	const struct ckd_geometry any = { .slot_size = CKD_MAX_SLOT_SIZE };
	u8 slot[CKD_MAX_SLOT_SIZE], *count = slot + CKD_HOME_ADDRESS_SIZE;
	int size = ckd_io_read(file, count, sizeof(slot) - CKD_HOME_ADDRESS_SIZE, 0);

	if (size < 0)
		return size;
	return ckd_all_zero(count, CKD_ID_SIZE) && !ckd_all_zero(count, CKD_COUNT_SIZE) &&
	       ckd_slot_length(&any, slot);
}

/* The first track whose record zero is of cylinder 1, head 0; or all of a short file. */
static int count_heads(const struct ckd_image_file *file, u64 tracks)
{
	for (u32 track = 1; track <= MAX_HEADS; track++) {
		u8 cchh[4];
		int size = ckd_io_read(file, cchh, sizeof(cchh), track * CKD_RAW_TRACK_SIZE);

		if (size < 0)
			return size;
		if (track == tracks || get_unaligned_be32(cchh) == 1 << 16)
			return track;
	}
	return 0;
}

static bool is_size_of(const struct ckd_model *model, u64 tracks)
{
	u64 cylinders = tracks / model->track->heads;

	return cylinders == model->cylinders || cylinders == model->cylinders + model->alternates;
}

/* Among the types with these heads, one with a model of just this size; else the largest track. */
static const struct ckd_model *guess_model(u32 heads, u64 tracks)
{
	const struct ckd_model *best = NULL;

	for (const struct ckd_model *model = ckd_models; model->name; model++) {
		if (model->track->heads != heads)
			continue;
		if (is_size_of(model, tracks))
			return model;
		if (!best || model->track->max_r1 > best->track->max_r1)
			best = model;
	}
	return best;
}

int ckd_raw_open(struct ckd_image *image, const struct ckd_image_options *options)
{
	const struct ckd_image_file *file = &image->files[0];
	u64 tracks = file->size / CKD_RAW_TRACK_SIZE;
	const struct ckd_model *model;
	int heads = starts_with_track(file);

	if (heads <= 0)
		return heads ?: CKD_OTHER_FORMAT;
	if (file->size % CKD_RAW_TRACK_SIZE)
		return ckd_fail(EBADMSG,
				"%s: it is truncated: it ends within a raw track; get a whole copy",
				image->name);
	heads = count_heads(file, tracks);
	if (heads < 0)
		return heads;
	model = options->model ?: guess_model(heads, tracks);
	if (!model || (heads && heads != tracks && heads != model->track->heads))
		return ckd_fail(EINVAL,
				"%s: its raw tracks are not those of %s; give 'ckdctl convert' the right --type",
				image->name, model ? model->name : "a known device");
	if (tracks % model->track->heads && !options->cylinders)
		return ckd_fail(EBADMSG,
				"%s: it is truncated: it ends within a cylinder; get a whole copy, or give 'ckdctl convert' --cylinders",
				image->name);
	if (!options->model && !is_size_of(model, tracks))
		ckd_image_warn(image,
			       "%s: raw tracks do not name their device, so they are taken for a %04x; 'ckdctl convert --type' names another",
			       image->name, model->type);
	image->type = CKD_IMAGE_RAW;
	image->format = "raw";
	image->read_track = read_raw;
	return ckd_image_from_tracks(image, model, tracks, options);
}
