// SPDX-License-Identifier: MIT OR GPL-2.0-only
/* The directory of a partitioned data set. */
#include "base/error.h"
#include "pds.h"

int pds_walk_block(const struct block_reader *reader,
		   int (*visit)(const struct member *member, void *context), void *context,
		   bool *last)
{
	u32 used = reader->length == DIRECTORY_BLOCK_SIZE ? get_unaligned_be16(reader->data) : 0;

	if (used < FIRST_ENTRY || used > DIRECTORY_BLOCK_SIZE)
		return blocks_damaged(reader, "this is not a directory block");
	for (u32 offset = FIRST_ENTRY; offset < used;) {
		const u8 *entry = reader->data + offset;
		struct member member;
		int result;

		*last = offset + MEMBER_NAME_LENGTH <= used && !~get_unaligned_be64(entry);
		if (*last)
			break;
		offset += ENTRY_SIZE;
		if (offset <= used)
			offset += 2 * (entry[ENTRY_FLAGS] & ENTRY_HALFWORDS);
		if (offset > used)
			return blocks_damaged(reader, "a directory entry is cut short");
		ebcdic_exact_name(member.name, entry, MEMBER_NAME_LENGTH, "");
		member.start =
			(struct ttr){ get_unaligned_be16(entry + ENTRY_TTR), entry[ENTRY_TTR + 2] };
		member.entry = entry;
		member.alias = entry[ENTRY_FLAGS] & ENTRY_ALIAS;
		result = visit(&member, context);
		if (result)
			return result;
	}
	return 0;
}

int pds_walk(struct ckd_image *image, const struct data_set *set,
	     int (*visit)(const struct member *member, void *context), void *context)
{
	struct block_reader reader;
	bool last = false;
	int result;

	if (!data_set_is_partitioned(set))
		return ckd_fail(ENOTDIR,
				"%s: %s is not a PDS, and has no members that can be read; see 'ckdctl ls'",
				image->name, set->name);
	result = blocks_start(&reader, image, set, (struct ttr){ 0, 1 });
	while (!result && !last)
		result = blocks_next(&reader) ?: pds_walk_block(&reader, visit, context, &last);
	return result;
}

struct wanted {
	const char *name;
	struct member *member;
	bool found;
};

static int match(const struct member *member, void *context)
{
	struct wanted *wanted = context;

	if (strcasecmp(member->name, wanted->name) != 0)
		return 0;
	*wanted->member = *member;
	wanted->found = true;
	return strcmp(member->name, wanted->name) == 0;
}

int pds_find(struct ckd_image *image, const struct data_set *set, const char *name,
	     struct member *member)
{
	struct wanted wanted = { name, member };
	int result = pds_walk(image, set, match, &wanted);

	if (wanted.found)
		return 0;
	return result ?: ckd_fail(ENOENT, "%s: %s has no member %s; see 'ckdctl ls --members'",
				  image->name, set->name, name);
}
