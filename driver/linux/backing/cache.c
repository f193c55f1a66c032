// SPDX-License-Identifier: MIT OR GPL-2.0-only
/*
 * The engine's backing in the kernel: a path's view of the file's page cache.
 *
 * A view holds references to folios, and never their locks, so a guest buffer
 * may be a mapping of the very same file. What is not in the cache is read by
 * the file's own read method, which fills the cache for next time and knows
 * about holes and read-ahead.
 */
#include <linux/highmem.h>
#include <linux/pagemap.h>
#include <linux/swap.h>

#include "cache.h"
#include "engine/volume/hold.h"
#include "seal.h"

/* Map those chunks in @folio that are not mapped yet. Returns whether there were any. */
static inline bool take_folio(struct ckd_view *view, struct folio *folio)
{
	u64 start = folio_pos(folio), from = max(start, view->base);
	u64 to = min(start + folio_size(folio), view->end);
	const u8 *bytes = folio_address(folio) + (from - start);
	u32 before = view->mapped;

	/* A folio with the read-ahead mark must be read, so that read-ahead goes on. */
	if (!folio_test_uptodate(folio) ||
	    (folio_test_readahead(folio) && !folio_test_writeback(folio)))
		return false;
	for (; from < to; from += CKD_CHUNK_SIZE, bytes += CKD_CHUNK_SIZE) {
		u32 chunk = (from - view->base) / CKD_CHUNK_SIZE;

		if (!(before & BIT(chunk)))
			view->chunk[chunk] = bytes;
		view->mapped |= BIT(chunk);
	}
	return view->mapped != before;
}

static __always_inline void map_cached(struct ckd_cache *cache, u64 from, u64 to)
{
	struct address_space *mapping = cache->backing->mapping;
	pgoff_t index = from >> PAGE_SHIFT;
	struct folio_batch *found = &cache->found;

	folio_batch_init(found);
	ckd_get_folios(mapping, &index, (to - 1) >> PAGE_SHIFT, found);
	for (u32 i = 0; i < folio_batch_count(found); i++) {
		struct folio *folio = found->folios[i];

		if (!take_folio(&cache->view, folio)) {
			folio_put(folio);
			continue;
		}
		cache->folios[cache->folio_count++] = folio;
		folio_mark_accessed(folio);
		if (mapping_writably_mapped(mapping))
			flush_dcache_folio(folio);
	}
}

static int map_missing(struct ckd_cache *cache, u32 first, u32 last, u64 from, u64 to)
{
	struct ckd_view *view = &cache->view;
	int err;

	ckd_count(cache->path, CKD_CACHE_MISSES, 1);
	if (view->ahead) {
		u8 byte;

		/* Ask for all that will be wanted, and wait for just this track. */
		ckd_read_ahead_missed(&cache->ahead, cache->backing, from, view->end + view->ahead);
		if (ckd_file_read(cache->backing, to - 1, &byte, 1) == 0)
			map_cached(cache, from, to);
		if (view->mapped & BIT(first))
			return 0;
	}
	err = ckd_file_read(cache->backing, from, cache->copy + first * CKD_CHUNK_SIZE, to - from);
	for (u32 chunk = first; chunk <= last && !err; chunk++) {
		view->chunk[chunk] = cache->copy + chunk * CKD_CHUNK_SIZE;
		view->mapped |= BIT(chunk);
	}
	return err;
}

static int map_chunks(struct ckd_view *view, u32 first, u32 last)
{
	struct ckd_cache *cache = ckd_cache_of(view);
	u64 from = view->base + first * CKD_CHUNK_SIZE;
	u64 to = min(view->base + (last + 1) * CKD_CHUNK_SIZE, view->end);
	int err;

	if (ckd_file_size(cache->backing) < view->end)
		return -ENODATA;
	if (unlikely(ckd_read_ahead_is_due(&cache->ahead, from))) {
		if (cache->path->at_once)
			return -EAGAIN;
		ckd_hold_switch_clock(cache->path);
		ckd_read_ahead_step(&cache->ahead, cache->backing, from);
		ckd_hold_switch_clock(cache->path);
	}
	map_cached(cache, from, to);
	if (likely(view->mapped & BIT(first)))
		return 0;
	if (cache->path->at_once)
		return -EAGAIN;
	ckd_hold_switch_clock(cache->path);
	err = map_missing(cache, first, last, from, to);
	ckd_hold_switch_clock(cache->path);
	return err;
}

