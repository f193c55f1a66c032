/* SPDX-License-Identifier: MIT OR GPL-2.0-only */
/* A store as the bytes of a plain image, whose writes wait for a seal. Errors are as in image.h. */
#ifndef SERVER_INBOX_H
#define SERVER_INBOX_H

#include "store/store.h"

#define INBOX_CHAINS	512

/**
 * struct inbox - tracks of which pages have come since the last seal
 * @store: where they go then
 * @chains: a hash table of them
 */
struct inbox {
	struct ckd_store *store;
	struct arrival *chains[INBOX_CHAINS];
};

u64 inbox_size(const struct inbox *inbox);

/* Within the size. The header cannot change. */
int inbox_read(struct inbox *inbox, u64 position, u8 *bytes, size_t length);
int inbox_write(struct inbox *inbox, u64 position, const u8 *bytes, size_t length);

/* The module's fsync() and fdatasync(): see CKD_SERVED. */
int inbox_seal(struct inbox *inbox);
int inbox_flush(struct inbox *inbox);

#endif
