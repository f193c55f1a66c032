// SPDX-License-Identifier: MIT OR GPL-2.0-only
/* The engine's backing in user space, for an image that a store keeps: its cache is the view. */
#include "local.h"

static struct ckd_local *local_of(struct ckd_view *view)
{
	return container_of(view, struct ckd_local, view);
}

/* An ending has room only for the errno. */
static int keep_words(struct ckd_local *local, int error)
{
	if (error)
		snprintf(local->failure, sizeof(local->failure), "%s", ckd_error());
	return error == -EBADMSG ? -EIO : error;
}

static int map_chunks(struct ckd_view *view, u32 first, u32 last)
{
	struct ckd_local *local = local_of(view);
	const struct ckd_track *track = &local->subchannel.cu.track;
	u32 chunks = DIV_ROUND_UP(view->end - view->base, CKD_CHUNK_SIZE);
	const u8 *slot;
	int error;

	if (view->ahead >= track->geometry->slot_size)
		ckd_store_prefetch(local->store, track->number + 1,
				   view->ahead / track->geometry->slot_size);
	error = ckd_store_pin(local->store, track->number, &local->pinned, &slot);
	if (error)
		return keep_words(local, error);
	for (size_t i = 0; i < chunks; i++)
		view->chunk[i] = slot - track->skew + i * CKD_CHUNK_SIZE;
	view->mapped = BIT(chunks) - 1;
	return 0;
}

static void unmap_chunks(struct ckd_view *view)
{
	ckd_store_unpin(local_of(view)->store, local_of(view)->pinned);
}

static int write_bytes(struct ckd_view *view, u64 position, const u8 *bytes, u32 length)
{
	struct ckd_local *local = local_of(view);
	const struct ckd_track *track = &local->subchannel.cu.track;

	return keep_words(local, ckd_store_write(local->store, track->number,
						 position - ckd_track_position(track, 0), bytes,
						 length));
}

static int flush(struct ckd_view *view, u64 position, u32 length)
{
	return keep_words(local_of(view), ckd_store_flush(local_of(view)->store));
}

static void read_ahead(struct ckd_view *view, u64 position, u32 length)
{
	u32 slot_size = local_of(view)->volume.geometry.slot_size;

	ckd_store_prefetch(local_of(view)->store, (position - CKD_HEADER_SIZE) / slot_size,
			   length / slot_size);
}

/* A store keeps what it could not commit, and fails the next write or flush. */
static int check(struct ckd_view *view)
{
	return 0;
}

const struct ckd_backing_ops ckd_store_backing = {
	.map = map_chunks,
	.unmap = unmap_chunks,
	.write = write_bytes,
	.flush = flush,
	.read_ahead = read_ahead,
	.check = check,
};
