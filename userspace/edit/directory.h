/* SPDX-License-Identifier: MIT OR GPL-2.0-only */
/* A library's directory in memory, and the changes to it. Errors are as in image.h. */
#ifndef EDIT_DIRECTORY_H
#define EDIT_DIRECTORY_H

#include "base/array.h"
#include "medium.h"
#include "vtoc/pds.h"

#define ENTRY_MAX_SIZE		(ENTRY_SIZE + 2 * ENTRY_HALFWORDS)
#define DIRECTORY_RECORD_SIZE	(MEMBER_NAME_LENGTH + DIRECTORY_BLOCK_SIZE)

/**
 * struct entry - a member's entry
 * @bytes: as it is to be
 * @old_bytes: as it is on the volume, if @was_there
 * @block: where that is
 * @was_there: it is not new
 * @removed: it is to go
 */
struct entry {
	u8 bytes[ENTRY_MAX_SIZE];
	u8 old_bytes[ENTRY_MAX_SIZE];
	u32 block;
	bool was_there;
	bool removed;
};

/**
 * struct directory - nothing is written before directory_save()
 * @set: its library
 * @entries: those of the volume in order of their names, and then the new ones
 * @sorted: how many of @entries are in order
 * @blocks: as they are on the volume
 * @end: its end-of-file mark
 * @last_used: bytes of its last block that has entries, once it is planned
 */
struct directory {
	const struct data_set *set;
	struct array entries;
	size_t sorted;
	struct array blocks;
	struct ttr end;
	u32 last_used;
};

/* The caller owes a directory_close() however one of these ends. */
int directory_open(struct directory *directory, struct medium *medium, const struct data_set *set);
int directory_make(struct directory *directory, const struct data_set *set, u32 blocks);
void directory_close(struct directory *directory);

/* Among those of the volume. @name has 8 bytes. NULL if there is none. */
struct entry *directory_find(const struct directory *directory, const u8 *name);

/* It may move the other entries. */
struct entry *directory_add(struct directory *directory, const u8 *name);

/* Fails if the entries do not fit. None may be added afterwards. */
int directory_plan(struct directory *directory, const struct medium *medium);

/* Give the key and data of each block of a new one, or write the changes to one that is there. */
int directory_fill(struct directory *directory, u8 *const *places);
int directory_save(struct directory *directory, struct medium *medium);

static inline struct entry *directory_entry(const struct directory *directory, size_t index)
{
	return (struct entry *)directory->entries.items + index;
}

static inline struct ttr entry_start(const u8 *bytes)
{
	return (struct ttr){ get_unaligned_be16(bytes + ENTRY_TTR), bytes[ENTRY_TTR + 2] };
}

#endif
