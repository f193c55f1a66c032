// SPDX-License-Identifier: MIT OR GPL-2.0-only
/*
 * Serve the requests of /dev/ckdbN, in a worker that is one more path to the
 * volume. They cannot be served where they are submitted: that may be inside
 * another file system, or inside memory reclaim.
 */
#include <linux/highmem.h>
#include <linux/sched/mm.h>

#include "engine/volume/reservation.h"
#include "worker.h"

#define RESERVED_PATIENCE	12	/* times the hold limit */

/* The pages of a request, as spans. */
struct pages {
	struct ckd_transfer transfer;
	struct bio *bio;
	struct bvec_iter at;
};

static int next_span(struct ckd_transfer *transfer, u32 wanted)
{
	struct pages *pages = container_of(transfer, struct pages, transfer);
	struct bio_vec span;

	while (!pages->at.bi_size) {
		if (!pages->bio->bi_next)
			return 0;
		pages->bio = pages->bio->bi_next;
		pages->at = pages->bio->bi_iter;
	}
	span = mp_bvec_iter_bvec(pages->bio->bi_io_vec, pages->at);
	bio_advance_iter_single(pages->bio, &pages->at, span.bv_len);
	transfer->address = (uintptr_t)bvec_virt(&span);
	transfer->left = span.bv_len;
	return 1;
}

static blk_status_t status_of(struct ckd_worker *worker, int err)
{
	err = ckd_track_errno(&worker->track, err);
	return !err ? BLK_STS_OK : err == -ENOSPC || err == -EDQUOT ? BLK_STS_NOSPC : BLK_STS_IOERR;
}

/*
 * A reservation is waited out, but not for ever: its holder may be waiting for
 * this very request, and nothing could then kill it. Once patience has run out,
 * requests fail at once until the volume is free again.
 */
static int hold_tracks(struct ckd_worker *worker, u32 first, u32 last, bool write)
{
	struct ckd_path *path = &worker->path;
	u32 patience = RESERVED_PATIENCE * READ_ONCE(path->volume->hold_limit_ms);
	bool shut_out;
	int err;

	do {
		path->deadline = (jiffies + msecs_to_jiffies(patience)) ?: 1;
		if (READ_ONCE(*worker->shut_out) && ckd_admit(path, CKD_GIVE_UP))
			return -EBUSY;
		err = ckd_track_hold(&worker->track, first, last,
				     CKD_HOLD_PINNED | (write ? CKD_HOLD_EXCLUSIVE : 0));
		/* It has its tracks and yet has timed out if a shared volume's server is silent. */
		shut_out = err && (path->hold.granted || ckd_admit(path, CKD_GIVE_UP));
		WRITE_ONCE(*worker->shut_out, shut_out);
	} while (err == -ETIMEDOUT && !shut_out);
	return err;
}

/* Move the request up to a track that fails. Gives the bytes of the good, and of that one. */
static int move_tracks(struct ckd_worker *worker, struct request *request, u32 *good, u32 *bad)
{
	const struct ckd_mapping *mapping = worker->mapping;
	struct pages pages = {
		.transfer = { .memory = &ckd_own_memory, .advance = next_span },
		.bio = request->bio,
		.at = request->bio->bi_iter,
	};
	struct ckd_direct_write *write = req_op(request) == REQ_OP_WRITE ? &worker->direct : NULL;
	u32 left = blk_rq_bytes(request) / mapping->size, first;
	u32 number = div_u64_rem((blk_rq_pos(request) << SECTOR_SHIFT) / mapping->size,
				 mapping->per_track, &first);
	u32 last = number + (first + left - 1) / mapping->per_track;
	int err = hold_tracks(worker, number, last, write);

	ckd_cache_revalidate(&worker->cache);
	*good = 0;
	*bad = blk_rq_bytes(request);
	for (; left && !err; number++, first = 0) {
		u32 count = min(left, mapping->per_track - first);

		ckd_track_select(&worker->track, number);
		worker->cache.view.ahead = (last - number) * worker->track.geometry->slot_size;
		err = ckd_mapping_move(mapping, &worker->track, first, count, write,
				       &pages.transfer);
		*bad = count * mapping->size;
		*good += err ? 0 : *bad;
		left -= count;
	}
	ckd_track_unhold(&worker->track);
	return err;
}

static void show_to_processor(struct request *request)
{
	struct req_iterator at;
	struct bio_vec page;

	if (ARCH_IMPLEMENTS_FLUSH_DCACHE_PAGE && req_op(request) == REQ_OP_READ)
		rq_for_each_segment(page, request, at)
			flush_dcache_page(page.bv_page);
}

/* A bad track fails its own blocks, and not its neighbours in the request. */
static void serve(struct ckd_worker *worker, struct request *request)
{
	blk_status_t status;
	u32 good, bad;

	if (req_op(request) == REQ_OP_FLUSH) {
		status = status_of(worker, ckd_cache_flush(&worker->cache, 0, LLONG_MAX));
		blk_mq_end_request(request, status);
		return;
	}
	do {
		status = status_of(worker, move_tracks(worker, request, &good, &bad));
		show_to_processor(request);
		if (likely(status == BLK_STS_OK)) {
			blk_mq_end_request(request, status);
			return;
		}
		if (good)
			blk_update_request(request, BLK_STS_OK, good);
	} while (blk_update_request(request, status, bad));
	__blk_mq_end_request(request, status);
}

static void serve_queue(struct work_struct *work)
{
	struct ckd_worker *worker = container_of(work, struct ckd_worker, work);
	unsigned int flags = current->flags;
	struct llist_node *node, *next;

	/* The dirty pages that we make are the way to clean others: do not wait for those. */
	current->flags |= PF_LOCAL_THROTTLE | PF_MEMALLOC_NOIO;
	llist_for_each_safe(node, next, llist_reverse_order(llist_del_all(&worker->queued))) {
		serve(worker, blk_mq_rq_from_pdu(node));
		cond_resched();
	}
	current_restore_flags(flags, PF_LOCAL_THROTTLE | PF_MEMALLOC_NOIO);
}

void ckd_worker_queue(struct ckd_worker *worker, struct workqueue_struct *workqueue,
		      struct request *request)
{
	if (llist_add(blk_mq_rq_to_pdu(request), &worker->queued))
		queue_work(workqueue, &worker->work);
}

/* @worker is zeroed. The caller owes a ckd_worker_destroy() however this ends. */
int ckd_worker_init(struct ckd_worker *worker, struct ckd_device *device,
		    const struct ckd_mapping *mapping, bool *shut_out)
{
	worker->mapping = mapping;
	worker->shut_out = shut_out;
	INIT_WORK(&worker->work, serve_queue);
	ckd_path_open(&worker->path, &device->volume, true);
	return ckd_cache_init(&worker->cache, &device->backing, &worker->path,
			      &device->volume.geometry) ?:
	       ckd_track_init(&worker->track, &worker->path, &worker->cache.view);
}

/* Its work has ended. */
void ckd_worker_destroy(struct ckd_worker *worker)
{
	ckd_track_destroy(&worker->track);
	ckd_cache_destroy(&worker->cache);
	ckd_path_close(&worker->path);
}
