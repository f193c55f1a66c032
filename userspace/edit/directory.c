// SPDX-License-Identifier: MIT OR GPL-2.0-only
/*
 * A library's directory in memory, and the changes to it.
 *
 * An entry that moves to another block is written there before it leaves its
 * own. So a change moves entries one way only: to earlier blocks, which are
 * written first to last, or to later ones, last to first. After a crash some
 * may stand twice, of which a system finds the first. None is missing.
 */
#include "base/error.h"
#include "directory.h"

struct block {
	u32 track;
	u32 offset;
	u8 bytes[DIRECTORY_RECORD_SIZE];
};

enum packing {
	PACK_OLD,	/* the entries that stay, as they were, which moves none to a later block */
	PACK_NEW,	/* all as they are to be, which moves none to an earlier block */
};

static const u8 last_entry[ENTRY_SIZE] = { [0 ... MEMBER_NAME_LENGTH - 1] = 0xff };

static struct block *block_at(const struct directory *directory, size_t index)
{
	return (struct block *)directory->blocks.items + index;
}

static u32 size_of(const u8 *entry)
{
	return ENTRY_SIZE + 2 * (entry[ENTRY_FLAGS] & ENTRY_HALFWORDS);
}

static int by_name(const void *a, const void *b)
{
	return memcmp(a, b, MEMBER_NAME_LENGTH);
}

static int by_name_and_block(const void *a, const void *b)
{
	return by_name(a, b) ?:
	       (int)(((const struct entry *)a)->block - ((const struct entry *)b)->block);
}

static void sort(struct directory *directory)
{
	size_t kept = 0;

	if (directory->entries.count)
		qsort(directory->entries.items, directory->entries.count, sizeof(struct entry),
		      by_name_and_block);
	for (size_t i = 0; i < directory->entries.count; i++)
		if (!kept ||
		    by_name(directory_entry(directory, i), directory_entry(directory, kept - 1)))
			*directory_entry(directory, kept++) = *directory_entry(directory, i);
	directory->entries.count = kept;
	directory->sorted = kept;
}

static int take_entry(const struct member *member, void *context)
{
	struct directory *directory = context;
	struct entry *entry = directory_add(directory, member->entry);

	if (!entry)
		return -ENOMEM;
	memcpy(entry->bytes, member->entry, size_of(member->entry));
	memcpy(entry->old_bytes, entry->bytes, sizeof(entry->bytes));
	entry->block = directory->blocks.count - 1;
	entry->was_there = true;
	return 0;
}

static int take_block(struct directory *directory, const struct block_reader *reader)
{
	struct ckd_record record;
	struct block *block;

	if (!ckd_slot_find(&reader->image->geometry, reader->slot, reader->at.record, &record) ||
	    record.key_length != MEMBER_NAME_LENGTH || record.data_length != DIRECTORY_BLOCK_SIZE)
		return blocks_damaged(reader, "this is not a directory block");
	block = ckd_array_add(&directory->blocks, sizeof(*block), 1);
	if (!block)
		return -ENOMEM;
	*block = (struct block){ reader->track, ckd_key_offset(&record) };
	memcpy(block->bytes, reader->slot + block->offset, sizeof(block->bytes));
	return 0;
}

int directory_open(struct directory *directory, struct medium *medium, const struct data_set *set)
{
	struct block_reader reader;
	bool last = false;
	int error;

	*directory = (struct directory){ set };
	error = blocks_start(&reader, &medium->image, set, (struct ttr){ 0, 1 }) ?:
		blocks_next(&reader);
	while (!error && reader.length)
		error = take_block(directory, &reader) ?:
			(last ? 0 : pds_walk_block(&reader, take_entry, directory, &last)) ?:
			blocks_next(&reader);
	if (!error && (reader.ended || !last))
		return blocks_damaged(&reader, "the directory has no end");
	directory->end = reader.at;
	sort(directory);
	return error;
}

int directory_make(struct directory *directory, const struct data_set *set, u32 blocks)
{
	*directory = (struct directory){ set };
	return ckd_array_add(&directory->blocks, sizeof(struct block), blocks) ? 0 : -ENOMEM;
}

