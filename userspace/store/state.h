/* SPDX-License-Identifier: MIT OR GPL-2.0-only */
/* What the parts of the store share. */
#ifndef STORE_STATE_H
#define STORE_STATE_H

#include "file.h"
#include "options.h"

#define STORE_CACHE_SIZE	(16 << 20)
#define STORE_MAX_TRACKS	1024	/* in the cache, however small they are */
#define STORE_MAX_HELPERS	4

/**
 * struct ckd_cached - a place in the cache
 * @link: in the store's dirty; or, while it is clean and unpinned, in its idle
 * @next: in its hash chain
 * @track: CKD_NO_TRACK if it holds none
 * @pins: users of @slot
 * @loading: @slot is being filled
 * @damaged: the track could not be read, and @slot is zeros
 * @dirtied: the number of the first write that no round has taken; or 0
 * @taken: that of the first which the round in hand has taken; or 0
 * @slot: allocated when first needed
 */
struct ckd_cached {
	struct list_head link;
	struct ckd_cached *next;
	u32 track;
	u32 pins;
	bool loading;
	bool damaged;
	u64 dirtied;
	u64 taken;
	u8 *slot;
};

/**
 * struct round - the tracks that share one commit
 * @count: entries of @tracks and @changes; 0 between rounds
 * @started: those that a thread has begun to pack
 * @ended: and those that are done
 * @error: the first, whose words are the store's
 * @tracks: in the order of their first writes
 * @changes: what their entries are to become
 */
struct round {
	u32 count;
	u32 started;
	u32 ended;
	int error;
	struct ckd_cached *tracks[STORE_MAX_TRACKS];
	struct room changes[STORE_MAX_TRACKS];
};

/**
 * struct ckd_store - an open volume
 * @image: its reader, which always goes to the files
 * @writable: fixed
 * @packs: it is writable and compressed, so writes go by rounds
 * @readers: held for reading across each use of @image
 * @committing: held by whoever changes @file
 * @file: the newest, if it @packs
 * @lock: guards all that follows, and each slot against a write
 * @changed: a track has been loaded, packed or committed, or has become idle
 * @work: for helpers
 * @due: for the committer
 * @capacity: entries of @cache
 * @cache: all places
 * @chains: a hash table of those that hold a track
 * @idle: clean and unpinned, the oldest first
 * @dirty: in the order of their first writes
 * @unstable: tracks that are dirty or taken
 * @promised: more tracks for which room is kept
 * @writes: the number of the last
 * @wanted: a flush waits for the writes up to this one
 * @dirty_since: when @dirty last was empty, in milliseconds
 * @last_read: for telling a sequence
 * @run: how many tracks in a row came before that
 * @ahead: the next track to prefetch
 * @ahead_end: and the end of those
 * @round: the one in hand
 * @error: why the last round failed, or 0
 * @failures: rounds that have
 * @message: the words of @error
 * @closing: the threads are to end
 * @has_committer: @committer runs
 * @committer: its thread
 * @helper_count: entries of @helpers
 * @helpers: which pack and prefetch
 */
struct ckd_store {
	struct ckd_image *image;
	bool writable;
	bool packs;
	pthread_rwlock_t readers;
	pthread_mutex_t committing;
	struct store_file file;
	pthread_mutex_t lock;
	pthread_cond_t changed;
	pthread_cond_t work;
	pthread_cond_t due;
	u32 capacity;
	struct ckd_cached cache[STORE_MAX_TRACKS];
	struct ckd_cached *chains[STORE_MAX_TRACKS];
	struct list_head idle;
	struct list_head dirty;
	u32 unstable;
	u32 promised;
	u64 writes;
	u64 wanted;
	unsigned long dirty_since;
	u32 last_read;
	u32 run;
	u32 ahead;
	u32 ahead_end;
	struct round round;
	int error;
	u32 failures;
	char message[1024];
	bool closing;
	bool has_committer;
	pthread_t committer;
	u32 helper_count;
	pthread_t helpers[STORE_MAX_HELPERS];
};

/* The caller of each of these holds the lock, which they may drop for a while. */

/* cache.c */
void ckd_cache_setup(struct ckd_store *store);
void ckd_cache_free(struct ckd_store *store);
struct ckd_cached *ckd_cache_find(struct ckd_store *store, u32 track);
int ckd_cache_pin(struct ckd_store *store, u32 track, struct ckd_cached **cached);
void ckd_cache_unpin(struct ckd_store *store, struct ckd_cached *cached);

/* threads.c */
void ckd_threads_need_helpers(struct ckd_store *store);
int ckd_threads_need_committer(struct ckd_store *store);
void ckd_threads_end(struct ckd_store *store);

/* round.c */
struct ckd_packing;
struct ckd_packing *ckd_packing_new(void);
void ckd_packing_free(struct ckd_packing *packing);
bool ckd_round_help(struct ckd_store *store, struct ckd_packing *packing);
void ckd_round_run(struct ckd_store *store, struct ckd_packing *packing);
int ckd_round_settle(struct ckd_store *store);

/* So much of the cache waits for the file that a writer may soon find no place. */
static inline bool ckd_is_backlogged(const struct ckd_store *store)
{
	return store->unstable >= store->capacity / 3;
}

/* The number of the first write that is not on stable storage, or U64_MAX. */
static inline u64 ckd_first_unstable(const struct ckd_store *store)
{
	if (store->round.count)
		return store->round.tracks[0]->taken;
	return list_empty(&store->dirty) ? U64_MAX :
	       container_of(store->dirty.next, struct ckd_cached, link)->dirtied;
}

#endif
