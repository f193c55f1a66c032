// SPDX-License-Identifier: MIT OR GPL-2.0-only
/* Bring dirty tracks to the file: several threads pack and place them, and one commits. */
#include "image/piece.h"
#include "state.h"
#include "tidy.h"

/* Old and new tracks are both in the file during a round, so it takes only a part of them. */
#define SHARE_OF_FILE	6
#define LEAST_ROUND	4

struct ckd_packing {
	struct ckd_packer packer;
	struct ckd_piece piece;
};

struct ckd_packing *ckd_packing_new(void)
{
	return calloc(1, sizeof(struct ckd_packing));
}

void ckd_packing_free(struct ckd_packing *packing)
{
	if (packing)
		ckd_codec_end(&packing->packer.deflater);
	free(packing);
}

/* Those that both emulators read back, and merge, as they were meant. */
static u32 null_formats(const struct cckd_layer *layer)
{
	return BIT(CCKD_NULL_EMPTY) |
	       BIT(layer->null_format == CCKD_NULL_LINUX ? CCKD_NULL_LINUX : CCKD_NULL_END_OF_FILE);
}

static int pack(struct ckd_store *store, struct ckd_packing *packing, struct room *change)
{
	const struct cckd_layer *layer = store->file.tabled.layer;
	struct ckd_piece *piece = &packing->piece;
	int error;

	ckd_piece_measure(store->image, piece, change->track);
	error = ckd_check_packable(store->image, piece->track, piece->bytes) ?:
		ckd_piece_pack(store->image, piece, &packing->packer, layer->codec,
			       null_formats(layer));
	if (error)
		return error;
	change->length = piece->stored ?: piece->null_format;
	change->size = change->length;
	return piece->stored ? ckd_file_place(&store->file, piece->bytes, change, U64_MAX) : 0;
}

static void note_failure(struct ckd_store *store, int error)
{
	if (!error || store->round.error)
		return;
	store->round.error = error;
	snprintf(store->message, sizeof(store->message), "%s", ckd_error());
}

/* Pack one track of the round in hand. Returns false if none is left. */
bool ckd_round_help(struct ckd_store *store, struct ckd_packing *packing)
{
	struct round *round = &store->round;
	u32 index = round->started;
	int error;

	if (index >= round->count)
		return false;
	round->started++;
	round->changes[index] = (struct room){ .track = round->tracks[index]->track };
	memcpy(packing->piece.bytes, round->tracks[index]->slot, store->image->geometry.slot_size);
	packing->packer.deflater.hurried = ckd_is_backlogged(store);
	pthread_mutex_unlock(&store->lock);
	error = pack(store, packing, &round->changes[index]);
	pthread_mutex_lock(&store->lock);
	note_failure(store, error);
	if (++round->ended == round->count)
		pthread_cond_broadcast(&store->changed);
	return true;
}

/* A file that holds few tracks so far can only grow, so it may take more than its share. */
static void take_dirty(struct ckd_store *store)
{
	u32 stored = store->file.stored, most = max(stored / SHARE_OF_FILE, (u32)LEAST_ROUND);
	struct round *round = &store->round;

	most = max(most, store->unstable - min(store->unstable, stored));
	round->started = 0;
	round->ended = 0;
	round->error = 0;
	while (round->count < most && !list_empty(&store->dirty)) {
		struct ckd_cached *cached =
			container_of(store->dirty.next, struct ckd_cached, link);

		list_del_init(&cached->link);
		cached->pins++;
		cached->taken = cached->dirtied;
		cached->dirtied = 0;
		round->tracks[round->count++] = cached;
	}
}

/* After a failure they are the oldest dirty tracks again. */
static void release(struct ckd_store *store)
{
	struct round *round = &store->round;

	while (round->count) {
		struct ckd_cached *cached = round->tracks[--round->count];

		if (round->error) {
			list_del_init(&cached->link);
			list_add_tail(&cached->link, store->dirty.next);
			cached->dirtied = cached->taken;
		}
		cached->taken = 0;
		store->unstable -= !cached->dirtied;
		ckd_cache_unpin(store, cached);
	}
	store->error = round->error;
	store->failures += !!round->error;
	pthread_cond_broadcast(&store->changed);
}

static int finish(struct store_file *file, struct round *round)
{
	if (!round->error)
		return ckd_file_commit(file, round->changes, round->count);
	ckd_file_abandon(file, round->changes, round->count);
	return 0;
}

void ckd_round_run(struct ckd_store *store, struct ckd_packing *packing)
{
	struct round *round = &store->round;
	int error;

	pthread_mutex_unlock(&store->lock);
	pthread_mutex_lock(&store->committing);
	error = ckd_file_begin(&store->file, STORE_MAX_TRACKS);
	pthread_mutex_lock(&store->lock);

	take_dirty(store);
	note_failure(store, error);
	if (!error) {
		if (round->count > 1)
			pthread_cond_broadcast(&store->work);
		while (ckd_round_help(store, packing))
			;
		while (round->ended < round->count)
			pthread_cond_wait(&store->changed, &store->lock);
		pthread_mutex_unlock(&store->lock);
		error = finish(&store->file, round);
		pthread_mutex_lock(&store->lock);
		note_failure(store, error);
	}
	release(store);
	pthread_mutex_unlock(&store->committing);
}

/* Shorten the file and close it cleanly, unless tracks are waiting. Keeps the room promised. */
int ckd_round_settle(struct ckd_store *store)
{
	int result;

	pthread_mutex_unlock(&store->lock);
	pthread_mutex_lock(&store->committing);
	do
		result = READ_ONCE(store->unstable) ? 0 : ckd_file_tidy(&store->file);
	while (result > 0);
	pthread_mutex_lock(&store->lock);
	if (!store->unstable && store->file.marked) {
		result = ckd_file_settle(&store->file);
		if (store->promised)
			ckd_file_reserve(&store->file, store->promised);
	}
	pthread_mutex_unlock(&store->committing);
	return result;
}
