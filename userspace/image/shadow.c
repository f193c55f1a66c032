// SPDX-License-Identifier: MIT OR GPL-2.0-only
/* Find the shadow files of a compressed image, whose names no file records. */
#include <dirent.h>
#include <fcntl.h>
#include <limits.h>
#include <stdio.h>
#include <sys/stat.h>
#include <unistd.h>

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

/* A base without its shadows is an old volume that looks whole, so say so. */
static void look_near(struct ckd_image *image, const u8 *base_header, const char *below)
{
	const char *base = basename(image->name);
	size_t stem = strcspn(base, ".");
	char path[PATH_MAX];
	struct dirent *entry;
	DIR *folder;

	snprintf(path, sizeof(path), "%.*s%s", (int)(base - image->name), image->name, below);
	folder = opendir(*path ? path : ".");
	if (!folder)
		return;
	while ((entry = readdir(folder)))
		if (strncmp(entry->d_name, base, stem) == 0 &&
		    is_shadow_of(folder, entry->d_name, base_header))
			ckd_image_warn(image,
				       "%s: a shadow file is left out; to include it, name the volume as %s,sf=%s%s",
				       image->name, image->name, path, entry->d_name);
	closedir(folder);
}

static int add_shadow(struct ckd_image *image, const u8 *base_header, const char *name)
{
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

/* The number stands before the last dot of the file's name, or else last. */
int ckd_shadows_open(struct ckd_image *image, const u8 *base_header, const char *pattern)
{
	char name[PATH_MAX], *base, *dot;
	int count = 1;

	if (!pattern) {
		look_near(image, base_header, "");
		look_near(image, base_header, "shadow/");
		look_near(image, base_header, "../shadow/");
		return 0;
	}
	snprintf(name, sizeof(name), "%s", pattern);
	base = basename(name);
	dot = strrchr(base, '.') ?: strchr(base, '\0');
	if (dot == base)
		return ckd_fail(EINVAL,
				"%s: the pattern '%s' has no place for a number; write it as vol_*.shadow",
				image->name, pattern);

	for (int number = 1; number <= CCKD_MAX_SHADOWS; number++) {
		dot[-1] = '0' + number;
		if (access(name, F_OK) == 0)
			count = number;
	}
	for (int number = 1; number <= count; number++) {
		int error;

		dot[-1] = '0' + number;
		error = add_shadow(image, base_header, name);
		if (error == -ENOENT)
			return ckd_fail(ENOENT, "%s: its shadow file %d is missing; supply %s",
					image->name, number, name);
		if (error)
			return error;
	}
	return 0;
}
