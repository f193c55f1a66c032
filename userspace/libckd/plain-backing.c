// SPDX-License-Identifier: MIT OR GPL-2.0-only
/*
 * The engine's backing in user space, for a plain image.
 *
 * A plain image is reached through a mapping, which is its page cache. If the
 * file shrinks, has no room or cannot be read, the mapping raises SIGBUS. The
 * handler puts zeros in place of the page and marks the view as lost, so that
 * the command ends with a unit check. From then on pread() and pwrite() do the
 * work, and can say what is wrong.
 */
#include <fcntl.h>
#include <signal.h>
#include <sys/mman.h>
#include <unistd.h>

#include "local.h"

static _Thread_local struct ckd_local *entered __attribute__((tls_model("initial-exec")));
static struct sigaction their_action;
static size_t page_size;

static struct ckd_local *local_of(struct ckd_view *view)
{
	return container_of(view, struct ckd_local, view);
}

static void on_bus_error(int number, siginfo_t *info, void *context)
{
	struct ckd_local *local = entered;
	size_t offset = local ? (uintptr_t)info->si_addr - (uintptr_t)local->map : 0;

	if (local && local->map && offset < local->map_size &&
	    mmap(local->map + (offset & -page_size), page_size, PROT_READ | PROT_WRITE,
		 MAP_PRIVATE | MAP_ANONYMOUS | MAP_FIXED, -1, 0) != MAP_FAILED) {
		WRITE_ONCE(local->view.lost, true);
		WRITE_ONCE(local->map_damaged, true);
	} else if (their_action.sa_flags & SA_SIGINFO) {
		their_action.sa_sigaction(number, info, context);
	} else if (their_action.sa_handler != SIG_DFL && their_action.sa_handler != SIG_IGN) {
		their_action.sa_handler(number);
	} else {
		sigaction(number, &their_action, NULL);
		raise(number);
	}
}

static void catch_bus_errors(void)
{
	struct sigaction action = { .sa_sigaction = on_bus_error, .sa_flags = SA_SIGINFO };

	page_size = sysconf(_SC_PAGESIZE);
	sigaction(SIGBUS, &action, &their_action);
}

/* Without a mapping, each slot is read into a copy. */
void ckd_local_map(struct ckd_local *local, bool writable)
{
	static pthread_once_t once = PTHREAD_ONCE_INIT;

	pthread_once(&once, catch_bus_errors);
	local->map = mmap(NULL, local->map_size, PROT_READ | (writable ? PROT_WRITE : 0),
			  MAP_SHARED, local->fd, 0);
	if (local->map == MAP_FAILED)
		local->map = NULL;
}

void ckd_local_enter(struct ckd_local *local)
{
	entered = local;
}

void ckd_local_leave(void)
{
	entered = NULL;
}

static bool has_map(const struct ckd_local *local)
{
	return local->map && !READ_ONCE(local->map_damaged);
}

static int read_slot(struct ckd_local *local)
{
	const struct ckd_track *track = &local->subchannel.cu.track;
	u32 size = track->geometry->slot_size;
	ssize_t done = pread(local->fd, local->copy + track->skew, size, local->view.end - size);

	return done < 0 ? -errno : done < size ? -ENODATA : 0;
}

static int map_chunks(struct ckd_view *view, u32 first, u32 last)
{
	struct ckd_local *local = local_of(view);
	const u8 *bytes = has_map(local) ? local->map + view->base : local->copy;
	u32 chunks = DIV_ROUND_UP(view->end - view->base, CKD_CHUNK_SIZE);
	int err = has_map(local) ? 0 : read_slot(local);

	if (err)
		return err;
	for (size_t i = 0; i < chunks; i++)
		view->chunk[i] = bytes + i * CKD_CHUNK_SIZE;
	view->mapped = BIT(chunks) - 1;
	return 0;
}

static void unmap_chunks(struct ckd_view *view)
{
}

/* Each page is made writable first, so that a fault comes before any byte has changed. */
static bool write_mapped(struct ckd_local *local, u64 position, const u8 *bytes, u32 length)
{
	u64 next_page = ((position + length - 1) | (page_size - 1)) + 1;
	bool lost = READ_ONCE(local->view.lost);

	/* If the file now ends within the last page, only the page after it will fault. */
	if (!has_map(local) || next_page >= local->map_size)
		return false;
	(void)READ_ONCE(local->map[next_page]);
	for (u64 at = position; at < position + length && has_map(local);
	     at = (at | (page_size - 1)) + 1) {
		WRITE_ONCE(local->map[at], READ_ONCE(local->map[at]));
		__atomic_signal_fence(__ATOMIC_SEQ_CST);
	}
	if (has_map(local))
		memcpy(local->map + position, bytes, length);
	__atomic_signal_fence(__ATOMIC_SEQ_CST);
	WRITE_ONCE(local->view.lost, lost);	/* pwrite() will have the last word */
	return has_map(local);
}

static int write_bytes(struct ckd_view *view, u64 position, const u8 *bytes, u32 length)
{
	int fd = local_of(view)->fd;

	if (write_mapped(local_of(view), position, bytes, length))
		return 0;
	/* A write would make a file that has shrunk grow again, with holes for tracks. */
	if (lseek(fd, 0, SEEK_END) < (off_t)view->end)
		return -ENODATA;
	while (length) {
		ssize_t done = pwrite(fd, bytes, length, position);

		if (done < 0 && errno == EINTR)
			continue;
		if (done <= 0)
			return done ? -errno : -EIO;
		bytes += done;
		position += done;
		length -= done;
	}
	return 0;
}

static int flush(struct ckd_view *view, u64 position, u32 length)
{
	return fdatasync(local_of(view)->fd) ? -errno : 0;
}

static void read_ahead(struct ckd_view *view, u64 position, u32 length)
{
	posix_fadvise(local_of(view)->fd, position, length, POSIX_FADV_WILLNEED);
}

/* Here a late write-back error shows at the next flush. */
static int check(struct ckd_view *view)
{
	return 0;
}

const struct ckd_backing_ops ckd_plain_backing = {
	.map = map_chunks,
	.unmap = unmap_chunks,
	.write = write_bytes,
	.flush = flush,
	.read_ahead = read_ahead,
	.check = check,
};

static int fake_flush(struct ckd_view *view, u64 position, u32 length)
{
	return 0;
}

static int fake_write(struct ckd_view *view, u64 position, const u8 *bytes, u32 length)
{
	return 0;
}

const struct ckd_backing_ops ckd_fake_backing = {
	.map = map_chunks,
	.unmap = unmap_chunks,
	.write = fake_write,
	.flush = fake_flush,
	.read_ahead = read_ahead,
	.check = check,
};
