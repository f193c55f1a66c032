// SPDX-License-Identifier: MIT OR GPL-2.0-only
/* An open volume, whatever its format. */
#include <stdarg.h>
#include <stdio.h>

#include "base/error.h"
#include "image.h"
#include "slot.h"

int ckd_image_damaged(const struct ckd_image *image, u32 track, const char *format, ...)
{
	char cause[512];
	va_list arguments;

	va_start(arguments, format);
	vsnprintf(cause, sizeof(cause), format, arguments);
	va_end(arguments);
	return ckd_fail(EBADMSG, "%s: track %u (cylinder %u, head %u): %s", image->name, track,
			track / image->geometry.heads, track % image->geometry.heads, cause);
}

void ckd_image_close(struct ckd_image *image)
{
	if (!image)
		return;
	for (unsigned int i = 0; i < image->file_count; i++)
		ckd_io_close(&image->files[i]);
	free(image->state);
	free(image);
}

int ckd_image_read_track(struct ckd_image *image, u32 track, u8 *slot)
{
	if (track >= image->geometry.tracks)
		return ckd_fail(ERANGE, "%s: there is no track %u; the last is %u", image->name,
				track, image->geometry.tracks - 1);
	return image->read_track(image, track, slot);
}

bool ckd_image_has_file(const struct ckd_image *image, const char *name)
{
	for (unsigned int i = 0; i < image->file_count; i++)
		if (ckd_io_is(&image->files[i], name))
			return true;
	return false;
}

const char *ckd_image_format(const struct ckd_image *image)
{
	return image->format;
}

const char *ckd_image_warning(const struct ckd_image *image)
{
	return *image->warning ? image->warning : NULL;
}

int ckd_image_from_model(struct ckd_image *image, const struct ckd_model *model, u64 cylinders)
{
	const char *fault = ckd_geometry_init(&image->geometry, model->type, model->track->heads,
					      ckd_usual_slot_size(model), cylinders);

	return fault ? ckd_fail(EINVAL, "%s: %s; give another type or size", image->name, fault) :
		       0;
}

static int read_blank(struct ckd_image *image, u32 track, u8 *slot)
{
	ckd_slot_start(&image->geometry, track, slot);
	return 0;
}

int ckd_image_blank(struct ckd_image *image, const char *name, const struct ckd_model *model,
		    u32 cylinders)
{
	*image = (struct ckd_image){ .name = name, .format = "blank", .read_track = read_blank };
	return ckd_image_from_model(image, model, cylinders ?: model->cylinders);
}

const struct ckd_model *ckd_image_model(const char *name)
{
	for (const struct ckd_model *model = ckd_models; model->name; model++)
		if (strcasecmp(name, model->name) == 0 ||
		    (model->alias && strcasecmp(name, model->alias) == 0) ||
		    (strlen(name) == 4 && strncmp(name, model->name, 4) == 0))
			return model;
	return NULL;
}
