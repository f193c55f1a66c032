/* SPDX-License-Identifier: MIT OR GPL-2.0-only */
/* A device-mapper disk that can be made to fail, or to lose power. In a guest only. */
#ifndef FRAIL_DISK_H
#define FRAIL_DISK_H

#include <stdint.h>

/* These end the process with a message if they fail. */
struct frail_disk {
	char below[32];
	char name[32];
	char folder[64];
	const char *type;	/* of its file system */
	int loop;		/* keeps a loop device in being, or -1 */
	uint64_t sectors;
};

/* On the block device @below, or for NULL on a loop device in memory. @type may be NULL. */
void frail_create(struct frail_disk *disk, const char *below, const char *type);
void frail_remove(struct frail_disk *disk);

void frail_format(struct frail_disk *disk);
void frail_mount(struct frail_disk *disk);
void frail_unmount(struct frail_disk *disk);

/* Hold all new requests, until one of those below. Nothing is flushed. */
void frail_freeze(void);
void frail_work(struct frail_disk *disk);
void frail_drop_writes(struct frail_disk *disk);
void frail_fail_all(struct frail_disk *disk);
void frail_fail_page(struct frail_disk *disk, uint64_t position);

#endif
