/* SPDX-License-Identifier: MIT OR GPL-2.0-only */
/*
 * All that differs in the kernel's interfaces from 6.1 on. Each is told by the
 * headers where the preprocessor can see it, and else by the release that changed it.
 */
#ifndef CKD_COMPAT_H
#define CKD_COMPAT_H

#include <linux/blk-mq.h>
#include <linux/fs.h>
#include <linux/shrinker.h>
#include <linux/uio.h>
#include <linux/version.h>

#define CKD_SINCE(major, minor)	(KERNEL_VERSION(major, minor, 0) <= LINUX_VERSION_CODE)

/* sparse cannot look for a header, so it goes by the release. */
#ifdef __CHECKER__
#define __has_include(...)	0
#endif

#if __has_include("linux/filelock.h") || CKD_SINCE(6, 3)
#include <linux/filelock.h>
#endif

#if __has_include("linux/io_uring/cmd.h") || CKD_SINCE(6, 8)
#include <linux/io_uring/cmd.h>
#else
#include <linux/io_uring.h>
#endif

#if __has_include("linux/unaligned.h") || CKD_SINCE(6, 12)
#include <linux/unaligned.h>
#else
#include <asm/unaligned.h>
#endif

#if __has_include("linux/folio_batch.h") || CKD_SINCE(7, 1)
#include <linux/folio_batch.h>
#else
#include <linux/pagevec.h>
#endif

/* Files. */

#ifndef ITER_SOURCE
#define ITER_SOURCE		WRITE
#endif

#if CKD_SINCE(6, 5)
#define CKD_SPLICE_READ		copy_splice_read
#else
#define CKD_SPLICE_READ		generic_file_splice_read
#endif

#if CKD_SINCE(6, 6)
#define ckd_change_time(inode)	inode_get_ctime(inode)
#else
#define ckd_change_time(inode)	((inode)->i_ctime)
#endif

#if CKD_SINCE(6, 9)
#define CKD_FLOCK(lock, field)	((lock)->c.flc_##field)
#else
#define CKD_FLOCK(lock, field)	((lock)->fl_##field)
#endif

/* Either will do on any kernel. The first is cheaper, and is used where it has been run. */
#if CKD_SINCE(6, 12)
#define ckd_get_folios		filemap_get_folios_contig
#else
#define ckd_get_folios		filemap_get_folios
#endif

/* Since 6.8, vfs_iter_write() itself keeps the file system from freezing. */
static inline ssize_t ckd_iter_write(struct file *file, struct iov_iter *bytes, loff_t *position)
{
	ssize_t done;

	if (!CKD_SINCE(6, 8))
		file_start_write(file);
	done = vfs_iter_write(file, bytes, position, 0);
	if (!CKD_SINCE(6, 8))
		file_end_write(file);
	return done;
}

static inline const void *ckd_uring_payload(const struct io_uring_cmd *command)
{
#if CKD_SINCE(6, 4)
	return command->sqe->cmd;
#else
	return command->cmd;
#endif
}

/* Block devices. */

#ifdef BLK_OPEN_READ
#define CKD_OPEN_PARAMETERS	struct gendisk *disk, blk_mode_t mode
#define CKD_OPENED_DISK		disk
#define CKD_RELEASE_PARAMETERS	struct gendisk *disk
#else
#define CKD_OPEN_PARAMETERS	struct block_device *bdev, fmode_t mode
#define CKD_OPENED_DISK		(bdev->bd_disk)
#define CKD_RELEASE_PARAMETERS	struct gendisk *disk, fmode_t mode
#endif

#if CKD_SINCE(6, 14)
#define CKD_MERGE_REQUESTS	0
#else
#define CKD_MERGE_REQUESTS	BLK_MQ_F_SHOULD_MERGE
#endif

#if CKD_SINCE(6, 18)
#define CKD_MEASURED_PARAMETER	struct gendisk *disk
#define CKD_MEASURED_DISK	disk
#else
#define CKD_MEASURED_PARAMETER	struct block_device *bdev
#define CKD_MEASURED_DISK	(bdev->bd_disk)
#endif

/* With a write-back cache, so that flushes arrive; FUA becomes a write and a flush. */
static inline struct gendisk *ckd_alloc_disk(struct blk_mq_tag_set *set, void *data,
					     u32 block_size, u32 chunk_sectors)
{
#if CKD_SINCE(6, 9)
	struct queue_limits limits = {
		.logical_block_size = block_size,
		.max_hw_sectors = USHRT_MAX,
		.chunk_sectors = chunk_sectors,
		.max_segments = USHRT_MAX,
		.max_segment_size = UINT_MAX,
#if CKD_SINCE(6, 11)
		.features = BLK_FEAT_WRITE_CACHE,
#endif
	};
	struct gendisk *disk = blk_mq_alloc_disk(set, &limits, data);
#else
	struct gendisk *disk = blk_mq_alloc_disk(set, data);
#endif

	if (IS_ERR(disk))
		return disk;
#if !CKD_SINCE(6, 9)
	blk_queue_logical_block_size(disk->queue, block_size);
	blk_queue_max_hw_sectors(disk->queue, USHRT_MAX);
	blk_queue_chunk_sectors(disk->queue, chunk_sectors);
	blk_queue_max_segments(disk->queue, USHRT_MAX);
	blk_queue_max_segment_size(disk->queue, UINT_MAX);
#endif
#if !CKD_SINCE(6, 11)
	blk_queue_write_cache(disk->queue, true, false);
	blk_queue_flag_set(QUEUE_FLAG_NONROT, disk->queue);
#endif
	return disk;
}

/* Shrinkers. */

#ifdef SHRINKER_ALLOCATED

static inline struct shrinker *ckd_shrinker_start(const struct shrinker *model)
{
	struct shrinker *shrinker = shrinker_alloc(0, "ckd-index");

	if (shrinker) {
		shrinker->count_objects = model->count_objects;
		shrinker->scan_objects = model->scan_objects;
		shrinker_register(shrinker);
	}
	return shrinker;
}

#define ckd_shrinker_stop	shrinker_free

#else

static inline struct shrinker *ckd_shrinker_start(struct shrinker *model)
{
	return register_shrinker(model, "ckd-index") ? NULL : model;
}

#define ckd_shrinker_stop	unregister_shrinker

#endif

#endif
