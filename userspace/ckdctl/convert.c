// SPDX-License-Identifier: MIT OR GPL-2.0-only
/* ckdctl convert: copy a volume into another format. */
#include "base/error.h"
#include "imaging.h"

static const char *format, *codec, *force, *type, *cylinders_text, *block_size;

/* Replacing one file of several would leave the others with a stranger. */
static int check_distinct(const struct ckd_image *image, const char *name)
{
	if (ckd_image_has_file(image, name))
		return ckd_fail(EINVAL,
				"%s: it is the volume that is being read; give another name", name);
	return 0;
}

static int check_hints(const struct ckd_image *image)
{
	if ((type || cylinders_text || block_size) && image->type != CKD_IMAGE_RAW &&
	    image->type != CKD_IMAGE_BLOCKS)
		return ckd_fail(EINVAL,
				"%s: a %s image has its own geometry; leave out --type, --cylinders and --block-size",
				image->name, ckd_image_format(image));
	return 0;
}

static enum exit_status convert(char **operands)
{
	struct ckd_write_options options = { .force = force };
	struct ckd_image_options hints = { };
	struct ckd_image *image = NULL;
	enum exit_status status;
	uint64_t cylinders = 0;

	if (cylinders_text &&
	    !parse_number("--cylinders", cylinders_text, 1, CKD_MAX_CYLINDERS, &cylinders))
		return EXIT_UNABLE;
	hints.cylinders = cylinders;
	status = conclude(choose_format(&options, format, codec) ?:
			  (type ? choose_model(type, &hints.model) : 0) ?:
			  (block_size ? choose_block_size(block_size, &hints.block_size) : 0) ?:
			  open_image(&image, operands[0], &hints) ?:
			  check_hints(image) ?:
			  check_distinct(image, operands[1]) ?:
			  ckd_image_write(image, operands[1], &options));
	if (status == EXIT_OK && options.damaged)
		warning("%s: damaged tracks were copied as they are, %u in all; see 'ckdctl check'",
			operands[0], options.damaged);
	if (status == EXIT_OK)
		warn_of_plain(operands[1], format);
	ckd_image_close(image);
	return status;
}

static const struct flag flags[] = {
	{ "format", "FORMAT", FORMAT_CHOICES "; the default is plain", &format },
	{ "compress", "METHOD", CODEC_CHOICES "; the default is zlib", &codec },
	{ "force", NULL, "replace TO if it exists", &force },
	SHADOW_FLAG,
	{ "type", "TYPE", "device type of raw tracks or a Linux block image", &type },
	{ "cylinders", "N", "make one of those up to this size", &cylinders_text },
	{ "block-size", "N", "FROM is a Linux block image without a label", &block_size },
	{ }
};

COMMAND(convert,
	.operands = "FROM TO",
	.min_operands = 2,
	.max_operands = 2,
	.summary = "Copy a volume into another format; '-' is standard input or output",
	.example = "ckdctl convert --format cckd work.ckd work.cckd",
	.flags = flags,
	.run = convert);
