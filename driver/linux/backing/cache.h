/* SPDX-License-Identifier: MIT OR GPL-2.0-only */
/* The engine's backing in the kernel: a path's view of the file's page cache. */
#ifndef CKD_CACHE_H
#define CKD_CACHE_H

#include "engine/track/backing.h"
#include "engine/volume/volume.h"
#include "file.h"
#include "read_ahead.h"

/**
 * struct ckd_cache - one path's view
 * @view: the engine's side
 * @backing: the volume's file
 * @path: whose view this is
 * @copy: chunks that were not in the cache, until the view moves on
 * @ahead: what it has asked the file to read
 * @told: the last write-back error that a program was told of
 * @flushed: the last that a flush reported
 * @folio_count: entries of @folios
 * @folios: a reference to each that is mapped
 * @found: room for a look-up. On the stack, a hardened kernel would clear it each time.
 */
struct ckd_cache {
	struct ckd_view view;
	struct ckd_file *backing;
	struct ckd_path *path;
	u8 *copy;
	struct ckd_read_ahead ahead;
	errseq_t told;
	errseq_t flushed;
	u32 folio_count;
	struct folio *folios[CKD_MAX_CHUNKS];
	struct folio_batch found;
};

static inline struct ckd_cache *ckd_cache_of(struct ckd_view *view)
{
	return container_of(view, struct ckd_cache, view);
}

int ckd_cache_init(struct ckd_cache *cache, struct ckd_file *backing, struct ckd_path *path,
		   const struct ckd_geometry *geometry);
void ckd_cache_destroy(struct ckd_cache *cache);
void ckd_cache_revalidate(struct ckd_cache *cache);
int ckd_cache_write(struct ckd_cache *cache, u64 position, struct iov_iter *bytes, bool durable);
int ckd_cache_flush(struct ckd_cache *cache, u64 first, u64 last);

#endif
