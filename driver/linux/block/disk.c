// SPDX-License-Identifier: MIT OR GPL-2.0-only
/* /dev/ckdbN, on blk-mq. */
#include <linux/hdreg.h>
#include <linux/module.h>

#include "worker.h"

#define QUEUE_DEPTH		128
#define MAX_WORKERS		4

/* No request leaves its run of so many tracks, so the parts of a large one run side by side. */
#define RUN_TRACKS		8

/**
 * struct ckd_disk - the block device of a volume
 * @device: the volume
 * @mapping: what it shows
 * @tags: blk-mq's
 * @gendisk: blk-mq's
 * @workqueue: its own, so that a volume can lie on another's file system
 * @shut_out: shared by @workers
 * @worker_count: entries of @workers
 * @workers: the first also serves all flushes, so that an error is told once
 */
struct ckd_disk {
	struct ckd_device *device;
	struct ckd_mapping mapping;
	struct blk_mq_tag_set tags;
	struct gendisk *gendisk;
	struct workqueue_struct *workqueue;
	bool shut_out;
	u32 worker_count;
	struct ckd_worker workers[];
};

static blk_status_t queue_request(struct blk_mq_hw_ctx *context,
				  const struct blk_mq_queue_data *data)
{
	struct ckd_disk *disk = context->queue->queuedata;
	struct request *request = data->rq;
	u32 worker = 0;

	if (req_op(request) != REQ_OP_FLUSH) {
		if (req_op(request) != REQ_OP_READ && req_op(request) != REQ_OP_WRITE)
			return BLK_STS_NOTSUPP;
		if (!blk_rq_bytes(request) ||
		    (blk_rq_bytes(request) | blk_rq_pos(request) << SECTOR_SHIFT) &
			    (disk->mapping.size - 1))
			return BLK_STS_IOERR;
		/* Requests that come one at a time reuse their tag, and so their worker. */
		worker = request->tag % disk->worker_count;
	}
	blk_mq_start_request(request);
	ckd_worker_queue(&disk->workers[worker], disk->workqueue, request);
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
static int get_geometry(CKD_MEASURED_PARAMETER, struct hd_geometry *geometry)
{
	const struct ckd_device *device = CKD_MEASURED_DISK->private_data;
	const struct ckd_mapping *mapping = &device->disk->mapping;

	geometry->heads = device->volume.geometry.heads;
	geometry->sectors = mapping->per_track;
	geometry->cylinders = min_t(u32, mapping->tracks / geometry->heads, U16_MAX);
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
	const struct ckd_mapping *mapping = &disk->mapping;
	struct ckd_device *device = disk->device;
	u32 run = RUN_TRACKS * mapping->per_track * mapping->size >> SECTOR_SHIFT;
	struct gendisk *gendisk = ckd_alloc_disk(&disk->tags, disk, mapping->size, run);
	int err;

	if (IS_ERR(gendisk))
		return PTR_ERR(gendisk);
	gendisk->fops = &disk_ops;
	gendisk->private_data = device;
	snprintf(gendisk->disk_name, DISK_NAME_LEN, "ckdb%u", device->volume.number);
	set_capacity(gendisk,
		     (u64)mapping->tracks * mapping->per_track * mapping->size >> SECTOR_SHIFT);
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
		.flags = CKD_MERGE_REQUESTS | BLK_MQ_F_STACKING | BLK_MQ_F_NO_SCHED_BY_DEFAULT,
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
	u32 workers = min_t(u32, num_online_cpus(), MAX_WORKERS);
	struct ckd_disk *disk = kvzalloc(struct_size(disk, workers, workers), GFP_KERNEL_ACCOUNT);
	int err;

	if (!disk)
		return -ENOMEM;
	device->disk = disk;
	disk->device = device;
	err = ckd_mapping_init(&disk->mapping, geometry, device->layout, device->block_size);
	device->block_size = disk->mapping.size;
	while (!err && disk->worker_count < workers)
		err = ckd_worker_init(&disk->workers[disk->worker_count++], device, &disk->mapping,
				      &disk->shut_out);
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
	while (disk->worker_count)
		ckd_worker_destroy(&disk->workers[--disk->worker_count]);
	kvfree(disk);
	device->disk = NULL;
}
