/* SPDX-License-Identifier: MIT OR GPL-2.0-only */
/*
 * Change one compressed file in place, in an order that survives a crash. Errors
 * are as in image.h.
 */
#ifndef STORE_FILE_H
#define STORE_FILE_H

#include "space.h"
#include "tables.h"

/**
 * struct store_file - a file that is open for writing, and locked
 * @tabled: the file
 * @readers: held for writing while the tables change; NULL if nobody else reads
 * @draft: it has no name yet, so the order of writes does not matter
 * @marked: its header says that it is open
 * @broken: the errno of a failure after which nobody knows what is stable; or 0
 * @process_limit: on the size of files that this process writes
 * @lock: guards what follows
 * @surveyed: what follows is valid
 * @space: where it has room
 * @slack: bytes that tracks own beyond their lengths
 * @stored: tracks that own space
 * @promised: the file system has given it room up to here
 *
 * Any thread may reserve and place. One at a time does all else.
 */
struct store_file {
	struct tabled_file tabled;
	pthread_rwlock_t *readers;
	bool draft;
	bool marked;
	int broken;
	u64 process_limit;
	pthread_mutex_t lock;
	bool surveyed;
	struct space space;
	u64 slack;
	u32 stored;
	u64 promised;
};

void ckd_file_init(struct store_file *file, struct tabled_file tabled, pthread_rwlock_t *readers);
void ckd_file_destroy(struct store_file *file);

/* Make sure of room for so many tracks, however badly they pack. A damaged file is refused. */
int ckd_file_reserve(struct store_file *file, u32 tracks);

/* Give back the room that is reserved past the end of a file that is settled. */
int ckd_file_unreserve(struct store_file *file);

/* Call this before a round of placing and one commit. */
int ckd_file_begin(struct store_file *file, size_t changes);

/* Write @room->length bytes where nothing points, below @limit, and fill in @room. */
int ckd_file_place(struct store_file *file, const u8 *bytes, struct room *room, u64 limit);

/* Make the tables point to these, or give their space back. A table among them is moved. */
int ckd_file_commit(struct store_file *file, struct room *changes, size_t count);
void ckd_file_abandon(struct store_file *file, const struct room *changes, size_t count);

/* Leave the file as one that was closed, with a true list of its free space. */
int ckd_file_settle(struct store_file *file);

/* Copy a track, as it is stored, from this or another file. */
int ckd_file_copy(struct store_file *file, const struct tabled_file *from, struct room *room,
		  u64 limit);

#endif
