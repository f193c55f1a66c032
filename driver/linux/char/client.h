/* SPDX-License-Identifier: MIT OR GPL-2.0-only */
/* One open of /dev/ckdN, which is one path to the volume. */
#ifndef CKD_CLIENT_H
#define CKD_CLIENT_H

#include "backing/cache.h"
#include "device.h"
#include "engine/channel/subchannel.h"

/**
 * struct ckd_client - one open of /dev/ckdN
 * @device: stays attached while this is open
 * @lock: lets one thread at a time work on all below
 * @tail_at: the byte stream's last read stopped here, within a track, and the
 *	stage still holds the rest of that track as it was then; or 0
 * @subchannel: the engine's side
 * @cache: its view of the image
 */
struct ckd_client {
	struct ckd_device *device;
	struct mutex lock;
	u64 tail_at;
	struct ckd_subchannel subchannel;
	struct ckd_cache cache;
};

/* ioctl.c: channel programs. */
long ckd_ioctl(struct file *file, unsigned int request, unsigned long argument);
int ckd_uring_cmd(struct io_uring_cmd *command, unsigned int issue_flags);

/* stream.c: the image's bytes. */
ssize_t ckd_stream_iter(struct kiocb *iocb, struct iov_iter *iter);
loff_t ckd_llseek(struct file *file, loff_t offset, int whence);

#endif
