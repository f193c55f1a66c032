// SPDX-License-Identifier: MIT OR GPL-2.0-only
/* Read the files that ckdctl put is given. */
#include <dirent.h>
#include <fcntl.h>
#include <limits.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/error.h"
#include "sources.h"

#define MAX_BYTES	(1UL << 30)	/* of all files together: they are blocked in memory */
#define PIECE		65536

static size_t bytes_read;

static int too_large(const char *name)
{
	return ckd_fail(EFBIG, "%s: one put takes at most 1 GiB", name);
}

static int read_all(int fd, const char *name, struct array *bytes)
{
	static u8 piece[PIECE];
	struct stat status;
	ssize_t got;

	if (fstat(fd, &status) == 0 && status.st_size > MAX_BYTES - bytes_read)
		return too_large(name);
	do {
		u8 *place;

		got = read(fd, piece, sizeof(piece));
		if (got < 0)
			return ckd_fail_errno(name);
		bytes_read += got;
		if (bytes_read > MAX_BYTES)
			return too_large(name);
		place = ckd_array_add(bytes, 1, got);
		if (!place)
			return -ENOMEM;
		memcpy(place, piece, got);
	} while (got);
	return 0;
}

int sources_add_file(struct array *sources, const char *name, const char *member)
{
	struct source *source = ckd_array_add(sources, sizeof(*source), 1);
	bool piped = strcmp(name, "-") == 0;
	struct array bytes = { };
	int fd, error;

	if (!source)
		return -ENOMEM;
	source->name = strdup(piped ? "standard input" : name);
	source->member = strdup(member ?: "");
	fd = !source->name || !source->member ? -1 :
	     piped ? dup(STDIN_FILENO) : open(name, O_RDONLY | O_CLOEXEC);
	if (fd < 0)
		return ckd_fail_errno(name);
	error = read_all(fd, source->name, &bytes);
	close(fd);
	source->bytes = bytes.items;
	source->size = bytes.count;
	return error;
}

static int is_visible(const struct dirent *entry)
{
	return entry->d_name[0] != '.';
}

static int by_member(const void *a, const void *b)
{
	return strcasecmp(((const struct source *)a)->member, ((const struct source *)b)->member);
}

static int add_entry(struct array *sources, const char *folder, char *name)
{
	char path[PATH_MAX];
	struct stat status;

	snprintf(path, sizeof(path), "%s/%s", folder, name);
	if (stat(path, &status) == 0 && !S_ISREG(status.st_mode))
		return ckd_fail(
			EINVAL,
			"%s: it is not a file, so it cannot be a member; nothing was written",
			path);
	*strchrnul(name, '.') = '\0';
	return sources_add_file(sources, path, name);
}

int sources_add_folder(struct array *sources, const char *folder)
{
	struct dirent **entries;
	int count = scandir(folder, &entries, is_visible, alphasort), error = 0;
	struct source *all;

	if (count < 0)
		return ckd_fail_errno(folder);
	for (int i = 0; i < count; i++) {
		error = error ?: add_entry(sources, folder, entries[i]->d_name);
		free(entries[i]);
	}
	free(entries);
	if (error || !count)
		return error;
	all = sources->items;
	qsort(all, sources->count, sizeof(*all), by_member);
	for (size_t i = 1; i < sources->count; i++)
		if (!by_member(&all[i - 1], &all[i]))
			return ckd_fail(EINVAL,
					"%s and %s would be one member; nothing was written",
					all[i - 1].name, all[i].name);
	return 0;
}

void sources_free(struct array *sources)
{
	struct source *all = sources->items;

	for (size_t i = 0; i < sources->count; i++) {
		free(all[i].name);
		free(all[i].member);
		free(all[i].bytes);
		free(all[i].blocks.items);
	}
	free(all);
}
