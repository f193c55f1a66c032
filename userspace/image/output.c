// SPDX-License-Identifier: MIT OR GPL-2.0-only
/* A file that appears whole or not at all. */
#include <fcntl.h>
#include <stdio.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/error.h"
#include "output.h"

#define DRAFT_TRIES	100

static int name_taken(const char *name)
{
	return ckd_fail(EEXIST, "%s: it exists; give another name, or --force to replace it", name);
}

static int open_folder(const char *path, int flags)
{
	char *folder = strndup(path, basename(path) - path);
	int fd = folder ? open(*folder ? folder : ".", flags | O_CLOEXEC, 0666) : -1;

	free(folder);
	return fd;
}

static int link_nameless(int fd, const char *path)
{
	char self[32];

	snprintf(self, sizeof(self), "/proc/self/fd/%d", fd);
	return linkat(AT_FDCWD, self, AT_FDCWD, path, AT_SYMLINK_FOLLOW);
}

/* Create the file, or link the nameless one, under a hidden name beside its own. */
static int name_draft(struct ckd_output *output)
{
	int folder_length = basename(output->path) - output->path;
	struct ckd_image_file *file = &output->file;

	for (int try = 0; try < DRAFT_TRIES; try++) {
		char *draft;
		int result;

		if (asprintf(&draft, "%.*s.ckd-%d-%d", folder_length, output->path, getpid(), try) <
		    0)
			break;
		result = file->fd >= 0 ? link_nameless(file->fd, draft) :
			 (file->fd = open(draft, O_RDWR | O_CREAT | O_EXCL | O_CLOEXEC, 0666));
		if (result >= 0) {
			output->draft = draft;
			return 0;
		}
		free(draft);
		if (errno != EEXIST)
			break;
	}
	return ckd_fail_errno(file->name);
}

/* Without a name, the file leaves nothing behind even if the process is killed. */
static int open_draft(struct ckd_output *output)
{
	if (access("/proc/self/fd", F_OK) == 0)
		output->file.fd = open_folder(output->path, O_TMPFILE | O_RDWR);
	return output->file.fd >= 0 ? 0 : name_draft(output);
}

static int open_replacement(struct ckd_output *output, const struct stat *old)
{
	const char *name = output->file.name;
	int error;

	output->path = realpath(name, NULL);
	if (!output->path)
		return ckd_fail_errno(name);
	output->old = open(output->path, O_RDWR | O_CLOEXEC);
	if (output->old < 0)
		return ckd_fail_errno(name);
	error = ckd_io_lock(output->old, name) ?: open_draft(output);
	if (error)
		return error;
	/* Only root may hand a file over, and some file systems know no owners. */
	if ((fchown(output->file.fd, old->st_uid, old->st_gid) && errno == EIO) ||
	    (fchmod(output->file.fd, old->st_mode & 0777) && errno == EIO))
		return ckd_fail_errno(name);
	return 0;
}

/* Standard output if @path is NULL. */
static int open_stream(struct ckd_output *output, const char *path, int flags)
{
	struct ckd_image_file *file = &output->file;

	output->stream = true;
	file->fd = path ? open(path, O_WRONLY | O_CLOEXEC | O_NOCTTY | flags) :
			  fcntl(STDOUT_FILENO, F_DUPFD_CLOEXEC, 0);
	if (file->fd < 0)
		return ckd_fail_errno(file->name);
	if (isatty(file->fd))
		return ckd_fail(EINVAL, "%s: it is a terminal; name a file or use a pipe",
				file->name);
	return 0;
}

static int open_device(struct ckd_output *output, const struct stat *status, bool force)
{
	struct ckd_image_file *file = &output->file;
	int error = open_stream(output, file->name, S_ISBLK(status->st_mode) ? O_EXCL : 0);
	off_t size;

	if (error)
		return error;
	size = lseek(file->fd, 0, SEEK_END);
	if (size <= 0)
		return 0;
	if (!force)
		return ckd_fail(EEXIST, "%s: it is a device; give --force to overwrite it",
				file->name);
	file->size = size;
	if (lseek(file->fd, 0, SEEK_SET))
		return ckd_fail_errno(file->name);
	return ckd_io_lock(file->fd, file->name);
}

int ckd_output_open(struct ckd_output *output, const char *name, bool force)
{
	bool standard = strcmp(name, "-") == 0 || strcmp(name, "/dev/stdout") == 0;
	struct stat status;

	*output = (struct ckd_output){ .file.fd = -1, .old = -1 };
	output->file.name = strdup(standard ? "standard output" : name);
	if (!output->file.name)
		return ckd_fail_errno(name);
	if (standard)
		return open_stream(output, NULL, 0);
	if (stat(name, &status)) {
		if (errno == ENOENT && *basename(name))
			output->path = strdup(name);
		return output->path ? open_draft(output) : ckd_fail_errno(name);
	}
	if (S_ISDIR(status.st_mode))
		return ckd_fail(EISDIR, "%s: it is a folder; name a file", name);
	if (!S_ISREG(status.st_mode))
		return open_device(output, &status, force);
	return force ? open_replacement(output, &status) : name_taken(name);
}

/* Fails if someone else has taken the name in the meantime. */
static int claim_name(struct ckd_output *output)
{
	int result;

	if (!output->draft) {
		result = link_nameless(output->file.fd, output->path);
	} else {
		result = renameat2(AT_FDCWD, output->draft, AT_FDCWD, output->path,
				   RENAME_NOREPLACE);
		if (result && errno == EINVAL)
			result = link(output->draft, output->path);
	}
	if (!result)
		return 0;
	return errno == EEXIST ? name_taken(output->path) : ckd_fail_errno(output->path);
}

static int take_name(struct ckd_output *output)
{
	int error = output->draft ? 0 : name_draft(output);

	if (!error && rename(output->draft, output->path))
		return ckd_fail_errno(output->path);
	return error;
}

/* Pipes, and folders on some file systems, have nothing to flush. */
static int flush(int fd, const char *name)
{
	return fsync(fd) && errno != EINVAL && errno != EROFS ? ckd_fail_errno(name) : 0;
}

int ckd_output_sync_folder(const char *path)
{
	int folder = open_folder(path, O_RDONLY | O_DIRECTORY);
	int error = folder < 0 ? 0 : flush(folder, path);

	if (folder >= 0)
		close(folder);
	return error;
}

int ckd_output_commit(struct ckd_output *output)
{
	int error = flush(output->file.fd, output->file.name);

	if (error || !output->path)
		return error;
	error = output->old >= 0 ? take_name(output) : claim_name(output);
	return error ?: ckd_output_sync_folder(output->path);
}

void ckd_output_close(struct ckd_output *output)
{
	if (output->draft)
		unlink(output->draft);
	if (output->old >= 0)
		close(output->old);
	ckd_io_close(&output->file);
	free(output->draft);
	free(output->path);
}
