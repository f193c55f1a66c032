// SPDX-License-Identifier: MIT OR GPL-2.0-only
/*
 * /dev/ckdbN, on blk-mq.
 *
 * Requests go to a worker, which is one more path to the volume. They cannot be
 * served where they are submitted: that may be inside another file system, or
 * inside memory reclaim.
 */
#include <linux/hdreg.h>
#include <linux/highmem.h>
#include <linux/llist.h>
#include <linux/module.h>
#include <linux/sched/mm.h>

#include "blocks.h"
#include "cache.h"
#include "device.h"
#include "engine/reservation.h"

#define QUEUE_DEPTH		128
#define MAX_SECTORS		4096
#define RESERVED_PATIENCE	12	/* times the hold limit */

/**
 * struct ckd_disk - the block device of a volume
 * @device: the volume
 * @blocks: what it shows
 * @tags: blk-mq's
 * @gendisk: blk-mq's
 * @workqueue: its own, so that a volume can lie on another's file system
 * @work: serves @queued, and alone uses all below it
 * @queued: requests, newest first
 * @shut_out: the last request gave up on a reservation
 * @path: to the volume
 * @track: the track in hand
 * @cache: its view of the image
 */
struct ckd_disk {
	struct ckd_device *device;
	struct ckd_blocks blocks;
	struct blk_mq_tag_set tags;
	struct gendisk *gendisk;
	struct workqueue_struct *workqueue;
	struct work_struct work;
	struct llist_head queued;
	bool shut_out;
	struct ckd_path path;
	struct ckd_track track;
	struct ckd_cache cache;
};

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

static blk_status_t status_of(struct ckd_disk *disk, int err)
{
	err = ckd_track_errno(&disk->track, err);
	return !err ? BLK_STS_OK : err == -ENOSPC || err == -EDQUOT ? BLK_STS_NOSPC : BLK_STS_IOERR;
}

/*
 * A reservation is waited out, but not for ever: its holder may be waiting for
 * this very request, and nothing could then kill it. Once patience has run out,
 * requests fail at once until the volume is free again.
 */
static int hold_tracks(struct ckd_disk *disk, u32 first, u32 last, bool write)
{
	struct ckd_path *path = &disk->path;
	u32 patience = RESERVED_PATIENCE * READ_ONCE(path->volume->hold_limit_ms);
	int err;

	do {
		if (!disk->shut_out)
			path->deadline = (jiffies + msecs_to_jiffies(patience)) ?: 1;
		err = ckd_track_hold(&disk->track, first, last,
				     CKD_HOLD_PINNED | (write ? CKD_HOLD_EXCLUSIVE : 0));
		disk->shut_out = err && ckd_admit(path, CKD_GIVE_UP);
	} while (err == -ETIMEDOUT && !disk->shut_out);
	return err;
}

