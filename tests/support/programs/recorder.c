// SPDX-License-Identifier: MIT OR GPL-2.0-only
/* Record, fail and replay the calls that change one file. */
#include <err.h>
#include <fcntl.h>
#include <sys/stat.h>
#include <sys/syscall.h>
#include <unistd.h>

#include "platform.h"
#include "support/recorder.h"

#define SECTOR		512
#define MAX_CALLS	20000

enum kind { WRITE, SYNC, TRUNCATE, ALLOCATE };

static struct call {
	enum kind kind;
	off_t position;
	size_t size;
	u8 *bytes;
} calls[MAX_CALLS];

static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
static unsigned int count, failing;
static struct stat watched;
static bool recording;
static u8 *original;
static int failure;

void recorder_start(const char *name, unsigned int number, int error)
{
	int fd = open(name, O_RDONLY);

	while (count)
		free(calls[--count].bytes);
	free(original);
	original = fstat(fd, &watched) ? NULL : malloc(watched.st_size);
	if (!original || read(fd, original, watched.st_size) != watched.st_size)
		err(2, "%s", name);
	close(fd);
	failing = number;
	failure = error;
	recording = true;
}

void recorder_stop(void)
{
	recording = false;
}

unsigned int recorder_calls(void)
{
	return READ_ONCE(count);
}

/* Returns false, with errno set, if the call is to fail. */
static bool note(int fd, enum kind kind, off_t position, const void *bytes, size_t size)
{
	struct stat status;
	bool fails;

	if (!recording || fstat(fd, &status) || status.st_ino != watched.st_ino ||
	    status.st_dev != watched.st_dev)
		return true;
	pthread_mutex_lock(&lock);
	if (count == MAX_CALLS)
		errx(2, "too many calls to record");
	calls[count++] = (struct call){
		kind, position, size, bytes ? memcpy(malloc(size), bytes, size) : NULL,
	};
	fails = failure == ENOSPC ? kind == ALLOCATE && count >= failing : count == failing;
	pthread_mutex_unlock(&lock);
	if (fails)
		errno = failure;
	return !fails;
}

ssize_t pwrite(int fd, const void *bytes, size_t size, off_t position)
{
	return note(fd, WRITE, position, bytes, size) ?
	       syscall(SYS_pwrite64, fd, bytes, size, position) : -1;
}

/* The replay shows what is stable, so no disk need be waited for. */
int fdatasync(int fd)
{
	return note(fd, SYNC, 0, NULL, 0) ? 0 : -1;
}

int ftruncate(int fd, off_t size)
{
	return note(fd, TRUNCATE, size, NULL, 0) ? (int)syscall(SYS_ftruncate, fd, size) : -1;
}

int fallocate(int fd, int mode, off_t position, off_t size)
{
	return note(fd, ALLOCATE, position, NULL, 0) ? 0 : -1;
}

static void replay_write(int fd, const struct call *call, struct dice *dice)
{
	for (size_t done = 0, size; done < call->size; done += size) {
		size = min_t(size_t, call->size - done, SECTOR - (call->position + done) % SECTOR);
		if ((!dice || one_in(dice, 2)) &&
		    pwrite(fd, call->bytes + done, size, call->position + done) != size)
			err(2, "replay");
	}
}

void recorder_replay(const char *name, unsigned int end, struct dice *dice)
{
	int fd = open(name, O_WRONLY | O_CREAT | O_TRUNC, 0600);
	unsigned int stable = end;

	while (stable && calls[stable - 1].kind != SYNC)
		stable--;
	if (write(fd, original, watched.st_size) != watched.st_size)
		err(2, "%s", name);
	for (unsigned int i = 0; i < end; i++) {
		struct dice *chance = i < stable ? NULL : dice;

		if (calls[i].kind == WRITE)
			replay_write(fd, &calls[i], chance);
		else if (calls[i].kind == TRUNCATE && (!chance || one_in(chance, 2)) &&
			 ftruncate(fd, calls[i].position))
			err(2, "%s", name);
	}
	close(fd);
}
