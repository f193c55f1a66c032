// SPDX-License-Identifier: MIT OR GPL-2.0-only
/* Read, write and flush the tracks of a store. */
#include <unistd.h>

#include "chain.h"
#include "image/piece.h"
#include "state.h"
#include "store.h"

/* Tracks that are unpacked ahead of one who reads in order. */
#define AHEAD_TRACKS	16

const struct ckd_image *ckd_store_image(const struct ckd_store *store)
{
	return store->image;
}

bool ckd_store_writable(const struct ckd_store *store)
{
	return store->writable;
}

static void prefetch(struct ckd_store *store, u32 first, u32 count)
{
	u32 most = min(count, store->capacity / 4);
	u32 end = min(first + most, store->image->geometry.tracks);

	if (store->ahead < first || store->ahead > end)
		store->ahead = first;
	store->ahead_end = end;
	while (store->ahead < end && ckd_cache_find(store, store->ahead))
		store->ahead++;
	if (store->ahead == end)
		return;
	ckd_threads_need_helpers(store);
	pthread_cond_broadcast(&store->work);
}

void ckd_store_prefetch(struct ckd_store *store, u32 first, u32 count)
{
	pthread_mutex_lock(&store->lock);
	prefetch(store, first, count);
	pthread_mutex_unlock(&store->lock);
}

/* Helpers are woken for half a window at a time, and not before the third track in a row. */
static int pin_to_read(struct ckd_store *store, u32 track, struct ckd_cached **cached)
{
	if (track != store->last_read) {
		store->run = track == store->last_read + 1 ? store->run + 1 : 0;
		store->last_read = track;
		if (store->run >= 2 &&
		    store->ahead_end - track - 1 - AHEAD_TRACKS / 2 > AHEAD_TRACKS)
			prefetch(store, track + 1, AHEAD_TRACKS);
	}
	return ckd_cache_pin(store, track, cached);
}

int ckd_store_pin(struct ckd_store *store, u32 track, struct ckd_cached **result, const u8 **slot)
{
	struct ckd_cached *cached;
	int error;

	pthread_mutex_lock(&store->lock);
	error = pin_to_read(store, track, &cached);
	if (!error && cached->damaged) {
		ckd_cache_unpin(store, cached);
		error = ckd_image_damaged(store->image, track,
					  "it cannot be read; see 'ckdctl check'");
	}
	pthread_mutex_unlock(&store->lock);
	if (!error) {
		*result = cached;
		*slot = cached->slot;
	}
	return error;
}

void ckd_store_unpin(struct ckd_store *store, struct ckd_cached *cached)
{
	pthread_mutex_lock(&store->lock);
	ckd_cache_unpin(store, cached);
	pthread_mutex_unlock(&store->lock);
}

int ckd_store_read(struct ckd_store *store, u32 track, u32 offset, u8 *bytes, u32 length)
{
	struct ckd_cached *cached;
	int error;

	pthread_mutex_lock(&store->lock);
	error = pin_to_read(store, track, &cached);
	if (!error) {
		memcpy(bytes, cached->slot + offset, length);
		ckd_cache_unpin(store, cached);
	}
	pthread_mutex_unlock(&store->lock);
	return error;
}

static int failure_of(const struct ckd_store *store)
{
	return ckd_fail(-store->error, "%s", store->message);
}

static int flush_rounds(struct ckd_store *store)
{
	u32 failures = store->failures;
	u64 wanted = store->writes;

	while (ckd_first_unstable(store) <= wanted) {
		if (store->failures != failures && store->error)
			return failure_of(store);
		store->wanted = max(store->wanted, wanted);
		pthread_cond_signal(&store->due);
		pthread_cond_wait(&store->changed, &store->lock);
	}
	return 0;
}

/* The worst case counts for each track that is waiting, so a commit may make room. */
static int reserve(struct ckd_store *store, u32 more)
{
	int error = store->error ? failure_of(store) :
				   ckd_file_reserve(&store->file, store->unstable + more);

	if (error && store->unstable && !store->error)
		error = flush_rounds(store) ?:
			ckd_file_reserve(&store->file, store->unstable + more);
	return error;
}

int ckd_store_promise(struct ckd_store *store, u32 tracks)
{
	int error;

	pthread_mutex_lock(&store->lock);
	error = store->packs ? reserve(store, tracks) : 0;
	if (!error)
		store->promised = tracks;
	pthread_mutex_unlock(&store->lock);
	return error;
}

