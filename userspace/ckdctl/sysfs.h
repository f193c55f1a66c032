/* SPDX-License-Identifier: MIT OR GPL-2.0-only */
/* The attached volumes, as /sys/class/ckd shows them. */
#ifndef CKDCTL_SYSFS_H
#define CKDCTL_SYSFS_H

#include <limits.h>
#include <stdbool.h>
#include <stdint.h>

#include <linux/ckd.h>

struct volume_list {
	unsigned int count;
	unsigned int numbers[CKD_MAX_VOLUMES];
};

/* In order of their numbers; none if the module is not loaded. */
void sysfs_volumes(struct volume_list *list);

/* The volume that a character or block device, or a link to one, is. Otherwise says so. */
bool sysfs_volume_of(const char *device, unsigned int *number);

/* An attribute without its newline, in a buffer that the next call reuses; "" if it is gone. */
const char *sysfs_text(unsigned int volume, const char *attribute);
uint64_t sysfs_number(unsigned int volume, const char *attribute);

/* Say so if another process has opened a volume's image for writing. */
void sysfs_warn_of_writer(unsigned int volume);

#endif
