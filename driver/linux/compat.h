/* SPDX-License-Identifier: MIT OR GPL-2.0-only */
/* All that differs in the kernel's interfaces between 6.1 and 6.12. */
#ifndef CKD_COMPAT_H
#define CKD_COMPAT_H

#include <linux/blk-mq.h>
#include <linux/fs.h>
#include <linux/shrinker.h>
#include <linux/version.h>

#if KERNEL_VERSION(6, 12, 0) <= LINUX_VERSION_CODE

#include <linux/filelock.h>
#include <linux/io_uring/cmd.h>
#include <linux/unaligned.h>

#define CKD_FLOCK(lock, field)	((lock)->c.flc_##field)
#define CKD_SPLICE_READ		copy_splice_read
#define CKD_OPEN_PARAMETERS	struct gendisk *disk, blk_mode_t mode
#define CKD_OPENED_DISK		disk
#define CKD_RELEASE_PARAMETERS	struct gendisk *disk
#define ckd_get_folios		filemap_get_folios_contig

static inline const void *ckd_uring_payload(const struct io_uring_cmd *command)
{
	return io_uring_sqe_cmd(command->sqe);
}

static inline ssize_t ckd_iter_write(struct file *file, struct iov_iter *bytes, loff_t *position)
{
	return vfs_iter_write(file, bytes, position, 0);
}

/* With a write-back cache, so that flushes arrive; FUA becomes a write and a flush. */
static inline struct gendisk *ckd_alloc_disk(struct blk_mq_tag_set *set, void *data,
					     u32 block_size, u32 chunk_sectors)
{
	struct queue_limits limits = {
		.logical_block_size = block_size,
		.max_hw_sectors = USHRT_MAX,
		.chunk_sectors = chunk_sectors,
		.max_segments = USHRT_MAX,
		.max_segment_size = UINT_MAX,
		.features = BLK_FEAT_WRITE_CACHE,
	};

	return blk_mq_alloc_disk(set, &limits, data);
}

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

#include <asm/unaligned.h>
#include <linux/io_uring.h>

#define CKD_FLOCK(lock, field)	((lock)->fl_##field)
#define CKD_SPLICE_READ		generic_file_splice_read
#define CKD_OPEN_PARAMETERS	struct block_device *bdev, fmode_t mode
#define CKD_OPENED_DISK		(bdev->bd_disk)
#define CKD_RELEASE_PARAMETERS	struct gendisk *disk, fmode_t mode
#define ckd_get_folios		filemap_get_folios

static inline const void *ckd_uring_payload(const struct io_uring_cmd *command)
{
	return command->cmd;
}

static inline ssize_t ckd_iter_write(struct file *file, struct iov_iter *bytes, loff_t *position)
{
	ssize_t done;

	file_start_write(file);
	done = vfs_iter_write(file, bytes, position, 0);
	file_end_write(file);
	return done;
}

static inline struct gendisk *ckd_alloc_disk(struct blk_mq_tag_set *set, void *data,
					     u32 block_size, u32 chunk_sectors)
{
	struct gendisk *disk = blk_mq_alloc_disk(set, data);

	if (!IS_ERR(disk)) {
		blk_queue_logical_block_size(disk->queue, block_size);
		blk_queue_max_hw_sectors(disk->queue, USHRT_MAX);
		blk_queue_chunk_sectors(disk->queue, chunk_sectors);
		blk_queue_max_segments(disk->queue, USHRT_MAX);
		blk_queue_max_segment_size(disk->queue, UINT_MAX);
		blk_queue_write_cache(disk->queue, true, false);
		blk_queue_flag_set(QUEUE_FLAG_NONROT, disk->queue);
	}
	return disk;
}

static inline struct shrinker *ckd_shrinker_start(struct shrinker *model)
{
	return register_shrinker(model, "ckd-index") ? NULL : model;
}

#define ckd_shrinker_stop	unregister_shrinker

#endif

#endif