void directory_close(struct directory *directory)
{
	free(directory->entries.items);
	free(directory->blocks.items);
}

struct entry *directory_find(const struct directory *directory, const u8 *name)
{
	return !directory->sorted ? NULL :
				    bsearch(name, directory->entries.items, directory->sorted,
					    sizeof(struct entry), by_name);
}

struct entry *directory_add(struct directory *directory, const u8 *name)
{
	struct entry *entry = ckd_array_add(&directory->entries, sizeof(*entry), 1);

	if (entry)
		memcpy(entry->bytes, name, MEMBER_NAME_LENGTH);
	return entry;
}

/* @out, if not NULL, gets the blocks, and is zeroed. */
struct packer {
	u8 *out;
	size_t blocks;
	u32 block;
	u32 used;
};

/* A block's key is the name of its last entry. */
static bool pack_entry(struct packer *packer, const u8 *entry)
{
	u32 size = size_of(entry);

	if (packer->used + size > DIRECTORY_BLOCK_SIZE) {
		packer->block++;
		packer->used = FIRST_ENTRY;
	}
	if (packer->block == packer->blocks)
		return false;
	if (packer->out) {
		u8 *key = packer->out + (size_t)packer->block * DIRECTORY_RECORD_SIZE;
		u8 *data = mempcpy(key, entry, MEMBER_NAME_LENGTH);

		memcpy(data + packer->used, entry, size);
		put_unaligned_be16(packer->used + size, data);
	}
	packer->used += size;
	return true;
}

/* Each as early as can be. Returns whether they fit. */
static bool pack(struct directory *directory, enum packing packing, u8 *out)
{
	struct packer packer = { out, directory->blocks.count, 0, FIRST_ENTRY };
	bool fits = packer.blocks;

	for (size_t i = 0; fits && i < directory->entries.count; i++) {
		struct entry *entry = directory_entry(directory, i);

		if (!entry->removed && (packing == PACK_NEW || entry->was_there))
			fits = pack_entry(&packer,
					  packing == PACK_OLD ? entry->old_bytes : entry->bytes);
	}
	fits = fits && pack_entry(&packer, last_entry);
	directory->last_used = packer.used;
	return fits;
}

int directory_plan(struct directory *directory, const struct medium *medium)
{
	sort(directory);
	if (pack(directory, PACK_NEW, NULL))
		return 0;
	return ckd_fail(ENOSPC, "%s: %s: its directory of %zu blocks is full; nothing was written",
			medium->image.name, directory->set->name, directory->blocks.count);
}

int directory_fill(struct directory *directory, u8 *const *places)
{
	u8 *out = calloc(directory->blocks.count, DIRECTORY_RECORD_SIZE);

	if (!out)
		return ckd_fail_errno(directory->set->name);
	pack(directory, PACK_NEW, out);
	for (size_t i = 0; i < directory->blocks.count; i++)
		memcpy(places[i], out + i * DIRECTORY_RECORD_SIZE, DIRECTORY_RECORD_SIZE);
	free(out);
	return 0;
}

static int put_block(struct medium *medium, struct block *block, const u8 *bytes)
{
	return medium_change(medium, block->track, block->offset, block->bytes, bytes,
			     sizeof(block->bytes));
}

static int write_packed(struct directory *directory, struct medium *medium, enum packing packing)
{
	size_t count = directory->blocks.count;
	u8 *out = calloc(count, DIRECTORY_RECORD_SIZE);
	int error = out ? 0 : ckd_fail_errno(directory->set->name);

	if (out)
		pack(directory, packing, out);
	for (size_t turn = 0; turn < count && !error; turn++) {
		size_t i = packing == PACK_OLD ? turn : count - 1 - turn;

		error = put_block(medium, block_at(directory, i), out + i * DIRECTORY_RECORD_SIZE);
	}
	free(out);
	return error;
}

int directory_save(struct directory *directory, struct medium *medium)
{
	return write_packed(directory, medium, PACK_OLD) ?:
	       write_packed(directory, medium, PACK_NEW);
}
