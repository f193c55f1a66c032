// SPDX-License-Identifier: MIT OR GPL-2.0-only
/* What the readers of the formats share. */
#include <stdarg.h>
#include <stdio.h>

#include "reader.h"

int ckd_image_add_file(struct ckd_image *image, const char *name, u8 *header)
{
	struct ckd_image_file *file = &image->files[image->file_count];
	int error = ckd_io_open(file, name);

	if (error)
		return error;
	image->file_count++;
	return min(ckd_io_read(file, header, CKD_HEADER_SIZE, 0), 0);
}

int ckd_image_from_header(struct ckd_image *image, const u8 *header, u64 cylinders)
{
	const char *fault = ckd_geometry_init(&image->geometry, header[CKD_HEADER_TYPE],
					      get_unaligned_le32(header + CKD_HEADER_HEADS),
					      get_unaligned_le32(header + CKD_HEADER_SLOT_SIZE),
					      cylinders);

	if (fault)
		return ckd_fail(EBADMSG, "%s: %s; get a good copy", image->name, fault);
	memcpy(image->serial, header + CKD_HEADER_SERIAL, sizeof(image->serial));
	return 0;
}

int ckd_image_from_tracks(struct ckd_image *image, const struct ckd_model *model, u64 tracks,
			  const struct ckd_image_options *options)
{
	u64 cylinders = DIV_ROUND_UP(tracks, model->track->heads);

	if (options->cylinders && options->cylinders < cylinders)
		return ckd_fail(EINVAL, "%s: it holds %llu cylinders, more than %u; give more",
				image->name, (unsigned long long)cylinders, options->cylinders);
	return ckd_image_from_model(image, model, options->cylinders ?: cylinders);
}

void *ckd_image_state(struct ckd_image *image, size_t size)
{
	image->state = calloc(1, size);
	if (!image->state)
		ckd_fail(ENOMEM, "%s: out of memory", image->name);
	return image->state;
}

void ckd_image_warn(struct ckd_image *image, const char *format, ...)
{
	va_list arguments;

	if (*image->warning)
		return;
	va_start(arguments, format);
	vsnprintf(image->warning, sizeof(image->warning), format, arguments);
	va_end(arguments);
}
