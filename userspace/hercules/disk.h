/* SPDX-License-Identifier: MIT OR GPL-2.0-only */
/* One Hercules device: a path to a volume. */
#ifndef HERCULES_DISK_H
#define HERCULES_DISK_H

#include <pthread.h>
#include <stdbool.h>

#include "host.h"
#include "libckd/open.h"

/**
 * struct disk - what belongs to one device block
 * @next: in its hash chain
 * @block: the key
 * @wake_fd: an eventfd that makes the watcher look at @path again
 * @lock: covers all that follows, and each call on @path. Hercules holds its
 *	own lock around init and close, so never call device_attention() under it.
 * @freed: the device end has come that follows a busy
 * @name: of the device or image
 * @log: the file for rejected programs, or NULL
 * @info: as it was at open
 * @head_start: of the program in hand
 * @ccws: executed in this channel program, retries included
 * @started: between Hercules' start and end of a program
 * @has_run: the channel's first CCW is the last of @head_start
 * @halted: the guest has been told that the program is over
 * @chaining: the next CCW goes on with what the volume has begun
 * @failed: the last unit check was the plug-in's own
 * @path: what lasts from open to close
 * @path.ckd: NULL while the device is closed
 * @path.flags: of each program
 * @path.told: a bit for each reason that the log has named
 * @path.by_steps: no program gets a head start
 * @path.hinted: the log has said that capacity=image would take a write
 * @path.used: a program has run since the open or the last reset
 * @path.running: the volume has a program open
 * @path.waiting: the next device end answers a busy that the guest never saw
 * @path.unsolicited: status that Hercules has not yet taken
 *
 * Hercules never frees a block, and uses it again for a later device. So a
 * disk and its watcher thread stay until the process ends.
 */
struct disk {
	struct disk *next;
	struct herc_block *block;
	int wake_fd;
	pthread_mutex_t lock;
	pthread_cond_t freed;
	char *name;
	char *log;
	struct ckd_info info;
	struct ckd_head_start head_start;
	unsigned int ccws;
	bool started;
	bool has_run;
	bool halted;
	bool chaining;
	bool failed;
	struct {
		struct ckd *ckd;
		unsigned int flags;
		uint64_t told;
		bool by_steps;
		bool hinted;
		bool used;
		bool running;
		bool waiting;
		uint8_t unsolicited;
	} path;
};

/* disk.c. Hercules calls a handler only after its init, so the disk is there. */
struct disk *disk_of(const struct herc_block *block);
int disk_open(struct herc_block *block, int argc, char **argv);
int disk_close(struct herc_block *block);
void disk_close_all(void);
void disk_query(struct herc_block *block, const char **class, int size, char *text);

/* program.c */
herc_execute_fn program_execute;
hyperion_execute_fn program_execute_gathered;
void program_start(struct herc_block *block);
void program_end(struct herc_block *block);
void program_halt(struct herc_block *block);

/* report.c. The caller holds the lock. */
void report_unit_check(struct disk *disk, const struct ckd_ending *ending);

/* watcher.c. The caller of watcher_pass_reset() holds the lock. */
void *watcher_run(void *argument);
void watcher_pass_reset(struct disk *disk);

#endif
