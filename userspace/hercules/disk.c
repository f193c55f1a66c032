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

#define CHAINS		251
#define USAGE		"use: DEVNUM CKD FILE [cu=NAME] [ro] [sync] [nosyncio] [capacity=image]"

struct options {
	const char *target;
	const char *control_unit;
	unsigned int flags;
	bool own_thread;
};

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

static int parse_options(struct options *options, int argc, char **argv)
{
	if (argc < 1)
		return ckd_fail(EINVAL, "the device line names no device or image; " USAGE);
	options->target = argv[0];
	for (int i = 1; i < argc; i++) {
		const char *word = argv[i];

		if (!strncasecmp(word, "cu=", 3) && word[3])
			options->control_unit = word + 3;
		else if (!strcasecmp(word, "ro") || !strcasecmp(word, "readonly"))
			options->flags |= CKD_READ_ONLY;
		else if (!strcasecmp(word, "sync"))
			options->flags |= CKD_SYNC;
		else if (!strcasecmp(word, "capacity=image"))
			options->flags |= CKD_CAPACITY_IMAGE;
		else if (!strcasecmp(word, "capacity=real"))
			options->flags &= ~CKD_CAPACITY_IMAGE;
		else if (!strcasecmp(word, "nosyncio"))
			options->own_thread = true;
		else if (!strcasecmp(word, "syncio"))
			options->own_thread = false;
		else
			return ckd_fail(EINVAL, "%s: unknown option \"%s\"; " USAGE, argv[0], word);
	}
	return 0;
}

static int open_path(struct disk *disk, const struct options *options)
{
	struct ckd *ckd;
	int error;

	free(disk->name);
	disk->name = strdup(options->target);
	if (!disk->name)
		return ckd_fail_errno(options->target);
	error = ckd_open(&ckd, options->target, options->flags, options->control_unit);
	if (error)
		return error;
	error = ckd_info(ckd, &disk->info);
	/* A device keeps what it was attached with: do not let a line promise more. */
	if (!error && ckd_fd(ckd) >= 0 && (options->flags & ~disk->info.volume_flags & CKD_SYNC))
		error = ckd_fail(EINVAL, "%s: its writes are not synchronous; attach it with --sync",
				 options->target);
	if (error) {
		ckd_close(ckd);
		return error;
	}
	disk->path.ckd = ckd;
	disk->path.flags = CKD_KEEP_SENSE | (options->flags & CKD_CAPACITY_IMAGE);
	block_set_descriptor(disk->block, disk->wake_fd);
	/* A write that waits for stable storage must not stop the guest's CPU. */
	block_allow_cpu_thread(disk->block,
			       !options->own_thread && !(disk->info.volume_flags & CKD_SYNC));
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
	struct disk *disk = disk_of(block);

	if (class)
		*class = "DASD";
	if (!text || size <= 0)
		return;
	*text = 0;
	if (!disk)
		return;
	pthread_mutex_lock(&disk->lock);
	if (disk->path.ckd)
		snprintf(text, size, "%s [%s on %s, %u cylinders%s%s]", disk->name,
			 disk->info.model, disk->info.control_unit, disk->info.cylinders,
			 disk->info.writes == CKD_WRITES_NONE ? ", read-only" : "",
			 disk->info.volume_flags & CKD_SYNC ? ", sync" : "");
	pthread_mutex_unlock(&disk->lock);
}

int disk_open(struct herc_block *block, int argc, char **argv)
{
	struct disk *disk = disk_of(block) ?: add_disk(block);
	struct options options = {};
	char text[512];
	int error;

	if (!disk) {
		logmsg("HHCKD002E cannot add a device: %s; raise Hercules' resource limits\n",
		       strerror(errno));
		return -1;
	}
	/* With an unknown block, Hercules did not close the device that had it before. */
	close_path(disk);
	pthread_mutex_lock(&disk->lock);
	error = parse_options(&options, argc, argv) ?: open_path(disk, &options);
	pthread_mutex_unlock(&disk->lock);
	if (error) {
		logmsg("HHCKD002E %s\n", ckd_error());
		return -1;
	}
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
