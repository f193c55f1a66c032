// SPDX-License-Identifier: MIT OR GPL-2.0-only
/* Read and change a plain image: one file, a device, or the parts of a split volume. */
#include <limits.h>
#include <stdio.h>
#include <sys/stat.h>
#include <unistd.h>

#include "formats.h"

static const char part_marks[CKD_IMAGE_MAX_FILES + 1] = "123456789ABCDEFGHIJKLMNOPQR";

struct parts {
	u32 first_track[CKD_IMAGE_MAX_FILES];
};

static const struct ckd_image_file *locate(const struct ckd_image *image, u32 track, u64 *position)
{
	const struct parts *parts = image->state;
	unsigned int part = image->file_count - 1;

	while (track < parts->first_track[part])
		part--;
	*position = ckd_slot_position(&image->geometry, track - parts->first_track[part]);
	return &image->files[part];
}

static int read_plain(struct ckd_image *image, u32 track, u8 *slot)
{
	u64 position;
	const struct ckd_image_file *file = locate(image, track, &position);
	int size = ckd_io_read(file, slot, image->geometry.slot_size, position);

	if (size >= 0 && size < image->geometry.slot_size)
		return ckd_image_damaged(image, track, "the file ends %s this track",
					 size ? "within" : "before");
	return min(size, 0);
}

int ckd_image_edit(struct ckd_image *image)
{
	int error = 0;

	if (image->read_track != read_plain)
		return ckd_fail(EINVAL,
				"%s: a %s image cannot be changed in place; convert it to a plain one",
				image->name, image->format);
	for (unsigned int i = 0; !error && i < image->file_count; i++)
		error = ckd_io_edit(&image->files[i]);
	return error;
}

int ckd_image_write_part(struct ckd_image *image, u32 track, u32 offset, const u8 *bytes,
			 u32 length)
{
	u64 position;
	const struct ckd_image_file *file = locate(image, track, &position);

	return ckd_io_write(file, bytes, length, position + offset);
}

int ckd_image_write_track(struct ckd_image *image, u32 track, const u8 *slot)
{
	return ckd_image_write_part(image, track, 0, slot, image->geometry.slot_size);
}

int ckd_image_flush(struct ckd_image *image)
{
	for (unsigned int i = 0; i < image->file_count; i++)
		if (fsync(image->files[i].fd))
			return ckd_fail_errno(image->files[i].name);
	return 0;
}

/* zPDT has 3 or 4 in place of the part number, and then two counts of cylinders. */
static bool is_zpdt(const u8 *header)
{
	return (header[CKD_HEADER_PART] == 3 || header[CKD_HEADER_PART] == 4) &&
	       get_unaligned_le32(header + 18) && get_unaligned_le32(header + 22) &&
	       get_unaligned_le32(header + 18) <= CKD_MAX_CYLINDERS;
}

/* The cylinders in the newest file, whose header gave the geometry its slot size. */
static int count_cylinders(struct ckd_image *image, bool tolerant, u64 *cylinders)
{
	const struct ckd_image_file *file = &image->files[image->file_count - 1];
	u64 cylinder_size = (u64)image->geometry.heads * image->geometry.slot_size;
	u64 size = file->size - min_t(u64, file->size, CKD_HEADER_SIZE);

	*cylinders = size / cylinder_size;
	if (*cylinders && (size % cylinder_size == 0 || S_ISBLK(file->mode)))
		return 0;
	if (!tolerant)
		return ckd_fail(EBADMSG,
				"%s: it is truncated: it ends within a cylinder; get a whole copy, or see 'ckdctl check'",
				file->name);
	++*cylinders;
	return 0;
}

/* The mark stands before the first dot of the file's name, or else last. */
static bool name_next_part(const struct ckd_image *image, char name[PATH_MAX])
{
	char *base, *dot;

	snprintf(name, PATH_MAX, "%s", image->name);
	base = basename(name);
	dot = strchrnul(base, '.');
	if (dot == base || image->file_count == CKD_IMAGE_MAX_FILES)
		return false;
	dot[-1] = part_marks[image->file_count];
	return true;
}

static int open_next_part(struct ckd_image *image, const u8 *first_header, u8 *header)
{
	unsigned int part = image->file_count;
	char name[PATH_MAX];
	int error;

	if (!name_next_part(image, name))
		return ckd_fail(EINVAL, "%s: its part %u can have no name; check the first part",
				image->name, part + 1);
	error = ckd_image_add_file(image, name, header);
	if (error == -ENOENT)
		return ckd_fail(ENOENT, "%s: part %u of this split volume is missing; supply %s",
				image->name, part + 1, name);
	if (error)
		return error;
	if (ckd_header_is(header, 'P') && ckd_header_wide(header) != ckd_header_wide(first_header))
		return ckd_fail(EINVAL,
				"%s: 32-bit and 64-bit files are mixed; find the part that belongs to %s",
				name, image->name);
	if (!ckd_header_is(header, 'P') || !ckd_header_same_device(header, first_header) ||
	    header[CKD_HEADER_PART] != part + 1)
		return ckd_fail(EINVAL, "%s: it is not part %u of %s; find the right file", name,
				part + 1, image->name);
	return 0;
}

/* Add the other parts' cylinders to those of the first. */
static int open_parts(struct ckd_image *image, const u8 *first_header, bool tolerant, u64 *total)
{
	u32 last = get_unaligned_le16(first_header + CKD_HEADER_LAST_CYLINDER);
	struct parts *parts = image->state;
	char next[PATH_MAX];

	/*
	 * Hercules takes a first part that names its number of cylinders, in place of the last
	 * one, for a whole volume. Beside a second part, it is one that has lost a cylinder.
	 */
	if (last == *total && (!name_next_part(image, next) || access(next, F_OK)))
		return 0;
	while (last) {
		u8 header[CKD_HEADER_SIZE];
		u64 cylinders;
		int error;

		if (last + 1 != *total)
			return ckd_fail(EBADMSG,
					"%s: its size is not what its header says; get a whole copy",
					image->files[image->file_count - 1].name);
		error = open_next_part(image, first_header, header) ?:
			count_cylinders(image, tolerant, &cylinders);
		if (error)
			return error;
		parts->first_track[image->file_count - 1] = *total * image->geometry.heads;
		*total += cylinders;
		last = get_unaligned_le16(header + CKD_HEADER_LAST_CYLINDER);
	}
	return 0;
}

int ckd_plain_open(struct ckd_image *image, const u8 *header,
		   const struct ckd_image_options *options)
{
	bool zpdt = is_zpdt(header);
	unsigned int part = zpdt ? 0 : header[CKD_HEADER_PART];
	u64 cylinders;
	int error;

	if (part > 1)
		return ckd_fail(EINVAL, "%s: it is part %u of a split volume; name the first part",
				image->name, part);
	if (!ckd_image_state(image, sizeof(struct parts)))
		return -ENOMEM;
	image->type = CKD_IMAGE_PLAIN;
	image->format = "plain";
	image->read_track = read_plain;
	error = ckd_image_from_header(image, header, 1) ?:
		count_cylinders(image, options->tolerant, &cylinders);
	if (!error &&
	    (part ||
	     (!zpdt && get_unaligned_le16(header + CKD_HEADER_LAST_CYLINDER) + 1U == cylinders)))
		error = open_parts(image, header, options->tolerant, &cylinders);
	error = error ?: ckd_image_from_header(image, header, cylinders);
	image->format = part || image->file_count > 1 ? "split" : "plain";
	if (zpdt)
		memset(image->serial, 0, sizeof(image->serial));
	return error;
}