static void unmap_chunks(struct ckd_view *view)
{
	struct ckd_cache *cache = ckd_cache_of(view);

	while (cache->folio_count)
		folio_put(cache->folios[--cache->folio_count]);
}

/* Within or before the slot in view. */
int ckd_cache_write(struct ckd_cache *cache, u64 position, struct iov_iter *bytes, bool durable)
{
	u64 last = position + iov_iter_count(bytes) - 1;
	int err;

	/* A write would make a file that has shrunk grow again, with holes for tracks. */
	if (ckd_file_size(cache->backing) < cache->view.end)
		return -ENODATA;
	ckd_hold_switch_clock(cache->path);
	err = ckd_seal_write(cache->backing, cache->view.end, position, bytes) ?:
	      durable ? ckd_cache_flush(cache, position, last) : 0;
	ckd_hold_switch_clock(cache->path);
	return err;
}

static int write_bytes(struct ckd_view *view, u64 position, const u8 *bytes, u32 length)
{
	struct kvec vector = { .iov_base = (void *)bytes, .iov_len = length };
	struct iov_iter iter;

	iov_iter_kvec(&iter, ITER_SOURCE, &vector, 1, length);
	return ckd_cache_write(ckd_cache_of(view), position, &iter, false);
}

/* Each path hears of a failed write-back, even if another's flush has met it first. */
int ckd_cache_flush(struct ckd_cache *cache, u64 first, u64 last)
{
	struct address_space *mapping = cache->backing->mapping;
	int err = ckd_seal_flush(cache->backing, first, last);
	int late = errseq_check_and_advance(&mapping->wb_err, &cache->flushed);

	if (late)
		WRITE_ONCE(cache->told, READ_ONCE(cache->flushed));
	return err ?: late;
}

static int flush(struct ckd_view *view, u64 position, u32 length)
{
	struct ckd_cache *cache = ckd_cache_of(view);
	int err;

	ckd_hold_switch_clock(cache->path);
	err = ckd_cache_flush(cache, position, position + length - 1);
	ckd_hold_switch_clock(cache->path);
	return err;
}

static void read_ahead(struct ckd_view *view, u64 position, u32 length)
{
	struct ckd_cache *cache = ckd_cache_of(view);

	ckd_hold_switch_clock(cache->path);
	ckd_file_prefetch(cache->backing, position, length);
	ckd_hold_switch_clock(cache->path);
}

/* Call this before the index is used under a new hold. */
void ckd_cache_revalidate(struct ckd_cache *cache)
{
	if (ckd_file_changed_outside(cache->backing))
		ckd_index_forget_all(&cache->path->volume->index);
}

static int check(struct ckd_view *view)
{
	struct ckd_cache *cache = ckd_cache_of(view);
	errseq_t *errors = &cache->backing->mapping->wb_err;

	ckd_cache_revalidate(cache);
	if (likely(READ_ONCE(*errors) == READ_ONCE(cache->told)))
		return 0;
	return errseq_check_and_advance(errors, &cache->told);
}

static const struct ckd_backing_ops cache_ops = {
	.map = map_chunks,
	.unmap = unmap_chunks,
	.write = write_bytes,
	.flush = flush,
	.read_ahead = read_ahead,
	.check = check,
};

/* @cache is zeroed. An error that nobody has heard of yet is this path's news too. */
int ckd_cache_init(struct ckd_cache *cache, struct ckd_file *backing, struct ckd_path *path,
		   const struct ckd_geometry *geometry)
{
	cache->view.ops = &cache_ops;
	cache->view.atomic = backing->seal.wanted;
	cache->view.shares_blocks = ckd_file_can_share_blocks(backing);
	cache->backing = backing;
	cache->path = path;
	cache->told = filemap_sample_wb_err(backing->mapping);
	cache->flushed = cache->told;
	cache->copy = kvmalloc(ckd_view_size(geometry), GFP_KERNEL_ACCOUNT);
	return cache->copy ? 0 : -ENOMEM;
}

void ckd_cache_destroy(struct ckd_cache *cache)
{
	kvfree(cache->copy);
}
