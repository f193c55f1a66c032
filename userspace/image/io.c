// SPDX-License-Identifier: MIT OR GPL-2.0-only
/* Whole reads and writes, holes, locks and temporary files. */
#include <fcntl.h>
#include <stdio.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/error.h"
#include "io.h"
#include "slot.h"

#define HOLE_SIZE	4096

int ckd_io_read(const struct ckd_image_file *file, void *bytes, u32 size, u64 position)
{
	u32 done = 0;

	while (done < size && position < file->size) {
		ssize_t count = pread(file->fd, (u8 *)bytes + done, size - done, position + done);

		if (count < 0 && errno != EINTR)
			return ckd_fail_errno(file->name);
		if (!count)
			break;
		done += max(count, 0);
	}
	memset((u8 *)bytes + done, 0, size - done);
	return done;
}

int ckd_io_write(const struct ckd_image_file *file, const void *bytes, size_t size, u64 position)
{
	for (size_t done = 0; done < size;) {
		const u8 *rest = (const u8 *)bytes + done;
		ssize_t count = position == CKD_IO_NEXT ? write(file->fd, rest, size - done) :
				pwrite(file->fd, rest, size - done, position + done);

		if (!count)
			errno = ENOSPC;
		if (count <= 0 && errno != EINTR)
			return ckd_fail_errno(file->name);
		done += max(count, 0);
	}
	return 0;
}

int ckd_io_fill(const struct ckd_image_file *file, const void *bytes, size_t size, u64 position)
{
	const u8 *from = bytes;
	size_t run = 0, next;

	for (size_t page = 0; page < size; page = next) {
		int error;

		next = min(size, page + HOLE_SIZE - (position + page) % HOLE_SIZE);
		if (!ckd_all_zero(from + page, next - page))
			continue;
		error = ckd_io_write(file, from + run, page - run, position + run);
		if (error)
			return error;
		run = next;
	}
	return ckd_io_write(file, from + run, size - run, position + run);
}

int ckd_io_temporary(struct ckd_image_file *file)
{
	const char *folder = secure_getenv("TMPDIR");
	int error;

	if (!folder || !*folder)
		folder = "/var/tmp";
	*file = (struct ckd_image_file){ .mode = S_IFREG };
	if (asprintf(&file->name, "%s/ckd-XXXXXX", folder) < 0)
		return ckd_fail(ENOMEM, "%s: out of memory", folder);
	file->fd = mkostemp(file->name, O_CLOEXEC);
	if (file->fd >= 0) {
		unlink(file->name);
		return 0;
	}
	error = errno;
	ckd_io_close(file);
	return ckd_fail(error, "%s: %s; set TMPDIR to a folder with room for the volume", folder,
			strerror(error));
}

/* Replace a pipe with a sparse copy of all that comes through it. */
static int spool(struct ckd_image_file *stream)
{
	struct ckd_image_file copy;
	u8 bytes[CKD_RAW_TRACK_SIZE];
	int error = ckd_io_temporary(&copy);

	while (!error) {
		ssize_t count = read(stream->fd, bytes, sizeof(bytes));

		if (count < 0) {
			error = errno == EINTR ? 0 : ckd_fail_errno(stream->name);
			continue;
		}
		if (!count)
			break;
		error = ckd_io_fill(&copy, bytes, count, stream->size);
		stream->size += count;
	}
	if (!error &&
	    (ftruncate(copy.fd, stream->size) || dup3(copy.fd, stream->fd, O_CLOEXEC) < 0))
		error = ckd_fail_errno(copy.name);
	ckd_io_close(&copy);
	return error;
}

static int measure(struct ckd_image_file *file)
{
	struct stat status;
	off_t size;

	if (fstat(file->fd, &status))
		return ckd_fail_errno(file->name);
	file->mode = status.st_mode;
	if (S_ISDIR(status.st_mode))
		return ckd_fail(EISDIR, "%s: it is a folder; name an image", file->name);
	if (S_ISFIFO(status.st_mode) || S_ISSOCK(status.st_mode))
		return spool(file);
	size = lseek(file->fd, 0, SEEK_END);
	if (size < 0)
		return ckd_fail(EINVAL, "%s: it is not a volume; name an image or /dev/ckdN",
				file->name);
	file->size = size;
	return 0;
}

int ckd_io_open(struct ckd_image_file *file, const char *name)
{
	bool input = strcmp(name, "-") == 0;
	int error;

	*file = (struct ckd_image_file){ .name = strdup(input ? "standard input" : name) };
	if (!file->name)
		return ckd_fail(ENOMEM, "%s: out of memory", name);
	file->fd = input ? fcntl(STDIN_FILENO, F_DUPFD_CLOEXEC, 0) :
			   open(name, O_RDONLY | O_CLOEXEC | O_NOCTTY);
	error = file->fd < 0 ? ckd_fail_errno(name) : measure(file);
	if (error)
		ckd_io_close(file);
	return error;
}

void ckd_io_close(struct ckd_image_file *file)
{
	if (file->name && file->fd >= 0)
		close(file->fd);
	free(file->name);
	file->name = NULL;
}

int ckd_io_lock(int fd, const char *name)
{
	if (flock(fd, LOCK_EX | LOCK_NB) == 0)
		return 0;
	if (errno != EWOULDBLOCK)
		return ckd_fail_errno(name);
	return ckd_fail(EBUSY, "%s: it is attached or in use; detach it first, see 'ckdctl list'",
			name);
}

/* Not every file system has locks. */
int ckd_io_share(const struct ckd_image_file *file)
{
	if (flock(file->fd, LOCK_SH | LOCK_NB) == 0 || errno != EWOULDBLOCK)
		return 0;
	return ckd_fail(EBUSY, "%s: another program is writing it; stop that, see 'ckdctl list'",
			file->name);
}

bool ckd_io_is(const struct ckd_image_file *file, const char *name)
{
	struct stat opened, named;

	return !fstat(file->fd, &opened) && !stat(name, &named) && opened.st_dev == named.st_dev &&
	       opened.st_ino == named.st_ino;
}

static int check_same(const struct ckd_image_file *file)
{
	if (!ckd_io_is(file, file->name))
		return ckd_fail(ESTALE,
				"%s: it is not the file that was read; name a file, and try again",
				file->name);
	return 0;
}

int ckd_io_refresh(struct ckd_image_file *file)
{
	return check_same(file) ?: measure(file);
}

int ckd_io_take(struct ckd_image_file *file)
{
	return ckd_io_lock(file->fd, file->name) ?: ckd_io_refresh(file);
}

static int reopen(struct ckd_image_file *file, int flags)
{
	int fd = open(file->name, flags | O_CLOEXEC);
	int error = fd < 0 ? ckd_fail_errno(file->name) : check_same(file);

	if (fd >= 0)
		close(error ? fd : file->fd);
	if (!error)
		file->fd = fd;
	return error;
}

int ckd_io_edit(struct ckd_image_file *file)
{
	return reopen(file, O_RDWR | (S_ISBLK(file->mode) ? O_EXCL : 0)) ?: ckd_io_take(file);
}

void ckd_io_retire(struct ckd_image_file *file)
{
	reopen(file, O_RDONLY);
	ckd_io_share(file);
}
