// SPDX-License-Identifier: MIT OR GPL-2.0-only
/*
 * The store's threads, which start when first needed: one commits, and helpers
 * pack and prefetch.
 */
#include <sched.h>
#include <signal.h>

#include "state.h"

/* With the module's own delay and the commit itself, this stays within a second. */
#define COMMIT_DELAY_MS		400
#define SETTLE_DELAY_MS		3000

/* Signals are for the caller's threads. */
static int start(pthread_t *thread, void *(*run)(void *store), struct ckd_store *store)
{
	sigset_t all, before;
	int error;

	sigfillset(&all);
	pthread_sigmask(SIG_SETMASK, &all, &before);
	error = pthread_create(thread, NULL, run, store);
	pthread_sigmask(SIG_SETMASK, &before, NULL);
	return error;
}

static bool prefetch(struct ckd_store *store)
{
	struct ckd_cached *cached;
	u32 track = store->ahead;

	if (track >= store->ahead_end || list_empty(&store->idle))
		return false;
	store->ahead++;
	if (!ckd_cache_find(store, track) && !ckd_cache_pin(store, track, &cached))
		ckd_cache_unpin(store, cached);
	return true;
}

static void *help(void *argument)
{
	struct ckd_store *store = argument;
	struct ckd_packing *packing = store->packs ? ckd_packing_new() : NULL;

	pthread_mutex_lock(&store->lock);
	while (!store->closing)
		if (!prefetch(store) && !(packing && ckd_round_help(store, packing)))
			pthread_cond_wait(&store->work, &store->lock);
	pthread_mutex_unlock(&store->lock);
	ckd_packing_free(packing);
	return NULL;
}

/* Without any, all is only slower. */
void ckd_threads_need_helpers(struct ckd_store *store)
{
	cpu_set_t cpus;
	u32 wanted;

	if (store->helper_count)
		return;
	wanted = sched_getaffinity(0, sizeof(cpus), &cpus) ? 1 : CPU_COUNT(&cpus);
	while (store->helper_count < min(wanted, STORE_MAX_HELPERS) &&
	       !start(&store->helpers[store->helper_count], help, store))
		store->helper_count++;
}

static void rest(struct ckd_store *store, long milliseconds)
{
	struct timespec until;

	clock_gettime(CLOCK_MONOTONIC, &until);
	until.tv_nsec += milliseconds % 1000 * 1000000;
	until.tv_sec += milliseconds / 1000 + until.tv_nsec / 1000000000;
	until.tv_nsec %= 1000000000;
	pthread_cond_clockwait(&store->due, &store->lock, CLOCK_MONOTONIC, &until);
}

/* How long until the dirty tracks are due. A file that fails is not tried in a tight loop. */
static long time_left(const struct ckd_store *store)
{
	if (ckd_first_unstable(store) <= store->wanted ||
	    (!store->error && ckd_is_backlogged(store)))
		return 0;
	return (long)(store->dirty_since + COMMIT_DELAY_MS - jiffies);
}

static void *commit(void *argument)
{
	struct ckd_store *store = argument;
	struct ckd_packing *packing;
	unsigned long settle_at = 0;

	while (!(packing = ckd_packing_new()))
		nanosleep(&(struct timespec){ 1 }, NULL);
	pthread_mutex_lock(&store->lock);
	while (!store->closing) {
		if (store->unstable && time_left(store) <= 0) {
			ckd_round_run(store, packing);
			settle_at = (jiffies + SETTLE_DELAY_MS) ?: 1;
			if (store->error) {
				store->wanted = 0;
				store->dirty_since = jiffies;
			}
		} else if (store->unstable) {
			rest(store, time_left(store));
		} else if (!settle_at) {
			pthread_cond_wait(&store->due, &store->lock);
		} else if (time_after(settle_at, jiffies)) {
			rest(store, SETTLE_DELAY_MS);
		} else {
			/* A failure here loses nothing, and the close meets it again. */
			ckd_round_settle(store);
			settle_at = 0;
		}
	}
	pthread_mutex_unlock(&store->lock);
	ckd_packing_free(packing);
	return NULL;
}

int ckd_threads_need_committer(struct ckd_store *store)
{
	int error = store->has_committer ? 0 : start(&store->committer, commit, store);

	if (error)
		return ckd_fail(error, "%s: cannot start a thread: %s; raise the resource limits",
				store->image->name, strerror(error));
	store->has_committer = true;
	ckd_threads_need_helpers(store);
	return 0;
}

void ckd_threads_end(struct ckd_store *store)
{
	store->closing = true;
	pthread_cond_broadcast(&store->work);
	pthread_cond_broadcast(&store->due);
	pthread_mutex_unlock(&store->lock);
	if (store->has_committer)
		pthread_join(store->committer, NULL);
	for (u32 i = 0; i < store->helper_count; i++)
		pthread_join(store->helpers[i], NULL);
	pthread_mutex_lock(&store->lock);
}
