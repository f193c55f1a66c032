/* SPDX-License-Identifier: MIT OR GPL-2.0-only */
/* One of the workers that serve the requests of /dev/ckdbN. */
#ifndef CKD_WORKER_H
#define CKD_WORKER_H

#include <linux/llist.h>
#include <linux/workqueue.h>

#include "mapping.h"
#include "device.h"

/**
 * struct ckd_worker - one worker of a block device
 * @mapping: what the device shows
 * @shut_out: the device's last request gave up on a reservation
 * @queued: requests, newest first, each by a &struct llist_node as its private data
 * @work: serves @queued, and alone uses all below it
 * @path: to the volume
 * @track: the track in hand
 * @cache: its view of the image
 * @direct: the write to it that is being put together
 */
struct ckd_worker {
	const struct ckd_mapping *mapping;
	bool *shut_out;
	struct llist_head queued;
	struct work_struct work;
	struct ckd_path path;
	struct ckd_track track;
	struct ckd_cache cache;
	struct ckd_direct_write direct;
};

int ckd_worker_init(struct ckd_worker *worker, struct ckd_device *device,
		    const struct ckd_mapping *mapping, bool *shut_out);
void ckd_worker_destroy(struct ckd_worker *worker);
void ckd_worker_queue(struct ckd_worker *worker, struct workqueue_struct *workqueue,
		      struct request *request);

#endif