/* A part of the cache stays for reads. Between two waits, a round may take or free the track. */
static int make_dirty(struct ckd_store *store, struct ckd_cached *cached)
{
	int error = store->error ? failure_of(store) : 0;

	if (!error && !cached->dirtied) {
		while (!store->error && store->unstable >= store->capacity * 3 / 4)
			pthread_cond_wait(&store->changed, &store->lock);
		error = ckd_threads_need_committer(store) ?: reserve(store, 1);
	}
	if (error || cached->dirtied)
		return error;
	if (list_empty(&store->dirty))
		store->dirty_since = jiffies;
	if (list_empty(&store->dirty) || store->unstable + 1 == store->capacity / 3)
		pthread_cond_signal(&store->due);
	list_add_tail(&cached->link, &store->dirty);
	cached->dirtied = ++store->writes;
	store->unstable += !cached->taken;
	store->promised -= !!store->promised;
	return 0;
}

/* What lies behind the end marker of a whole slot is no change. */
static bool changes(const struct ckd_store *store, const u8 *slot, u32 offset, const u8 *bytes,
		    u32 length)
{
	const struct ckd_geometry *geometry = &store->image->geometry;

	if (length == geometry->slot_size)
		length = ckd_slot_length(geometry, bytes) ?: length;
	return memcmp(slot + offset, bytes, length) != 0;
}

int ckd_store_write(struct ckd_store *store, u32 track, u32 offset, const u8 *bytes, u32 length)
{
	struct ckd_cached *cached;
	int error;

	if (!store->writable)
		return ckd_fail(EROFS, "%s: it is open only for reading", store->image->name);
	error = store->packs && length == store->image->geometry.slot_size ?
		ckd_check_packable(store->image, track, bytes) : 0;
	if (error)
		return error;
	pthread_mutex_lock(&store->lock);
	error = ckd_cache_pin(store, track, &cached);
	if (error) {
		pthread_mutex_unlock(&store->lock);
		return error;
	}
	if (changes(store, cached->slot, offset, bytes, length)) {
		error = store->packs ?
				make_dirty(store, cached) :
				ckd_image_write_part(store->image, track, offset, bytes, length);
		if (!error) {
			memcpy(cached->slot + offset, bytes, length);
			cached->damaged = false;
		}
	}
	ckd_cache_unpin(store, cached);
	pthread_mutex_unlock(&store->lock);
	return error;
}

int ckd_store_flush(struct ckd_store *store)
{
	int error;

	if (!store->packs)
		return store->writable ? ckd_image_flush(store->image) : 0;
	pthread_mutex_lock(&store->lock);
	error = flush_rounds(store);
	pthread_mutex_unlock(&store->lock);
	return error;
}

/* The old file stays the newest unless the new one can be written. */
static int switch_file(struct ckd_store *store)
{
	struct ckd_image *image = store->image;
	int error = ckd_chain_add(image);

	if (error)
		return error;
	error = ckd_io_edit(&image->files[image->file_count - 1]);
	if (error) {
		unlink(image->files[image->file_count - 1].name);
		ckd_io_close(&image->files[--image->file_count]);
		return error;
	}
	ckd_io_retire(&image->files[image->file_count - 2]);
	ckd_file_destroy(&store->file);
	ckd_file_init(&store->file, ckd_tabled_file(image, image->file_count - 1), &store->readers);
	return 0;
}

int ckd_store_snapshot(struct ckd_store *store)
{
	int error = ckd_chain_check(store->image);

	if (!error && !store->packs)
		error = ckd_fail(EROFS, "%s: it is open only for reading", store->image->name);
	if (error)
		return error;
	pthread_mutex_lock(&store->lock);
	error = flush_rounds(store) ?: ckd_round_settle(store);
	pthread_mutex_unlock(&store->lock);

	pthread_mutex_lock(&store->committing);
	pthread_mutex_lock(&store->lock);
	pthread_rwlock_wrlock(&store->readers);
	if (!error && (store->unstable || store->file.marked))
		error = ckd_fail(EBUSY, "%s: it was written meanwhile; try again",
				 store->image->name);
	error = error ?: switch_file(store);
	pthread_rwlock_unlock(&store->readers);
	if (!error && store->promised)
		ckd_file_reserve(&store->file, store->promised);
	pthread_mutex_unlock(&store->lock);
	pthread_mutex_unlock(&store->committing);
	return error;
}
