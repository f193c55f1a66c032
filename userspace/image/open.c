// SPDX-License-Identifier: MIT OR GPL-2.0-only
/* Tell a volume's format by its content, and hand it to that format's reader. */
#include "formats.h"
#include "name.h"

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
		result = ckd_linux_disk_open(image, options);
	return result == CKD_OTHER_FORMAT ? refuse(image, header) : result;
}

int ckd_image_open(struct ckd_image **image, const char *name,
		   const struct ckd_image_options *options)
{
	struct ckd_image_options given = options ? *options : (struct ckd_image_options){ };
	char base[PATH_MAX];
	int error;

	given.shadow = ckd_split_name(name, base) ?: given.shadow;
	*image = calloc(1, sizeof(**image));
	error = *image ? identify(*image, base, &given) :
			 ckd_fail(ENOMEM, "%s: out of memory", name);
	if (error) {
		ckd_image_close(*image);
		*image = NULL;
	}
	return error;
}
