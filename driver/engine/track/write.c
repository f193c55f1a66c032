// SPDX-License-Identifier: MIT OR GPL-2.0-only
/*
 * Stage a write, then commit it.
 *
 * A writer opens the stage, fills it from the offset that the bytes will have
 * in the slot, and declares them staged once a whole record is there. Bytes
 * that are never declared are never written, so a fault or a short buffer
 * leaves the old record. Writes that follow each other on a track gather in the
 * stage, and reach the backing in one piece.
 */
#include "write.h"

/* Between two data areas lie a count and a key. */
#define MAX_GAP		(CKD_COUNT_SIZE + 255)

/* The smallest block in which a file system leaves a hole. A stacked one hides its own size. */
#define HOLE_SIZE	1024

static const u8 marker[CKD_MARKER_SIZE] = { [0 ... CKD_MARKER_SIZE - 1] = 0xff };

/* Every write to a track passes here, so here stands the last word on it. */
static bool may_touch(const struct ckd_track *track, enum ckd_writes class)
{
	const struct ckd_path *path = track->path;

	return class <= path->writes && ckd_path_reaches(path, track->number) &&
	       path->hold.granted && path->hold.exclusive &&
	       track->number >= path->hold.first && track->number <= path->hold.last;
}

/* Make the stage ready for a write of @class at @offset. */
int ckd_track_open_stage(struct ckd_track *track, enum ckd_writes class, u32 offset)
{
	u32 gap = offset - track->staged_to;

	if (!may_touch(track, class))
		return CKD_WRITE_INHIBITED;
	if (track->path->at_once)
		return -EAGAIN;
	if (track->staged != class || gap > (class == CKD_WRITES_UPDATE ? MAX_GAP : 0))
		return ckd_track_commit(track);
	return ckd_track_read(track, track->staged_to, track->stage + track->staged_to, gap);
}

/* A format write ends the track at @to, which leaves room for the marker. */
void ckd_track_staged(struct ckd_track *track, enum ckd_writes class, u32 from, u32 to)
{
	if (!track->staged)
		track->staged_from = from;
	track->staged = class;
	track->staged_to = to;
	ckd_count(track->path, CKD_BYTES_WRITTEN, to - from);
}

/* Stage new bytes for the key or data area at @offset. */
int ckd_track_update(struct ckd_track *track, u32 offset, u32 length, struct ckd_transfer *transfer)
{
	int err = ckd_track_open_stage(track, CKD_WRITES_UPDATE, offset);

	err = err ?: ckd_receive_padded(transfer, track->stage + offset, length);
	if (!err)
		ckd_track_staged(track, CKD_WRITES_UPDATE, offset, offset + length);
	return err;
}

/*
 * A file system can run out of room in the middle of a write: at a hole, which
 * only zeros can be, or at a block that it shares with a copy. Asking it for
 * room beforehand is slow, and fails for writes that need none. So the old bytes
 * are kept, to be put back where room has just been found.
 */
static int keep_old(struct ckd_track *track, u32 from, u32 to)
{
	track->undoable = false;
	if (track->view->atomic)
		return 0;
	for (u32 at = roundup(track->skew + from + 1, HOLE_SIZE) - track->skew; at < to;
	     at += HOLE_SIZE) {
		u32 length = to - at;
		const u8 *old;
		int err = ckd_track_bytes(track, at, &length, &old);

		if (err)
			return err;
		if (track->view->shares_blocks ||
		    (!*old && !memchr_inv(old, 0, min_t(u32, length, HOLE_SIZE)))) {
			track->undoable = true;
			return ckd_track_read(track, from, track->old + from, to - from);
		}
	}
	return 0;
}

/* If the track is durable, these bytes are on stable storage before any later ones. */
static int put(struct ckd_track *track, u32 offset, const u8 *bytes, u32 length)
{
	struct ckd_view *view = track->view;
	int err;

	if (!length)
		return 0;
	err = view->ops->write(view, ckd_track_position(track, offset), bytes, length);
	if (!err && track->durable)
		err = view->ops->flush(view, ckd_track_position(track, offset), length);
	return err ? ckd_track_failed(track, err, CKD_WRITE_FAILED) : 0;
}

static int put_staged(struct ckd_track *track, u32 from, u32 to)
{
	return put(track, from, track->stage + from, to - from);
}

static void forget_shape(struct ckd_track *track)
{
	ckd_index_forget(&track->path->volume->index, track->number);
	track->surveyed = false;
}

static bool can_undo(const struct ckd_track *track)
{
	return track->undoable && (track->error == ENOSPC || track->error == EDQUOT);
}

