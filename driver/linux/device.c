// SPDX-License-Identifier: MIT OR GPL-2.0-only
/* The table of attached volumes: who has them open, and their share of memory pressure. */
#include <linux/moduleparam.h>
#include <linux/xarray.h>

#include "device.h"

static DEFINE_XARRAY_ALLOC(devices);
static struct shrinker *index_shrinker;
static unsigned int hold_limit_ms = CKD_HOLD_LIMIT_MS;

static int set_hold_limit(const char *text, const struct kernel_param *parameter)
{
	int err = param_set_uint_minmax(text, parameter, 1, 3600 * MSEC_PER_SEC);
	struct ckd_device *device;
	unsigned long number;

	xa_lock(&devices);
	xa_for_each(&devices, number, device)
		WRITE_ONCE(device->volume.hold_limit_ms, hold_limit_ms);
	xa_unlock(&devices);
	return err;
}

static const struct kernel_param_ops hold_limit_ops = {
	.set = set_hold_limit,
	.get = param_get_uint,
};

module_param_cb(hold_limit_ms, &hold_limit_ops, &hold_limit_ms, 0644);
MODULE_PARM_DESC(hold_limit_ms, "How long a program may keep another from its tracks");

/* Give the device its number, unless its file is in use in a way that conflicts. One at a time. */
int ckd_device_enlist(struct ckd_device *device)
{
	struct ckd_device *other;
	unsigned long number;
	int err = 0;

	xa_lock(&devices);
	/* flock() alone would miss two nodes of one block device. */
	xa_for_each(&devices, number, other)
		if (other->backing.file->f_mapping == device->backing.file->f_mapping &&
		    !(other->volume.flags & device->volume.flags & CKD_READ_ONLY))
			err = -EBUSY;
	device->volume.hold_limit_ms = READ_ONCE(hold_limit_ms);
	xa_unlock(&devices);
	if (err)
		return err;
	err = xa_alloc(&devices, &device->volume.number, device, XA_LIMIT(0, CKD_MAX_VOLUMES - 1),
		       GFP_KERNEL);
	return err == -EBUSY ? -ENOSPC : err;
}

void ckd_device_go_live(struct ckd_device *device)
{
	xa_lock(&devices);
	device->live = true;
	xa_unlock(&devices);
}

/* Take a device that nobody has open out of use. It keeps its number until delisted. */
struct ckd_device *ckd_device_retire(u32 number)
{
	struct ckd_device *device;

	xa_lock(&devices);
	device = xa_load(&devices, number);
	if (!device || !device->live)
		device = ERR_PTR(-ENXIO);
	else if (device->paths || device->disk_users)
		device = ERR_PTR(-EBUSY);
	else
		device->live = false;
	xa_unlock(&devices);
	return device;
}

void ckd_device_delist(struct ckd_device *device)
{
	xa_erase(&devices, device->volume.number);
}

struct ckd_device *ckd_device_open(u32 number)
{
	struct ckd_device *device;

	xa_lock(&devices);
	device = xa_load(&devices, number);
	if (!device || !device->live)
		device = ERR_PTR(-ENXIO);
	else if (device->paths == CKD_MAX_PATHS)
		device = ERR_PTR(-EUSERS);
	else
		device->paths++;
	xa_unlock(&devices);
	return device;
}

void ckd_device_close(struct ckd_device *device)
{
	xa_lock(&devices);
	device->paths--;
	xa_unlock(&devices);
}

int ckd_device_open_disk(struct ckd_device *device)
{
	int err = -ENXIO;

	xa_lock(&devices);
	if (device->live) {
		device->disk_users++;
		err = 0;
	}
	xa_unlock(&devices);
	return err;
}

void ckd_device_close_disk(struct ckd_device *device)
{
	xa_lock(&devices);
	device->disk_users--;
	xa_unlock(&devices);
}

static unsigned long count_index_pages(struct shrinker *shrinker, struct shrink_control *control)
{
	struct ckd_device *device;
	unsigned long number, pages = 0;

	xa_lock(&devices);
	xa_for_each(&devices, number, device)
		pages += max(atomic_read(&device->volume.index.populated), 0);
	xa_unlock(&devices);
	return pages ?: SHRINK_EMPTY;
}

static unsigned long free_index_pages(struct shrinker *shrinker, struct shrink_control *control)
{
	struct ckd_device *device;
	unsigned long number, freed = 0;

	xa_lock(&devices);
	xa_for_each(&devices, number, device)
		if (atomic_read(&device->volume.index.populated) > 0)
			freed += ckd_index_shrink(&device->volume.index,
						  control->nr_to_scan - freed);
	xa_unlock(&devices);
	return freed ?: SHRINK_STOP;
}

int ckd_devices_init(void)
{
	static struct shrinker model = {
		.count_objects = count_index_pages,
		.scan_objects = free_index_pages,
		.seeks = DEFAULT_SEEKS,
	};

	index_shrinker = ckd_shrinker_start(&model);
	return index_shrinker ? 0 : -ENOMEM;
}

void ckd_devices_exit(void)
{
	ckd_shrinker_stop(index_shrinker);
}
