// SPDX-License-Identifier: MIT OR GPL-2.0-only
/* Asynchronous submission: one io_uring command for each batch. */
#include <liburing.h>

#include "base/error.h"
#include "engine/env.h"
#include "libckd.h"

struct ckd_queue {
	struct io_uring ring;
	unsigned int depth;
	unsigned int in_flight;
};

static int failed(int err)
{
	return ckd_fail(-err, "io_uring: %s", strerror(-err));
}

/* Each batch that waits has a thread, and must leave one for the batch that it waits for. */
static void allow_threads(struct io_uring *ring, unsigned int more)
{
	unsigned int limits[2] = { };

	if (io_uring_register_iowq_max_workers(ring, limits) == 0)
		io_uring_register_iowq_max_workers(ring, (unsigned int[]){ limits[0] + more, 0 });
}

int ckd_queue_open(struct ckd_queue **result, unsigned int depth)
{
	struct ckd_queue *queue = calloc(1, sizeof(*queue));
	int err = queue ? io_uring_queue_init(depth, &queue->ring, 0) : -ENOMEM;

	if (err) {
		free(queue);
		return failed(err);
	}
	allow_threads(&queue->ring, depth);
	queue->depth = depth;
	*result = queue;
	return 0;
}

/* The kernel must be done with the caller's memory before this returns. */
void ckd_queue_close(struct ckd_queue *queue)
{
	struct io_uring_sync_cancel_reg all = {
		.flags = IORING_ASYNC_CANCEL_ANY | IORING_ASYNC_CANCEL_ALL,
		.timeout = { -1, -1 },
	};
	struct ckd_batch *batch;

	if (!queue)
		return;
	while (queue->in_flight) {
		io_uring_register_sync_cancel(&queue->ring, &all);
		ckd_queue_wait(queue, &batch, 100);
	}
	io_uring_queue_exit(&queue->ring);
	free(queue);
}

int ckd_queue_fd(const struct ckd_queue *queue)
{
	return queue->ring.ring_fd;
}

int ckd_queue_submit(struct ckd_queue *queue, struct ckd *ckd, struct ckd_batch *batch)
{
	struct ckd_run *runs = ckd_pointer(batch->runs);
	u64 address = (uintptr_t)batch;
	struct io_uring_sqe *entry;
	int fd = ckd_fd(ckd);

	if (fd < 0)
		return fd;
	if (batch->count > CKD_MAX_BATCH)
		return ckd_fail(E2BIG, "a batch holds at most %d programs", CKD_MAX_BATCH);
	entry = queue->in_flight < queue->depth ? io_uring_get_sqe(&queue->ring) : NULL;
	if (!entry)
		return ckd_fail(EAGAIN, "the queue is full; wait for a batch to finish");
	batch->size = sizeof(*batch);
	batch->done = 0;
	for (u32 i = 0; i < batch->count; i++)
		runs[i].size = sizeof(*runs);

	io_uring_prep_rw(IORING_OP_URING_CMD, entry, fd, NULL, 0, 0);
	entry->cmd_op = CKD_IOC_BATCH;
	entry->addr3 = address;		/* the first eight bytes of cmd */
	io_uring_sqe_set_data(entry, batch);
	queue->in_flight++;
	/* If the kernel cannot take it now, the entry stays, and goes with the next call. */
	io_uring_submit(&queue->ring);
	return 0;
}

int ckd_queue_cancel(struct ckd_queue *queue, struct ckd_batch *batch)
{
	struct io_uring_sync_cancel_reg one = { .addr = (uintptr_t)batch };
	int err = io_uring_register_sync_cancel(&queue->ring, &one);

	/* With no time to wait, ETIME says that it is stopping, and ENOENT that it has. */
	return err >= 0 || err == -ETIME || err == -ENOENT ? 0 : failed(err);
}

int ckd_queue_wait(struct ckd_queue *queue, struct ckd_batch **batch, int timeout_ms)
{
	struct __kernel_timespec limit = { timeout_ms / 1000, timeout_ms % 1000 * 1000000LL };
	struct io_uring_cqe *completion;
	int err;

	*batch = NULL;
	if (io_uring_sq_ready(&queue->ring))
		io_uring_submit(&queue->ring);
	do {
		err = io_uring_wait_cqe_timeout(&queue->ring, &completion,
						timeout_ms < 0 ? NULL : &limit);
	} while (err == -EINTR);
	if (err)
		return failed(err);
	*batch = io_uring_cqe_get_data(completion);
	err = completion->res;
	io_uring_cqe_seen(&queue->ring, completion);
	queue->in_flight--;
	return err ? failed(err) : 0;
}
