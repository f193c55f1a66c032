// SPDX-License-Identifier: MIT OR GPL-2.0-only
/* Bring a track in hand, and read its bytes. */
#include "engine/volume/abroad.h"
#include "track.h"

/* @track is zeroed. The caller owes a ckd_track_destroy() however this ends. */
int ckd_track_init(struct ckd_track *track, struct ckd_path *path, struct ckd_view *view)
{
	track->path = path;
	track->geometry = &path->volume->geometry;
	track->view = view;
	track->number = CKD_NO_TRACK;
	track->stage = kvmalloc(track->geometry->slot_size, GFP_KERNEL_ACCOUNT);
	if (!track->stage || !path->writes)
		return track->stage ? 0 : -ENOMEM;
	track->old = kvmalloc(track->geometry->slot_size, GFP_KERNEL_ACCOUNT);
	return track->old ? 0 : -ENOMEM;
}

void ckd_track_destroy(struct ckd_track *track)
{
	kvfree(track->stage);
	kvfree(track->old);
}

/* Turn an errno of the backing into a unit check. */
int ckd_track_failed(struct ckd_track *track, int error, enum ckd_reason reason)
{
	if (error == -EINTR || (error == -EAGAIN && track->path->at_once))
		return error;
	track->error = -error;
	return error == -ENODATA ? CKD_FILE_SHRANK : reason;
}

/* Turn any result back into an errno, for a caller that has no sense bytes. */
int ckd_track_errno(const struct ckd_track *track, int err)
{
	if (err <= 0)
		return err;
	return track->error && track->error != ENODATA ? -track->error : -EIO;
}

/* The caller owes a ckd_track_unhold() however this ends. */
int ckd_track_hold(struct ckd_track *track, u32 first, u32 last, unsigned int flags)
{
	int err = ckd_hold(track->path, first, last, flags);

	track->durable = track->path->volume->flags & CKD_SYNC;
	track->error = 0;
	if (unlikely(track->path->volume->abroad) && !err) {
		ckd_hold_switch_clock(track->path);
		err = ckd_abroad_await_trust(track->path);
		ckd_hold_switch_clock(track->path);
	}
	return err;
}

/* Has an earlier write, which ended well, been lost since? */
int ckd_track_check_backing(struct ckd_track *track)
{
	int err = track->view->ops->check(track->view);

	return err ? ckd_track_failed(track, err, CKD_WRITE_FAILED) : 0;
}

void ckd_track_unmap(struct ckd_track *track)
{
	if (track->view->mapped)
		track->view->ops->unmap(track->view);
	track->view->mapped = 0;
}

/* Nothing is staged. */
void ckd_track_select(struct ckd_track *track, u32 number)
{
	u64 position = ckd_slot_position(track->geometry, number);

	if (number == track->number)
		return;
	ckd_track_unmap(track);
	track->number = number;
	track->cchh = ckd_cchh(track->geometry, number);
	track->skew = position % CKD_CHUNK_SIZE;
	track->surveyed = false;
	track->view->base = position - track->skew;
	track->view->end = position + track->geometry->slot_size;
}

void ckd_track_unhold(struct ckd_track *track)
{
	ckd_track_unmap(track);
	track->number = CKD_NO_TRACK;
	track->view->lost = false;
	if (track->path->hold.granted)
		ckd_unhold(track->path);
}

/* Map the chunk at @offset, with those that will probably be wanted after it. */
int ckd_track_map(struct ckd_track *track, u32 offset, u32 length)
{
	u32 stride = CKD_COUNT_SIZE + track->shape.key_length + track->shape.data_length;
	u32 end = track->geometry->slot_size;
	int err;

	if (track->surveyed)
		end = min(end, offset + max(length, track->expected * stride));
	err = track->view->ops->map(track->view, (track->skew + offset) / CKD_CHUNK_SIZE,
				    (track->skew + end - 1) / CKD_CHUNK_SIZE);
	return err ? ckd_track_failed(track, err, CKD_READ_FAILED) : 0;
}

int ckd_track_read(struct ckd_track *track, u32 offset, u8 *bytes, u32 length)
{
	while (length) {
		u32 part = length;
		const u8 *from;
		int err = ckd_track_bytes(track, offset, &part, &from);

		if (err)
			return err;
		memcpy(bytes, from, part);
		bytes += part;
		offset += part;
		length -= part;
	}
	return 0;
}

void ckd_track_prefetch(struct ckd_track *track, u32 first, u32 count)
{
	track->view->ops->read_ahead(track->view, ckd_slot_position(track->geometry, first),
				   count * track->geometry->slot_size);
}
