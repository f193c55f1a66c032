// SPDX-License-Identifier: MIT OR GPL-2.0-only
/* A thread for each disk, for what happens between programs: unsolicited status and resets. */
#include <poll.h>
#include <sys/eventfd.h>

#include "block.h"
#include "disk.h"

#define RESET_CHECK_MS		1000
#define ATTENTION_RETRY_MS	10

/* A system reset ends the path's reservation and its path group. */
void watcher_pass_reset(struct disk *disk)
{
	if (!block_was_reset(disk->block) || !disk->path.used)
		return;
	if (ckd_signal(disk->path.ckd, CKD_SIGNAL_RESET))
		logmsg("HHCKD004E %s\n", ckd_error());
	disk->path.used = false;
	disk->path.waiting = false;
	disk->failed = false;
	disk->path.unsolicited = 0;
}

static void collect_status(struct disk *disk)
{
	int status = ckd_status(disk->path.ckd, 0);

	if (status <= 0)
		return;
	if (disk->path.waiting && (status & CKD_DEVICE_END)) {
		disk->path.waiting = false;
		status &= ~CKD_DEVICE_END;
		pthread_cond_broadcast(&disk->freed);
	}
	disk->path.unsolicited |= status;
}

static void present_status(struct disk *disk)
{
	uint8_t status = disk->path.unsolicited;
	int answer;

	pthread_mutex_unlock(&disk->lock);
	answer = device_attention(disk->block, status);
	pthread_mutex_lock(&disk->lock);
	if (answer != HERC_TRY_LATER)
		disk->path.unsolicited &= ~status;
}

void *watcher_run(void *argument)
{
	struct disk *disk = argument;
	struct pollfd fds[] = {
		{ .fd = disk->wake_fd, .events = POLLIN },
		{ .events = POLLPRI },
	};

	for (;;) {
		int timeout = -1;
		eventfd_t wakes;

		pthread_mutex_lock(&disk->lock);
		if (disk->path.ckd) {
			if (!disk->path.running)
				watcher_pass_reset(disk);
			collect_status(disk);
		}
		if (disk->path.unsolicited)
			present_status(disk);
		/* poll() passes over a negative descriptor. A dead one would make it spin. */
		fds[1].fd = -1;
		if (disk->path.ckd) {
			if (!(fds[1].revents & ~POLLPRI))
				fds[1].fd = ckd_fd(disk->path.ckd);
			timeout = disk->path.unsolicited ? ATTENTION_RETRY_MS : RESET_CHECK_MS;
		}
		pthread_mutex_unlock(&disk->lock);

		if (poll(fds, 2, timeout) > 0 && fds[0].revents)
			eventfd_read(disk->wake_fd, &wakes);
	}
	return NULL;
}
