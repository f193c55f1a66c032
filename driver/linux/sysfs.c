// SPDX-License-Identifier: MIT OR GPL-2.0-only
/* /sys/class/ckd/ckdN: what a volume is, and its counters. */
#include "device.h"
#include "engine/control/unit.h"
#include "engine/volume/abroad.h"

static struct ckd_device *device_of(struct device *dev)
{
	return container_of(dev, struct ckd_device, dev);
}

static const char * const layouts[] = {
	[CKD_LAYOUT_NONE] = "none", [CKD_LAYOUT_RAW] = "raw",
	[CKD_LAYOUT_CDL] = "cdl", [CKD_LAYOUT_LDL] = "ldl",
};

/* @value may use "device". */
#define SHOW(name, format, value)							\
static ssize_t name##_show(struct device *dev, struct device_attribute *attr, char *text) \
{											\
	struct ckd_device *device = device_of(dev);					\
											\
	return sysfs_emit(text, format "\n", value);					\
}											\
static DEVICE_ATTR_RO(name)

#define COUNTER(name, counter)	SHOW(name, "%llu", ckd_volume_counter(&device->volume, counter))

SHOW(model, "%s", device->volume.geometry.model->name);
SHOW(control_unit, "%s", device->volume.unit->name);
SHOW(cylinders, "%u", device->volume.geometry.cylinders);
SHOW(heads, "%u", device->volume.geometry.heads);
SHOW(read_only, "%d", !!(device->volume.flags & CKD_READ_ONLY));
SHOW(sync, "%d", !!(device->volume.flags & CKD_SYNC));
SHOW(sync_format, "%d", !!(device->volume.flags & CKD_SYNC_FORMAT));
SHOW(shared, "%d", !!(device->volume.flags & CKD_SHARED));
SHOW(capacity, "%s", device->volume.flags & CKD_CAPACITY_IMAGE ? "image" : "real");
SHOW(block_layout, "%s", layouts[device->layout]);
SHOW(block_size, "%u", device->block_size);
SHOW(paths, "%u", READ_ONCE(device->paths));
SHOW(reserved, "%d", ckd_is_reserved(&device->volume));
SHOW(index_bytes, "%zu", ckd_index_size(&device->volume.index));

COUNTER(programs, CKD_PROGRAMS);
COUNTER(commands, CKD_COMMANDS);
COUNTER(unit_checks, CKD_UNIT_CHECKS);
COUNTER(bytes_read, CKD_BYTES_READ);
COUNTER(bytes_written, CKD_BYTES_WRITTEN);
COUNTER(tracks_walked, CKD_TRACKS_WALKED);
COUNTER(cache_misses, CKD_CACHE_MISSES);
COUNTER(waits, CKD_WAITS);

static ssize_t backing_file_show(struct device *dev, struct device_attribute *attr, char *text)
{
	const char *name = file_path(device_of(dev)->backing.file, text, PAGE_SIZE - 1);
	size_t length;

	if (IS_ERR(name))
		return PTR_ERR(name);
	length = strlen(name);
	memmove(text, name, length);
	text[length] = '\n';
	return length + 1;
}
static DEVICE_ATTR_RO(backing_file);

static struct attribute *volume_attributes[] = {
	&dev_attr_backing_file.attr,
	&dev_attr_model.attr,
	&dev_attr_control_unit.attr,
	&dev_attr_cylinders.attr,
	&dev_attr_heads.attr,
	&dev_attr_read_only.attr,
	&dev_attr_sync.attr,
	&dev_attr_sync_format.attr,
	&dev_attr_shared.attr,
	&dev_attr_capacity.attr,
	&dev_attr_block_layout.attr,
	&dev_attr_block_size.attr,
	&dev_attr_paths.attr,
	&dev_attr_reserved.attr,
	&dev_attr_index_bytes.attr,
	NULL
};

static struct attribute *counter_attributes[] = {
	&dev_attr_programs.attr,
	&dev_attr_commands.attr,
	&dev_attr_unit_checks.attr,
	&dev_attr_bytes_read.attr,
	&dev_attr_bytes_written.attr,
	&dev_attr_tracks_walked.attr,
	&dev_attr_cache_misses.attr,
	&dev_attr_waits.attr,
	NULL
};

static const struct attribute_group volume_group = { .attrs = volume_attributes };
static const struct attribute_group counter_group = { .name = "stat", .attrs = counter_attributes };

const struct attribute_group *ckd_attribute_groups[] = { &volume_group, &counter_group, NULL };