/* Only the chunks that have changed, for the others may have no room. */
static int put_back(struct ckd_track *track, u32 from, u32 to)
{
	ckd_track_unmap(track);
	while (from < to) {
		u32 length = to - from;
		const u8 *now;
		int err = ckd_track_bytes(track, from, &length, &now);

		if (!err && memcmp(now, track->old + from, length) != 0)
			err = put(track, from, track->old + from, length);
		if (err)
			return err;
		from += length;
	}
	return 0;
}

/* The update between two offsets has failed. */
void ckd_track_undo_update(struct ckd_track *track, u32 from, u32 to)
{
	if (can_undo(track))
		put_back(track, from, to);
	ckd_track_unmap(track);
}

static int commit_update(struct ckd_track *track, u32 from, u32 to)
{
	int err = keep_old(track, from, to) ?: put_staged(track, from, to);

	if (unlikely(err == CKD_WRITE_FAILED))
		ckd_track_undo_update(track, from, to);
	return err;
}

/*
 * End the track at @from; write the new records behind that marker, where no
 * reader looks; then replace the marker by their first count. The track parses
 * after each step, and a sector holds each step that a reader can see.
 */
static int commit_format(struct ckd_track *track, u32 from, u32 to)
{
	u32 head = ckd_count_head(from), start = from;
	u8 old[CKD_COUNT_SIZE];
	int err = ckd_track_read(track, from, old, sizeof(old));

	if (err)
		return err;
	memcpy(track->stage + to, marker, sizeof(marker));
	to += sizeof(marker);
	if (from == CKD_HOME_ADDRESS_SIZE) {
		ckd_make_home_address(track->stage, track->cchh);
		start = 0;
	}
	forget_shape(track);
	if (track->view->atomic)
		return put_staged(track, start, to);

	track->undoable = false;
	if (memcmp(old, marker, sizeof(marker)) != 0) {
		err = keep_old(track, from, to);
		err = err ?: put(track, from, marker, head);
		err = err ?: put(track, from + head, marker, sizeof(marker) - head);
	}
	err = err ?: put_staged(track, from + CKD_COUNT_SIZE, to);
	err = err ?: put_staged(track, from + head, from + CKD_COUNT_SIZE);
	err = err ?: put_staged(track, start, from + head);

	/* By the same steps, so that the marker stays unless all behind it is back. */
	if (err == CKD_WRITE_FAILED && can_undo(track) &&
	    !put_back(track, from + CKD_COUNT_SIZE, to) &&
	    !put_back(track, from + head, from + CKD_COUNT_SIZE))
		put_back(track, from, from + head);
	return err;
}

/* Whatever the result, nothing is staged afterwards. */
int ckd_track_commit_staged(struct ckd_track *track)
{
	bool pinned = track->path->hold.pinned, durable = track->durable;
	enum ckd_writes class = track->staged;
	int err;

	track->staged = CKD_WRITES_NONE;
	if (READ_ONCE(track->view->lost))
		return CKD_FILE_SHRANK;
	if (!pinned && !ckd_hold_pin(track->path))
		return CKD_HELD_TOO_LONG;
	if (class == CKD_WRITES_UPDATE) {
		err = commit_update(track, track->staged_from, track->staged_to);
	} else {
		track->durable |= (track->path->volume->flags & CKD_SYNC_FORMAT) &&
				  !track->view->atomic;
		err = commit_format(track, track->staged_from, track->staged_to);
		track->durable = durable;
	}
	if (!pinned)
		ckd_hold_unpin(track->path);

	/* The view may be of holes or copies, which the write has outdated. */
	ckd_track_unmap(track);
	if (!err)
		track->commits++;
	return err;
}

/* Let @length bytes of the slot become anything, though it may not parse. The hold is pinned. */
int ckd_track_cede(struct ckd_track *track, u32 length)
{
	if (!may_touch(track, CKD_WRITES_FORMAT))
		return CKD_WRITE_INHIBITED;
	forget_shape(track);
	ckd_track_unmap(track);
	ckd_count(track->path, CKD_BYTES_WRITTEN, length);
	return 0;
}

/* Let the caller write new keys and data between two offsets, with the same counts. */
int ckd_track_cede_update(struct ckd_track *track, u32 from, u32 to)
{
	int err = may_touch(track, CKD_WRITES_UPDATE) ? keep_old(track, from, to) :
							CKD_WRITE_INHIBITED;

	ckd_track_unmap(track);
	return err;
}

/* Write a part of the stage as it is, on the terms of ckd_track_cede(). */
int ckd_track_overwrite(struct ckd_track *track, u32 from, u32 to)
{
	return ckd_track_cede(track, to - from) ?: put_staged(track, from, to);
}
