/* SPDX-License-Identifier: MIT OR GPL-2.0-only */
/* How the engine reaches storage. */
#ifndef CKD_BACKING_H
#define CKD_BACKING_H

#include "engine/volume/geometry.h"

#define CKD_CHUNK_SIZE		4096
#define CKD_MAX_CHUNKS		(CKD_MAX_SLOT_SIZE / CKD_CHUNK_SIZE + 1)

/**
 * struct ckd_view - one path's window on the cached bytes of one slot
 * @ops: the backing's
 * @base: file position of chunk 0, a multiple of CKD_CHUNK_SIZE
 * @end: file position of the end of the slot
 * @ahead: bytes after @end that will probably be wanted next
 * @mapped: a bit for each entry of @chunk that is valid
 * @lost: set by the backing if mapped bytes turned out not to be the file's
 * @atomic: a write is all or nothing, even across a crash, and finds its own room
 * @shares_blocks: the file may, so that even bytes which are there need room to change
 * @joined: the chunks are mapped all at once, each right behind the last
 * @chunk: the bytes, which stay in place until unmap()
 */
struct ckd_view {
	const struct ckd_backing_ops *ops;
	u64 base;
	u64 end;
	u32 ahead;
	u32 mapped;
	bool lost;
	bool atomic;
	bool shares_blocks;
	bool joined;
	const u8 *chunk[CKD_MAX_CHUNKS];
};

/**
 * struct ckd_backing_ops - what a backing does for a view
 * @map: map chunk @first, and as many up to @last as are at hand
 * @unmap: let go of all chunks
 * @write: write all of the bytes, even if the caller is being killed
 * @flush: bring a range to stable storage
 * @read_ahead: start to read a range
 * @check: report a write-back error that this view has not yet been told of
 *
 * Those that can fail return a negative errno; -ENODATA means that the file no
 * longer reaches that far.
 */
struct ckd_backing_ops {
	int (*map)(struct ckd_view *view, u32 first, u32 last);
	void (*unmap)(struct ckd_view *view);
	int (*write)(struct ckd_view *view, u64 position, const u8 *bytes, u32 length);
	int (*flush)(struct ckd_view *view, u64 position, u32 length);
	void (*read_ahead)(struct ckd_view *view, u64 position, u32 length);
	int (*check)(struct ckd_view *view);
};

/* Room for all the chunks of a slot, for a backing that has to copy them. */
static inline u32 ckd_view_size(const struct ckd_geometry *geometry)
{
	return roundup(geometry->slot_size, CKD_CHUNK_SIZE) + CKD_CHUNK_SIZE;
}

#endif
