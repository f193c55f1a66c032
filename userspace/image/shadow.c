// SPDX-License-Identifier: MIT OR GPL-2.0-only
/* Find the shadow files of a compressed image, whose names no file records. */
#include <ctype.h>
#include <dirent.h>
#include <fcntl.h>
#include <limits.h>
#include <stdio.h>
#include <sys/stat.h>
#include <unistd.h>

#include "cckd-layout.h"
#include "name.h"
#include "shadow.h"

static bool is_shadow_of(DIR *folder, const char *name, const u8 *base_header)
{
	u8 header[CKD_HEADER_PART];
	struct stat status;
	bool found;
	int fd;

	if (fstatat(dirfd(folder), name, &status, 0) || !S_ISREG(status.st_mode))
		return false;
	fd = openat(dirfd(folder), name, O_RDONLY | O_CLOEXEC);
	if (fd < 0)
		return false;
	found = read(fd, header, sizeof(header)) == sizeof(header) && ckd_header_is(header, 'S') &&
		ckd_header_same_device(header, base_header);
	close(fd);
	return found;
}

/* After the base's own name comes a separator, or the one digit of the number. */
static bool is_named_after(const char *name, const char *base)
{
	size_t stem = strcspn(base, ".");
	const unsigned char *rest = (const unsigned char *)name + stem;

	return strncmp(name, base, stem) == 0 &&
	       (!isalnum(*rest) || (isdigit(*rest) && !isdigit(rest[1])));
}

/* A base without its shadows is an old volume that looks whole, so say so. */
static void look_in(struct ckd_image *image, const u8 *base_header, const char *path)
{
	struct cckd_stack *stack = image->state;
	DIR *folder = opendir(*path ? path : ".");
	struct dirent *entry;

	while (folder && (entry = readdir(folder))) {
		if (!is_named_after(entry->d_name, basename(image->name)) ||
		    !is_shadow_of(folder, entry->d_name, base_header))
			continue;
		stack->left_out = true;
		ckd_image_warn(image,
			       "%s: a shadow file is left out; to include it, name the volume as %s,sf=%s%s",
			       image->name, image->name, path, entry->d_name);
	}
	if (folder)
		closedir(folder);
}

/* In each folder at @way from the base's whose name says that it is for shadow files. */
static void look_below(struct ckd_image *image, const u8 *base_header, const char *way)
{
	int length = basename(image->name) - image->name;
	struct dirent *entry;
	char path[PATH_MAX];
	DIR *folder;

	snprintf(path, sizeof(path), "%.*s%s.", length, image->name, way);
	folder = opendir(path);
	while (folder && (entry = readdir(folder))) {
		snprintf(path, sizeof(path), "%.*s%s%s/", length, image->name, way, entry->d_name);
		if (strcasestr(entry->d_name, "shadow"))
			look_in(image, base_header, path);
	}
	if (folder)
		closedir(folder);
}

static void look_near(struct ckd_image *image, const u8 *base_header)
{
	char path[PATH_MAX];

	snprintf(path, sizeof(path), "%.*s", (int)(basename(image->name) - image->name),
		 image->name);
	look_in(image, base_header, path);
	look_below(image, base_header, "");
	look_below(image, base_header, "../");
}

const char *ckd_shadow_name(struct ckd_image *image, unsigned int number)
{
	struct cckd_stack *stack = image->state;

	stack->shadow_name[stack->number_at] = '0' + number;
	return stack->shadow_name;
}

int ckd_shadow_add(struct ckd_image *image, const u8 *base_header)
{
	const char *name = ckd_shadow_name(image, image->file_count);
	u8 header[CKD_HEADER_SIZE];
	int error = ckd_image_add_file(image, name, header);

	if (error)
		return error;
	if (!ckd_header_is(header, 'S'))
		return ckd_fail(EINVAL, "%s: it is not a shadow file; check the pattern", name);
	if (ckd_header_wide(header) != ckd_header_wide(base_header))
		return ckd_fail(EINVAL,
				"%s: 32-bit and 64-bit files are mixed; find the shadow file that belongs to %s",
				name, image->name);
	if (!ckd_header_same_device(header, base_header))
		return ckd_fail(EINVAL,
				"%s: it is of another device type than %s; check the pattern", name,
				image->name);
	return 0;
}

/*
 * Take up one way of numbering. Returns the highest number that exists, or -1 if
 * it has no place.
 */
static int count_by(struct ckd_image *image, const char *pattern, enum ckd_numbering rule)
{
	struct cckd_stack *stack = image->state;
	int count = 0;

	snprintf(stack->shadow_name, sizeof(stack->shadow_name), "%s", pattern);
	stack->number_at = ckd_number_place(stack->shadow_name, rule);
	if (!stack->number_at--)
		return -1;
	for (int number = 1; number <= CCKD_MAX_SHADOWS; number++)
		if (access(ckd_shadow_name(image, number), F_OK) == 0)
			count = number;
	return count;
}

/* The two emulators number a name with two dots differently. The files that exist decide. */
static int choose_numbering(struct ckd_image *image, const struct ckd_image_options *options)
{
	const char *pattern = options->shadow;
	size_t first_place = ckd_number_place(pattern, CKD_NUMBER_FIRST);
	int first = count_by(image, pattern, CKD_NUMBER_FIRST);
	int last = count_by(image, pattern, CKD_NUMBER_LAST);

	if (last < 0)
		return ckd_fail(EINVAL,
				"%s: the pattern '%s' has no place for a number; write it as vol_*.shadow",
				image->name, pattern);
	if (first < 0 || first_place == ckd_number_place(pattern, CKD_NUMBER_LAST))
		return last;
	if (first && last)
		return ckd_fail(EINVAL,
				"%s: '%s' names two series of files, one for Hercules 3 and one for Hyperion; move the stale one away",
				image->name, pattern);
	if (first || (!last && (options->numbering ? options->numbering == CKD_NUMBER_FIRST :
						     pattern[first_place - 1] == '*')))
		return count_by(image, pattern, CKD_NUMBER_FIRST);
	return last;
}

int ckd_shadows_open(struct ckd_image *image, const u8 *base_header,
		     const struct ckd_image_options *options)
{
	int count = options->shadow ? choose_numbering(image, options) : 0;

	if (!options->shadow)
		look_near(image, base_header);
	else if (!count && !options->may_be_new)
		ckd_image_warn(image,
			       "%s: there is no shadow file %s yet, so this is the base alone",
			       image->name, ckd_shadow_name(image, 1));
	for (int number = 1; number <= count; number++) {
		int error = ckd_shadow_add(image, base_header);

		if (error == -ENOENT)
			return ckd_fail(ENOENT, "%s: its shadow file %d is missing; supply %s",
					image->name, number, ckd_shadow_name(image, number));
		if (error)
			return error;
	}
	return min(count, 0);
}
