// SPDX-License-Identifier: MIT OR GPL-2.0-only
/* The store's cache of tracks. */
#include "engine/track/backing.h"
#include "state.h"

void ckd_cache_setup(struct ckd_store *store)
{
	store->capacity = min_t(u32, STORE_CACHE_SIZE / store->image->geometry.slot_size,
				STORE_MAX_TRACKS);
	INIT_LIST_HEAD(&store->idle);
	INIT_LIST_HEAD(&store->dirty);
	for (u32 i = 0; i < store->capacity; i++) {
		store->cache[i].track = CKD_NO_TRACK;
		list_add_tail(&store->cache[i].link, &store->idle);
	}
}

void ckd_cache_free(struct ckd_store *store)
{
	for (u32 i = 0; i < store->capacity; i++)
		if (store->cache[i].slot)
			free(store->cache[i].slot - CKD_CHUNK_SIZE);
}

static struct ckd_cached **link_to(struct ckd_store *store, u32 track)
{
	struct ckd_cached **link = &store->chains[track % STORE_MAX_TRACKS];

	while (*link && (*link)->track != track)
		link = &(*link)->next;
	return link;
}

struct ckd_cached *ckd_cache_find(struct ckd_store *store, u32 track)
{
	return *link_to(store, track);
}

static void forget(struct ckd_store *store, struct ckd_cached *cached)
{
	if (cached->track != CKD_NO_TRACK)
		*link_to(store, cached->track) = cached->next;
	cached->track = CKD_NO_TRACK;
	cached->next = NULL;
}

static int read_slot(struct ckd_store *store, struct ckd_cached *cached, u32 track)
{
	u32 size = store->image->geometry.slot_size;
	int error;

	if (!cached->slot) {
		u8 *buffer = malloc(CKD_CHUNK_SIZE + size);

		if (!buffer)
			return ckd_fail_errno(store->image->name);
		cached->slot = buffer + CKD_CHUNK_SIZE;
	}
	pthread_rwlock_rdlock(&store->readers);
	error = ckd_image_read_track(store->image, track, cached->slot);
	pthread_rwlock_unlock(&store->readers);
	if (error == -EBADMSG)
		memset(cached->slot, 0, size);
	return error;
}

static int load(struct ckd_store *store, u32 track, struct ckd_cached **result)
{
	struct ckd_cached *cached = container_of(store->idle.next, struct ckd_cached, link);
	int error;

	list_del_init(&cached->link);
	forget(store, cached);
	cached->track = track;
	cached->pins = 1;
	cached->loading = true;
	*link_to(store, track) = cached;

	pthread_mutex_unlock(&store->lock);
	error = read_slot(store, cached, track);
	pthread_mutex_lock(&store->lock);

	cached->loading = false;
	cached->damaged = error;
	pthread_cond_broadcast(&store->changed);
	if (error && error != -EBADMSG) {
		forget(store, cached);
		ckd_cache_unpin(store, cached);
		return error;
	}
	*result = cached;
	return 0;
}

/* A track that is damaged is pinned too. */
int ckd_cache_pin(struct ckd_store *store, u32 track, struct ckd_cached **result)
{
	struct ckd_cached *cached;

	while (cached = ckd_cache_find(store, track),
	       cached ? cached->loading : list_empty(&store->idle))
		pthread_cond_wait(&store->changed, &store->lock);
	if (!cached)
		return load(store, track, result);
	if (!cached->pins++ && !cached->dirtied)
		list_del_init(&cached->link);
	*result = cached;
	return 0;
}

/* A round pins the tracks that it takes. */
void ckd_cache_unpin(struct ckd_store *store, struct ckd_cached *cached)
{
	if (--cached->pins || cached->dirtied)
		return;
	if (list_empty(&store->idle))
		pthread_cond_broadcast(&store->changed);
	list_add_tail(&cached->link, &store->idle);
}
