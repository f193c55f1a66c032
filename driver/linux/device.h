/* SPDX-License-Identifier: MIT OR GPL-2.0-only */
/* An attached volume. */
#ifndef CKD_DEVICE_H
#define CKD_DEVICE_H

#include "backing/file.h"
#include "engine/volume/volume.h"

/**
 * struct ckd_device - an attached volume
 * @volume: the engine's side
 * @backing: its image
 * @dev: /dev/ckdN; the last reference frees this structure
 * @layout: what the block device shows
 * @block_size: of the block device
 * @disk: /dev/ckdbN, or NULL
 * @live: it can be opened. The lock of the table of devices guards this and the rest.
 * @paths: opens of the character device
 * @disk_users: opens of the block device
 */
struct ckd_device {
	struct ckd_volume volume;
	struct ckd_file backing;
	struct device dev;
	enum ckd_layout layout;
	u32 block_size;
	struct ckd_disk *disk;
	bool live;
	u32 paths;
	u32 disk_users;
};

/* device.c: the table of devices, by number. */
int ckd_devices_init(void);
void ckd_devices_exit(void);
int ckd_device_enlist(struct ckd_device *device);
void ckd_device_go_live(struct ckd_device *device);
struct ckd_device *ckd_device_retire(u32 number);
void ckd_device_delist(struct ckd_device *device);
struct ckd_device *ckd_device_open(u32 number);
void ckd_device_close(struct ckd_device *device);
int ckd_device_open_disk(struct ckd_device *device);
void ckd_device_close_disk(struct ckd_device *device);

/* attach.c: /dev/ckd-control. */
int ckd_attach_init(void);
void ckd_attach_exit(void);

/* char/node.c: /dev/ckdN. */
int ckd_chardev_init(void);
void ckd_chardev_exit(void);
int ckd_chardev_add(struct ckd_device *device);

/* block/disk.c: /dev/ckdbN. */
int ckd_disk_add(struct ckd_device *device);
void ckd_disk_announce(struct ckd_device *device);
void ckd_disk_remove(struct ckd_device *device);
bool ckd_is_own_disk(struct file *file);

/* sysfs.c */
extern const struct attribute_group *ckd_attribute_groups[];

#endif
