// SPDX-License-Identifier: MIT OR GPL-2.0-only
/* Tell a volume's format by its content, and hand it to that format's reader. */
#include <stdarg.h>
#include <stdio.h>
#include <unistd.h>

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

static int from_model(struct ckd_image *image, const struct ckd_model *model, u64 cylinders)
{
	const char *fault = ckd_geometry_init(&image->geometry, model->type, model->track->heads,
					      ckd_usual_slot_size(model), cylinders);

	return fault ? ckd_fail(EINVAL, "%s: %s; give another type or size", image->name, fault) :
		       0;
}

int ckd_image_from_tracks(struct ckd_image *image, const struct ckd_model *model, u64 tracks,
			  const struct ckd_image_options *options)
{
	u64 cylinders = DIV_ROUND_UP(tracks, model->track->heads);

	if (options->cylinders && options->cylinders < cylinders)
		return ckd_fail(EINVAL, "%s: it holds %llu cylinders, more than %u; give more",
				image->name, (unsigned long long)cylinders, options->cylinders);
	return from_model(image, model, options->cylinders ?: cylinders);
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

/* What to do about a file that is not a volume. */
static int refuse(const struct ckd_image *image, const u8 *header)
{
	static const struct {
		const char *magic, *words;
	} known[] = {
		{ "FBA_", "it is an FBA volume, not a CKD one; use it with Hercules" },
		{ "\x1f\x8b", "it is packed with gzip; unpack it first" },
		{ "BZh", "it is packed with bzip2; unpack it first" },
		{ "\3757zXZ", "it is packed with xz; unpack it first" },
		{ "PK\x03\x04", "it is a zip archive; unpack it first" },
	};
	const char *words = "it is not a CKD image; 'ckdctl create' makes one";

	for (size_t i = 0; i < ARRAY_SIZE(known); i++)
		if (memcmp(header, known[i].magic, strlen(known[i].magic)) == 0)
			words = known[i].words;
	return ckd_fail(EINVAL, "%s: %s", image->name, words);
}

static int identify(struct ckd_image *image, const char *name,
		    const struct ckd_image_options *options)
{
	u8 header[CKD_HEADER_SIZE];
	int result = ckd_image_add_file(image, name, header);

	if (result)
		return result;
	image->name = image->files[0].name;
	if (ckd_header_is(header, 'S'))
		return ckd_fail(EINVAL, "%s: it is a shadow file; name the volume as BASE,sf=%s",
				image->name, image->name);
	if (ckd_header_is(header, 'C'))
		return ckd_cckd_open(image, header, options);
	if (options->shadow)
		return ckd_fail(EINVAL, "%s: only a compressed image has shadow files; name none",
				image->name);
	if (ckd_header_is(header, 'P'))
		return ckd_plain_open(image, header, options);
	result = options->block_size ? CKD_OTHER_FORMAT : ckd_raw_open(image, options);
	if (result == CKD_OTHER_FORMAT)
		result = ckd_blocks_open(image, options);
	return result == CKD_OTHER_FORMAT ? refuse(image, header) : result;
}

int ckd_image_open(struct ckd_image **image, const char *name,
		   const struct ckd_image_options *options)
{
	struct ckd_image_options given = options ? *options : (struct ckd_image_options){ };
	const char *pattern = access(name, F_OK) ? strstr(name, ",sf=") : NULL;
	char *base = pattern ? strndup(name, pattern - name) : strdup(name);
	int error;

	if (pattern)
		given.shadow = pattern + strlen(",sf=");
	*image = calloc(1, sizeof(**image));
	error = *image && base ? identify(*image, base, &given) :
				 ckd_fail(ENOMEM, "%s: out of memory", name);
	free(base);
	if (error) {
		ckd_image_close(*image);
		*image = NULL;
	}
	return error;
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

static int read_blank(struct ckd_image *image, u32 track, u8 *slot)
{
	ckd_slot_start(&image->geometry, track, slot);
	return 0;
}

int ckd_image_blank(struct ckd_image *image, const char *name, const struct ckd_model *model,
		    u32 cylinders)
{
	*image = (struct ckd_image){ .name = name, .format = "blank", .read_track = read_blank };
	return from_model(image, model, cylinders ?: model->cylinders);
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
