// SPDX-License-Identifier: MIT OR GPL-2.0-only
/* Open and close the volume that a device line names. */
#include <errno.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/eventfd.h>
#include <unistd.h>

#include "base/error.h"
#include "block.h"
#include "disk.h"
#include "identity.h"
#include "line.h"

#define CHAINS		251

/* Disks are only ever added, at the head of a chain, so a reader takes no lock. */
static struct disk *chains[CHAINS];
static pthread_mutex_t adding = PTHREAD_MUTEX_INITIALIZER;

static struct disk **chain_of(const struct herc_block *block)
{
	return &chains[(uintptr_t)block % CHAINS];
}

struct disk *disk_of(const struct herc_block *block)
{
	struct disk *disk = __atomic_load_n(chain_of(block), __ATOMIC_ACQUIRE);

	while (disk && disk->block != block)
		disk = disk->next;
	return disk;
}

/* Signals are for Hercules' threads, so the watcher starts with all of them blocked. */
static int start_watcher(struct disk *disk)
{
	sigset_t all, before;
	pthread_t thread;
	int error;

	sigfillset(&all);
	pthread_sigmask(SIG_SETMASK, &all, &before);
	error = pthread_create(&thread, NULL, watcher_run, disk);
	pthread_sigmask(SIG_SETMASK, &before, NULL);
	return error ?: pthread_detach(thread);
}

/* Returns NULL with errno set. */
static struct disk *add_disk(struct herc_block *block)
{
	struct disk *disk = calloc(1, sizeof(*disk));
	int error;

	if (!disk)
		return NULL;
	disk->block = block;
	pthread_mutex_init(&disk->lock, NULL);
	pthread_cond_init(&disk->freed, NULL);
	disk->wake_fd = eventfd(0, EFD_CLOEXEC | EFD_NONBLOCK);
	error = disk->wake_fd < 0 ? errno : start_watcher(disk);
	if (error) {
		if (disk->wake_fd >= 0)
			close(disk->wake_fd);
		free(disk);
		errno = error;
		return NULL;
	}
	pthread_mutex_lock(&adding);
	disk->next = *chain_of(block);
	__atomic_store_n(chain_of(block), disk, __ATOMIC_RELEASE);
	pthread_mutex_unlock(&adding);
	return disk;
}

static int open_path(struct disk *disk, const struct line *line)
{
	int error;

	free(disk->name);
	free(disk->log);
	disk->name = strdup(line->target);
	disk->log = line->log ? strdup(line->log) : NULL;
	if (!disk->name || (line->log && !disk->log))
		return ckd_fail_errno(line->target);
	error = line_open(line, &disk->path.ckd, &disk->info);
	if (error)
		return error;
	if (ckd_open_warning(disk->path.ckd))
		logmsg("HHCKD010W %s\n", ckd_open_warning(disk->path.ckd));
	disk->path.flags = CKD_KEEP_SENSE | (line->how.flags & (CKD_CAPACITY_IMAGE | CKD_LOG_DATA));
	disk->path.by_steps = line->by_steps;
	identity_announce(disk->block, &disk->info);
	block_set_descriptor(disk->block, disk->wake_fd);
	/* A write that waits for stable storage must not stop the guest's CPU. */
	block_allow_cpu_thread(disk->block,
			       !line->own_thread && !(disk->info.volume_flags & CKD_SYNC));
	eventfd_write(disk->wake_fd, 1);
	return 0;
}

static int close_path(struct disk *disk)
{
	int error = 0;

	pthread_mutex_lock(&disk->lock);
	if (disk->path.ckd) {
		error = ckd_flush(disk->path.ckd);
		if (error)
			logmsg("HHCKD003E %s\n", ckd_error());
		ckd_close(disk->path.ckd);
		memset(&disk->path, 0, sizeof(disk->path));
		eventfd_write(disk->wake_fd, 1);
	}
	pthread_mutex_unlock(&disk->lock);
	return error ? -1 : 0;
}

void disk_query(struct herc_block *block, const char **class, int size, char *text)
{
	struct disk *disk = block ? disk_of(block) : NULL;
	char device[32] = "";

	if (class)
		*class = "DASD";
	if (!text || size <= 0)
		return;
	*text = 0;
	if (!disk)
		return;
	pthread_mutex_lock(&disk->lock);
	if (disk->path.ckd && flavour.stands_in && ckd_fd(disk->path.ckd) >= 0)
		snprintf(device, sizeof(device), ", /dev/ckd%u", disk->info.number);
	if (disk->path.ckd)
		snprintf(text, size, "%s [%s on %s, %u cylinders%s%s%s]", disk->name,
			 disk->info.model, disk->info.control_unit, disk->info.cylinders,
			 disk->info.writes == CKD_WRITES_NONE ? ", read-only" : "",
			 disk->info.volume_flags & CKD_SYNC ? ", sync" : "", device);
	pthread_mutex_unlock(&disk->lock);
}

static void survey(struct herc_block *block)
{
	if (!block_survey(block))
		logmsg("HHCKD001W the device block of this Hercules is unknown, %s; %s\n",
		       "so guests get no concurrent sense, and a reset or detach keeps a reservation",
		       "use Hercules 3.13 or Hyperion 4.1 to 4.9");
}

static int refuse(struct herc_block *block, int error, int argc, char **argv)
{
	if (error != -ENOTSUP || !flavour.stands_in || !block_disown(block)) {
		logmsg("HHCKD002E %s\n", ckd_error());
		return -1;
	}
	logmsg("HHCKD011W %s; the line goes to Hercules' own disk\n", ckd_error());
	return block_own_handler()->init(block, argc, argv);
}

int disk_open(struct herc_block *block, int argc, char **argv)
{
	struct disk *disk = disk_of(block) ?: add_disk(block);
	struct line line;
	char text[512];
	int error;

	if (!disk) {
		logmsg("HHCKD002E cannot add a device: %s; raise Hercules' resource limits\n",
		       strerror(errno));
		return -1;
	}
	/* With an unknown block, Hercules did not close the device that had it before. */
	close_path(disk);
	survey(block);
	pthread_mutex_lock(&disk->lock);
	error = line_parse(&line, argc, argv) ?: open_path(disk, &line);
	pthread_mutex_unlock(&disk->lock);
	if (error)
		return refuse(block, error, argc, argv);
	disk_query(block, NULL, sizeof(text), text);
	logmsg("HHCKD000I %s\n", text);
	return 0;
}

int disk_close(struct herc_block *block)
{
	struct disk *disk = disk_of(block);

	block_set_descriptor(block, -1);
	block_allow_cpu_thread(block, false);
	return disk ? close_path(disk) : 0;
}

void disk_close_all(void)
{
	pthread_mutex_lock(&adding);
	for (int i = 0; i < CHAINS; i++)
		for (struct disk *disk = chains[i]; disk; disk = disk->next)
			close_path(disk);
	pthread_mutex_unlock(&adding);
}
