/* SPDX-License-Identifier: MIT OR GPL-2.0-only */
/*
 * A path's access to the records of one track at a time.
 *
 * Functions here and above return 0, a positive &enum ckd_reason for a unit
 * check, or a negative errno that ends the program without one.
 */
#ifndef CKD_TRACK_H
#define CKD_TRACK_H

#include "backing.h"
#include "engine/transfer.h"
#include "engine/volume/hold.h"
#include "record.h"

/**
 * struct ckd_track - the track in hand
 * @path: whose hold covers it
 * @geometry: the volume's
 * @view: its bytes
 * @stage: a slot's worth of room, in which a write is put together at its offset
 * @old: as much room, for the bytes that a write replaces; NULL if the path cannot write
 * @number: CKD_NO_TRACK if none is in hand
 * @cchh: its address
 * @skew: where its slot starts in the view's first chunk
 * @expected: records that will probably be wanted, so that their pages come at once
 * @shape: valid if @surveyed
 * @surveyed: it is known to parse
 * @durable: a commit ends only once it is on stable storage
 * @undoable: @old has the bytes under the write in hand
 * @staged: the class of the write that awaits its commit, if any
 * @staged_from: where in @stage that write starts
 * @staged_to: and where it ends
 * @commits: how many have succeeded
 * @error: errno of the backing's last failure
 */
struct ckd_track {
	struct ckd_path *path;
	const struct ckd_geometry *geometry;
	struct ckd_view *view;
	u8 *stage;
	u8 *old;
	u32 number;
	u32 cchh;
	u32 skew;
	u32 expected;
	struct ckd_shape shape;
	bool surveyed;
	bool durable;
	bool undoable;
	enum ckd_writes staged;
	u32 staged_from;
	u32 staged_to;
	u32 commits;
	int error;
};

int ckd_track_init(struct ckd_track *track, struct ckd_path *path, struct ckd_view *view);
void ckd_track_destroy(struct ckd_track *track);
int ckd_track_errno(const struct ckd_track *track, int err);

/* Take hold of a run of tracks, bring one of them in hand, and let all go. */
int ckd_track_hold(struct ckd_track *track, u32 first, u32 last, unsigned int flags);
int ckd_track_check_backing(struct ckd_track *track);
void ckd_track_select(struct ckd_track *track, u32 number);
void ckd_track_unhold(struct ckd_track *track);

/* Reading. It sees no write that is only staged. */
int ckd_track_read(struct ckd_track *track, u32 offset, u8 *bytes, u32 length);
void ckd_track_prefetch(struct ckd_track *track, u32 first, u32 count);

static inline u64 ckd_track_position(const struct ckd_track *track, u32 offset)
{
	return track->view->base + track->skew + offset;
}

/* For the track layer's own files. */
int ckd_track_map(struct ckd_track *track, u32 offset, u32 length);
void ckd_track_unmap(struct ckd_track *track);
int ckd_track_failed(struct ckd_track *track, int error, enum ckd_reason reason);

/* Point at the bytes from @offset, and cut *@length at the end of their chunk. */
static inline int ckd_track_bytes(struct ckd_track *track, u32 offset, u32 *length,
				  const u8 **bytes)
{
	u32 chunk = (track->skew + offset) / CKD_CHUNK_SIZE;
	u32 within = (track->skew + offset) % CKD_CHUNK_SIZE;

	if (unlikely(!(track->view->mapped & BIT(chunk)))) {
		int err = ckd_track_map(track, offset, *length);

		if (err)
			return err;
	}
	*bytes = track->view->chunk[chunk] + within;
	*length = min_t(u32, *length, CKD_CHUNK_SIZE - within);
	return 0;
}

/* The one copy: from the cache to the channel, for as long as it takes bytes. */
static inline int ckd_track_send(struct ckd_track *track, u32 offset, u32 length,
				 struct ckd_transfer *transfer)
{
	ckd_count(track->path, CKD_BYTES_READ, length);
	while (length && !transfer->truncated) {
		u32 part = length;
		const u8 *from;
		int err = ckd_track_bytes(track, offset, &part, &from);

		if (track->view->joined)
			part = length;
		err = err ?: ckd_send(transfer, from, part);
		if (err)
			return err;
		offset += part;
		length -= part;
	}
	return 0;
}

#endif