/* Move the request up to a track that fails. Gives the bytes of the good, and of that one. */
static int move_tracks(struct ckd_disk *disk, struct request *request, u32 *good, u32 *bad)
{
	struct ckd_blocks *blocks = &disk->blocks;
	struct pages pages = {
		.transfer = { .memory = &ckd_own_memory, .advance = next_span },
		.bio = request->bio,
		.at = request->bio->bi_iter,
	};
	bool write = req_op(request) == REQ_OP_WRITE;
	u32 left = blk_rq_bytes(request) / blocks->size, first;
	u32 number = div_u64_rem((blk_rq_pos(request) << SECTOR_SHIFT) / blocks->size,
				 blocks->per_track, &first);
	u32 last = number + (first + left - 1) / blocks->per_track;
	int err = hold_tracks(disk, number, last, write);

	ckd_cache_revalidate(&disk->cache);
	*good = 0;
	*bad = blk_rq_bytes(request);
	for (; left && !err; number++, first = 0) {
		u32 count = min(left, blocks->per_track - first);

		ckd_track_select(&disk->track, number);
		disk->cache.view.ahead = (last - number) * disk->track.geometry->slot_size;
		err = ckd_blocks_move(blocks, &disk->track, first, count, write, &pages.transfer);
		*bad = count * blocks->size;
		*good += err ? 0 : *bad;
		left -= count;
	}
	ckd_track_unhold(&disk->track);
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
static void serve(struct ckd_disk *disk, struct request *request)
{
	blk_status_t status;
	u32 good, bad;

	if (req_op(request) == REQ_OP_FLUSH) {
		status = status_of(disk, ckd_cache_flush(&disk->cache, 0, LLONG_MAX));
		blk_mq_end_request(request, status);
		return;
	}
	do {
		status = status_of(disk, move_tracks(disk, request, &good, &bad));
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
	struct ckd_disk *disk = container_of(work, struct ckd_disk, work);
	unsigned int flags = current->flags;
	struct llist_node *node, *next;

	/* The dirty pages that we make are the way to clean others: do not wait for those. */
	current->flags |= PF_LOCAL_THROTTLE | PF_MEMALLOC_NOIO;
	llist_for_each_safe(node, next, llist_reverse_order(llist_del_all(&disk->queued))) {
		serve(disk, blk_mq_rq_from_pdu(node));
		cond_resched();
	}
	current_restore_flags(flags, PF_LOCAL_THROTTLE | PF_MEMALLOC_NOIO);
}

static blk_status_t queue_request(struct blk_mq_hw_ctx *context,
				  const struct blk_mq_queue_data *data)
{
	struct ckd_disk *disk = context->queue->queuedata;
	struct request *request = data->rq;

	if (req_op(request) != REQ_OP_FLUSH) {
		if (req_op(request) != REQ_OP_READ && req_op(request) != REQ_OP_WRITE)
			return BLK_STS_NOTSUPP;
		if (!blk_rq_bytes(request) ||
		    (blk_rq_bytes(request) | blk_rq_pos(request) << SECTOR_SHIFT) &
			    (disk->blocks.size - 1))
			return BLK_STS_IOERR;
	}
	blk_mq_start_request(request);
	if (llist_add(blk_mq_rq_to_pdu(request), &disk->queued))
		queue_work(disk->workqueue, &disk->work);
	return BLK_STS_OK;
}

static int open_disk(CKD_OPEN_PARAMETERS)
{
	return ckd_device_open_disk(CKD_OPENED_DISK->private_data);
}

static void release_disk(CKD_RELEASE_PARAMETERS)
{
	ckd_device_close_disk(disk->private_data);
}

/* As Linux on Z gives it: the sectors of a track are its blocks. */
static int get_geometry(struct block_device *bdev, struct hd_geometry *geometry)
{
	const struct ckd_device *device = bdev->bd_disk->private_data;
	const struct ckd_blocks *blocks = &device->disk->blocks;

	geometry->heads = device->volume.geometry.heads;
	geometry->sectors = blocks->per_track;
	geometry->cylinders = min_t(u32, blocks->tracks / geometry->heads, U16_MAX);
	return 0;
}

static const struct blk_mq_ops queue_ops = { .queue_rq = queue_request };

static const struct block_device_operations disk_ops = {
	.owner = THIS_MODULE,
	.open = open_disk,
	.release = release_disk,
	.getgeo = get_geometry,
};

bool ckd_is_own_disk(struct file *file)
{
	return S_ISBLK(file_inode(file)->i_mode) &&
	       I_BDEV(file->f_mapping->host)->bd_disk->fops == &disk_ops;
}

static int add_gendisk(struct ckd_disk *disk)
{
	const struct ckd_blocks *blocks = &disk->blocks;
	struct ckd_device *device = disk->device;
	struct gendisk *gendisk = ckd_alloc_disk(&disk->tags, disk, blocks->size, MAX_SECTORS);
	int err;

	if (IS_ERR(gendisk))
		return PTR_ERR(gendisk);
	gendisk->fops = &disk_ops;
	gendisk->private_data = device;
	snprintf(gendisk->disk_name, DISK_NAME_LEN, "ckdb%u", device->volume.number);
	set_capacity(gendisk,
		     (u64)blocks->tracks * blocks->per_track * blocks->size >> SECTOR_SHIFT);
	set_disk_ro(gendisk, device->volume.flags & CKD_READ_ONLY);
	/* Labels are read in user space, which adds the partitions. */
	set_bit(GD_SUPPRESS_PART_SCAN, &gendisk->state);
	err = device_add_disk(&device->dev, gendisk, NULL);
	if (err)
		put_disk(gendisk);
	else
		disk->gendisk = gendisk;
	return err;
}

static int start_queue(struct ckd_disk *disk)
{
	int err;

	INIT_WORK(&disk->work, serve_queue);
	disk->workqueue = alloc_workqueue("ckdb%u", WQ_UNBOUND | WQ_MEM_RECLAIM, 0,
					  disk->device->volume.number);
	if (!disk->workqueue)
		return -ENOMEM;
	disk->tags = (struct blk_mq_tag_set){
		.ops = &queue_ops,
		.nr_hw_queues = 1,
		.queue_depth = QUEUE_DEPTH,
		.numa_node = NUMA_NO_NODE,
		.cmd_size = sizeof(struct llist_node),
		.flags = BLK_MQ_F_SHOULD_MERGE | BLK_MQ_F_STACKING | BLK_MQ_F_NO_SCHED_BY_DEFAULT,
	};
	err = blk_mq_alloc_tag_set(&disk->tags);
	if (err)
		return err;
	err = add_gendisk(disk);
	if (err)
		blk_mq_free_tag_set(&disk->tags);
	return err;
}

int ckd_disk_add(struct ckd_device *device)
{
	const struct ckd_geometry *geometry = &device->volume.geometry;
	struct ckd_disk *disk = kzalloc(sizeof(*disk), GFP_KERNEL_ACCOUNT);
	int err;

	if (!disk)
		return -ENOMEM;
	device->disk = disk;
	disk->device = device;
	ckd_path_open(&disk->path, &device->volume, true);
	err = ckd_blocks_init(&disk->blocks, geometry, device->layout, device->block_size);
	device->block_size = disk->blocks.size;
	err = err ?: ckd_cache_init(&disk->cache, &device->backing, &disk->path, geometry);
	err = err ?: ckd_track_init(&disk->track, &disk->path, &disk->cache.view);
	err = err ?: start_queue(disk);
	if (err)
		ckd_disk_remove(device);
	return err;
}

void ckd_disk_announce(struct ckd_device *device)
{
	kobject_uevent(&disk_to_dev(device->disk->gendisk)->kobj, KOBJ_CHANGE);
}

/* Nobody has it open. Also undoes as much of ckd_disk_add() as was done. */
void ckd_disk_remove(struct ckd_device *device)
{
	struct ckd_disk *disk = device->disk;

	if (disk->gendisk)
		del_gendisk(disk->gendisk);
	if (disk->workqueue)
		destroy_workqueue(disk->workqueue);
	if (disk->gendisk) {
		put_disk(disk->gendisk);
		blk_mq_free_tag_set(&disk->tags);
	}
	ckd_track_destroy(&disk->track);
	ckd_cache_destroy(&disk->cache);
	ckd_path_close(&disk->path);
	kfree(disk);
	device->disk = NULL;
}
