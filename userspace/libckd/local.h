/* SPDX-License-Identifier: MIT OR GPL-2.0-only */
/* The engine in this process, on an image. */
#ifndef CKD_LOCAL_H
#define CKD_LOCAL_H

#include "engine/channel/subchannel.h"
#include "open.h"
#include "store/store.h"

/**
 * struct ckd_local - a volume and its one path
 * @lock: lets one thread at a time work on @subchannel
 * @volume: the engine's
 * @subchannel: the engine's
 * @view: the engine's window on the image
 * @fd: a plain image, or -1
 * @map: all of @fd, if it could be mapped
 * @map_size: its bytes
 * @map_damaged: a page of it has failed
 * @copy: the slot in hand, if there is no @map
 * @store: any other image, or NULL
 * @pinned: its track in hand
 * @failure: its words for the last failure
 */
struct ckd_local {
	pthread_mutex_t lock;
	struct ckd_volume volume;
	struct ckd_subchannel subchannel;
	struct ckd_view view;
	int fd;
	u8 *map;
	size_t map_size;
	bool map_damaged;
	u8 *copy;
	struct ckd_store *store;
	struct ckd_cached *pinned;
	char failure[1024];
};

int ckd_local_open(struct ckd_local **local, const char *name, const struct ckd_opening *how);
void ckd_local_close(struct ckd_local *local);

/* The ioctls of /dev/ckdN. Returns 0 or a negative errno. */
int ckd_local_ioctl(struct ckd_local *local, unsigned long request, void *argument);

/* store-backing.c */
extern const struct ckd_backing_ops ckd_store_backing;

/* plain-backing.c. The second throws writes away. */
extern const struct ckd_backing_ops ckd_plain_backing, ckd_fake_backing;

void ckd_local_map(struct ckd_local *local, bool writable);
void ckd_local_enter(struct ckd_local *local);
void ckd_local_leave(void);

#endif
