/* SPDX-License-Identifier: MIT OR GPL-2.0-only */
/* One of the workers that serve the requests of /dev/ckdbN. */
#ifndef CKD_SERVER_H
#define CKD_SERVER_H

#include <linux/llist.h>
#include <linux/workqueue.h>

#include "blocks.h"
#include "device.h"

/**
 * struct ckd_server - one worker of a block device
 * @blocks: what the device shows
 * @shut_out: the device's last request gave up on a reservation
 * @queued: requests, newest first, each by a &struct llist_node as its private data
 * @work: serves @queued, and alone uses all below it
 * @path: to the volume
 * @track: the track in hand
 * @cache: its view of the image
 * @gather: the write to it that is being put together
 */
struct ckd_server {
	const struct ckd_blocks *blocks;
	bool *shut_out;
	struct llist_head queued;
	struct work_struct work;
	struct ckd_path path;
	struct ckd_track track;
	struct ckd_cache cache;
	struct ckd_gather gather;
};

int ckd_server_init(struct ckd_server *server, struct ckd_device *device,
		    const struct ckd_blocks *blocks, bool *shut_out);
void ckd_server_destroy(struct ckd_server *server);
void ckd_server_queue(struct ckd_server *server, struct workqueue_struct *workqueue,
		      struct request *request);

#endif
