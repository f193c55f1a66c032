// SPDX-License-Identifier: MIT OR GPL-2.0-only
/* /dev/ckd-control: attach and detach. */
#include <linux/capability.h>
#include <linux/file.h>
#include <linux/miscdevice.h>
#include <linux/module.h>
#include <linux/uaccess.h>

#include "backing/seal.h"
#include "backing/turns.h"
#include "device.h"
#include "engine/control/unit.h"
#include "engine/track/layout.h"

/* Fixed, so that opening the node can load the module. It is one of those for local use. */
#define CONTROL_MINOR	247

/* Keeps a device from being detached, or its file attached again, while it gets its nodes. */
static DEFINE_MUTEX(publishing);

static int check_request(const struct ckd_attach *request)
{
	bool has_blocks = request->layout == CKD_LAYOUT_CDL || request->layout == CKD_LAYOUT_LDL;

	if (request->size != sizeof(*request) ||
	    (request->flags & ~(CKD_VOLUME_FLAGS | CKD_SERVED | CKD_SHARED)) ||
	    ((request->flags & CKD_SERVED) && (request->flags & CKD_SHARED)) ||
	    request->layout > CKD_LAYOUT_LDL || request->control_unit[CKD_NAME_SIZE - 1])
		return -EINVAL;
	if (has_blocks ? !ckd_block_size_valid(request->block_size) : request->block_size)
		return -EINVAL;
	return 0;
}

static int open_backing(struct ckd_device *device, const struct ckd_attach *request)
{
	struct file *given = fget(request->fd);
	int err;

	if (!given)
		return -EBADF;
	device->backing.in_writeback = request->layout != CKD_LAYOUT_NONE;
	ckd_seal_init(&device->backing, request->flags & CKD_SERVED);
	err = ckd_is_own_disk(given) ? -ELOOP :
	      ckd_file_open(&device->backing, given, request->flags);
	fput(given);
	return err;
}

/* Only the header is read, so this takes no longer for a large volume. */
static int make_volume(struct ckd_device *device, const struct ckd_attach *request)
{
	struct ckd_file *backing = &device->backing;
	const struct ckd_unit *unit;
	struct ckd_geometry geometry;
	u8 header[CKD_HEADER_SIZE];
	int err = ckd_file_read(backing, 0, header, sizeof(header));

	if (err)
		return err == -ENODATA ? -EMEDIUMTYPE : err;
	if (ckd_geometry_parse(&geometry, header, ckd_file_size(backing),
			       !ckd_file_is_device(backing)))
		return -EMEDIUMTYPE;
	unit = ckd_unit_find(request->control_unit, &geometry);
	if (!unit)
		return -EINVAL;
	device->layout = request->layout;
	device->block_size = request->block_size;
	err = ckd_volume_init(&device->volume, &geometry, unit,
			      request->flags | (request->flags & CKD_SHARED ? CKD_SYNC : 0));
	if (err || !(request->flags & CKD_SHARED))
		return err;
	err = ckd_turns_start(&device->volume, backing);
	if (err)
		ckd_volume_destroy(&device->volume);
	return err;
}

static void free_device(struct device *dev)
{
	kfree(container_of(dev, struct ckd_device, dev));
}

/*
 * The nodes come before the device is live, so that a failure finds nobody
 * using it. udev may have been too early for them, so it is told once more.
 */
static int add_nodes(struct ckd_device *device)
{
	int err = ckd_chardev_add(device);

	if (err)
		return err;
	err = device->layout == CKD_LAYOUT_NONE ? 0 : ckd_disk_add(device);
	if (err) {
		device_del(&device->dev);
		return err;
	}
	__module_get(THIS_MODULE);
	ckd_device_go_live(device);
	kobject_uevent(&device->dev.kobj, KOBJ_CHANGE);
	if (device->disk)
		ckd_disk_announce(device);
	return 0;
}

/* Return: the number of the volume, or a negative errno. */
static int publish(struct ckd_device *device)
{
	int err;

	mutex_lock(&publishing);
	err = ckd_device_enlist(device);
	if (!err) {
		err = add_nodes(device);
		if (err)
			ckd_device_delist(device);
	}
	err = err ?: (int)device->volume.number;
	mutex_unlock(&publishing);
	return err;
}

static int remove_volume(u32 number)
{
	struct ckd_device *device;
	int err;

	mutex_lock(&publishing);
	device = ckd_device_retire(number);
	mutex_unlock(&publishing);
	if (IS_ERR(device))
		return PTR_ERR(device);

	if (device->disk)
		ckd_disk_remove(device);
	device_del(&device->dev);
	err = ckd_seal_end(&device->backing);
	ckd_turns_stop(&device->volume);
	ckd_device_delist(device);
	ckd_volume_destroy(&device->volume);
	ckd_file_close(&device->backing);
	put_device(&device->dev);
	module_put(THIS_MODULE);
	/* These two would say that nothing was detached. */
	return err == -EBUSY || err == -ENXIO ? -EIO : err;
}

/* A volume whose number nobody hears would stay attached for ever. */
static int tell_number(u32 number, u32 __user *argument)
{
	int err = put_user(number, argument);

	if (err)
		remove_volume(number);
	return err;
}

static int attach(struct ckd_attach __user *argument)
{
	struct ckd_device *device;
	struct ckd_attach request;
	int err;

	if (copy_from_user(&request, argument, sizeof(request)))
		return -EFAULT;
	err = check_request(&request);
	if (err)
		return err;
	device = kzalloc(sizeof(*device), GFP_KERNEL_ACCOUNT);
	if (!device)
		return -ENOMEM;
	device_initialize(&device->dev);
	device->dev.release = free_device;

	err = open_backing(device, &request);
	if (err)
		goto put;
	err = make_volume(device, &request);
	if (err)
		goto close;
	err = publish(device);
	if (err >= 0)
		return tell_number(err, &argument->number);

	ckd_turns_stop(&device->volume);
	ckd_volume_destroy(&device->volume);
close:
	ckd_file_close(&device->backing);
put:
	put_device(&device->dev);
	return err;
}

static int detach(const struct ckd_detach __user *argument)
{
	struct ckd_detach request;

	if (copy_from_user(&request, argument, sizeof(request)))
		return -EFAULT;
	if (request.size != sizeof(request) || request.flags || request.reserved)
		return -EINVAL;
	return remove_volume(request.number);
}

static long control_ioctl(struct file *file, unsigned int request, unsigned long argument)
{
	if (request != CKD_IOC_ATTACH && request != CKD_IOC_DETACH)
		return -ENOTTY;
	if (!capable(CAP_SYS_ADMIN))
		return -EPERM;
	return request == CKD_IOC_ATTACH ? attach((void __user *)argument) :
					   detach((void __user *)argument);
}

static const struct file_operations control_fops = {
	.owner = THIS_MODULE,
	.open = nonseekable_open,
	.unlocked_ioctl = control_ioctl,
	.compat_ioctl = compat_ptr_ioctl,
};

static struct miscdevice control = {
	.minor = CONTROL_MINOR,
	.name = "ckd-control",
	.fops = &control_fops,
};

MODULE_ALIAS_MISCDEV(CONTROL_MINOR);
MODULE_ALIAS("devname:ckd-control");

int ckd_attach_init(void)
{
	return misc_register(&control);
}

void ckd_attach_exit(void)
{
	misc_deregister(&control);
}
