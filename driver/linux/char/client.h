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
 * @turns: woken when @taken is cleared
 * @taken: bit 0 lets one thread at a time work on all below
 * @tail_at: the byte stream's last read stopped here, within a track, and the
 *	stage still holds the rest of that track as it was then; or 0
 * @subchannel: the engine's side
 * @cache: its view of the image
 */
struct ckd_client {
	struct ckd_device *device;
	struct wait_queue_head turns;
	unsigned long taken;
	u64 tail_at;
	struct ckd_subchannel subchannel;
	struct ckd_cache cache;
};

/* A mutex would do, but for this: no task can be frozen while it waits for one, or holds it. */
static inline bool ckd_client_try_turn(struct ckd_client *client)
{
	return !test_and_set_bit_lock(0, &client->taken);
}

/* Return: 0; -EINTR for a fatal signal; or, if @cancellable, -ECANCELED. */
static inline int ckd_client_take_turn(struct ckd_client *client, bool cancellable)
{
	while (unlikely(!ckd_client_try_turn(client))) {
		if (fatal_signal_pending(current))
			return -EINTR;
		if (cancellable && ckd_is_cancelled())
			return -ECANCELED;
		ckd_wait_event(client->turns, !test_bit(0, &client->taken),
			       msecs_to_jiffies(CKD_WAIT_SLICE_MS));
	}
	return 0;
}

static inline void ckd_client_end_turn(struct ckd_client *client)
{
	clear_bit_unlock(0, &client->taken);
	/* Pairs with the barrier between a waiter's joining the queue and its test. */
	smp_mb__after_atomic();
	/* Usually nobody waits, and then the queue's lock is spared. */
	if (waitqueue_active(&client->turns))
		wake_up_all(&client->turns);
}

/* ioctl.c: channel programs. */
long ckd_ioctl(struct file *file, unsigned int request, unsigned long argument);
int ckd_uring_cmd(struct io_uring_cmd *command, unsigned int issue_flags);

/* stream.c: the image's bytes. */
ssize_t ckd_stream_iter(struct kiocb *iocb, struct iov_iter *iter);
loff_t ckd_llseek(struct file *file, loff_t offset, int whence);

#endif
