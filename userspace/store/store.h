/* SPDX-License-Identifier: MIT OR GPL-2.0-only */
/*
 * A volume in any format but one plain file, behind a cache of tracks. Any
 * thread may call any function but close. Errors are as in image.h.
 */
#ifndef STORE_STORE_H
#define STORE_STORE_H

#include "options.h"

struct ckd_store;
struct ckd_cached;

int ckd_store_open(struct ckd_store **store, const char *name,
		   const struct ckd_store_options *options);

/* It flushes first, and is closed whatever the result. */
int ckd_store_close(struct ckd_store *store);

const struct ckd_image *ckd_store_image(const struct ckd_store *store);
bool ckd_store_writable(const struct ckd_store *store);

/* Keep a track's slot in place until it is unpinned. A page before it may be pointed at. */
int ckd_store_pin(struct ckd_store *store, u32 track, struct ckd_cached **cached, const u8 **slot);
void ckd_store_unpin(struct ckd_store *store, struct ckd_cached *cached);

/* A damaged track reads as zeros, which do not parse. */
int ckd_store_read(struct ckd_store *store, u32 track, u32 offset, u8 *bytes, u32 length);
void ckd_store_prefetch(struct ckd_store *store, u32 first, u32 count);

/*
 * Change a track, all or nothing, so that it still parses. There is room for it
 * when this returns, and it is on stable storage a second later. A whole slot
 * that has no compressed form gives EBADMSG.
 */
int ckd_store_write(struct ckd_store *store, u32 track, u32 offset, const u8 *bytes, u32 length);

/* Keep room for writes to so many more tracks. Each such write uses up its share. */
int ckd_store_promise(struct ckd_store *store, u32 tracks);

int ckd_store_flush(struct ckd_store *store);

/* Flush, close the newest file for good, and go on in a new shadow file. Nobody is writing. */
int ckd_store_snapshot(struct ckd_store *store);

#endif
