// SPDX-License-Identifier: MIT OR GPL-2.0-only
/* /dev/ckdN: the node, and the life of each open of it. */
#include <linux/cdev.h>
#include <linux/module.h>
#include <linux/poll.h>

#include "client.h"

static dev_t first_node;
static struct cdev nodes;

static struct class ckd_class = {
	.name = "ckd",
	.dev_groups = ckd_attribute_groups,
};

static int open_client(struct ckd_device *device, struct file *file)
{
	bool writable = file->f_mode & FMODE_WRITE;
	struct ckd_client *client;
	int err;

	if (writable && (device->volume.flags & CKD_READ_ONLY))
		return -EROFS;
	client = kvzalloc(sizeof(*client), GFP_KERNEL_ACCOUNT);
	if (!client)
		return -ENOMEM;
	client->device = device;
	init_waitqueue_head(&client->turns);
	err = ckd_cache_init(&client->cache, &device->backing, &client->subchannel.cu.path,
			     &device->volume.geometry);
	err = err ?: ckd_subchannel_open(&client->subchannel, &device->volume, &client->cache.view,
					 CKD_CALLER_MEMORY, writable);
	if (err) {
		ckd_cache_destroy(&client->cache);
		kvfree(client);
		return err;
	}
	file->private_data = client;
	return 0;
}

static int ckd_open(struct inode *inode, struct file *file)
{
	struct ckd_device *device = ckd_device_open(iminor(inode));
	int err;

	if (IS_ERR(device))
		return PTR_ERR(device);
	err = open_client(device, file);
	if (err)
		ckd_device_close(device);
	return err;
}

static int ckd_close(struct inode *inode, struct file *file)
{
	struct ckd_client *client = file->private_data;

	ckd_subchannel_close(&client->subchannel);
	ckd_cache_destroy(&client->cache);
	ckd_device_close(client->device);
	kvfree(client);
	return 0;
}

/* The byte stream is always ready, as a file is. Unsolicited status is an exception. */
static __poll_t ckd_poll(struct file *file, poll_table *table)
{
	struct ckd_client *client = file->private_data;

	poll_wait(file, &client->device->volume.wait, table);
	return DEFAULT_POLLMASK | (READ_ONCE(client->subchannel.cu.path.status) ? EPOLLPRI : 0);
}

static int ckd_fsync(struct file *file, loff_t first, loff_t last, int datasync)
{
	struct ckd_client *client = file->private_data;

	return ckd_cache_flush(&client->cache, first, last);
}

static const struct file_operations ckd_fops = {
	.owner = THIS_MODULE,
	.open = ckd_open,
	.release = ckd_close,
	.unlocked_ioctl = ckd_ioctl,
	.compat_ioctl = compat_ptr_ioctl,
	.uring_cmd = ckd_uring_cmd,
	.poll = ckd_poll,
	.fsync = ckd_fsync,
	.llseek = ckd_llseek,
	.read_iter = ckd_stream_iter,
	.write_iter = ckd_stream_iter,
	.splice_read = CKD_SPLICE_READ,
	.splice_write = iter_file_splice_write,
};

/* Undone by device_del(). */
int ckd_chardev_add(struct ckd_device *device)
{
	device->dev.class = &ckd_class;
	device->dev.devt = first_node + device->volume.number;
	return dev_set_name(&device->dev, "ckd%u", device->volume.number) ?:
	       device_add(&device->dev);
}

int ckd_chardev_init(void)
{
	int err = alloc_chrdev_region(&first_node, 0, CKD_MAX_VOLUMES, "ckd");

	if (err)
		return err;
	cdev_init(&nodes, &ckd_fops);
	nodes.owner = THIS_MODULE;
	err = cdev_add(&nodes, first_node, CKD_MAX_VOLUMES);
	if (err)
		goto region;
	err = class_register(&ckd_class);
	if (!err)
		return 0;

	cdev_del(&nodes);
region:
	unregister_chrdev_region(first_node, CKD_MAX_VOLUMES);
	return err;
}

void ckd_chardev_exit(void)
{
	class_unregister(&ckd_class);
	cdev_del(&nodes);
	unregister_chrdev_region(first_node, CKD_MAX_VOLUMES);
}
