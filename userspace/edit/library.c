// SPDX-License-Identifier: MIT OR GPL-2.0-only
/*
 * Make a library, and add, replace and remove its members. As under a system,
 * new data go after the last member, then the format 1 learns of them, and only
 * then the directory. The space of old data stays lost until a compress.
 */
#include <ctype.h>
#include <stdio.h>

#include "allocation.h"
#include "base/error.h"
#include "directory.h"
#include "layout.h"
#include "library.h"
#include "statistics.h"

#define ENTRIES_IN_A_BLOCK	6	/* with statistics */
#define LEAST_DIRECTORY		20
#define SPARE_TRACKS		10

struct library {
	struct allocation allocation;
	struct directory directory;
	struct layout layout;
	struct medium *medium;
};

static int refuse(const struct library *library, int error, const char *member, const char *cause)
{
	return ckd_fail(error, "%s: %s(%s): %s; nothing was written", library->medium->image.name,
			library->allocation.set.name, member, cause);
}

static int open_library(struct library *library, struct table *table, const char *name)
{
	const struct data_set *set = &library->allocation.set;
	int error = allocation_open(&library->allocation, table, name);

	if (!error && !data_set_is_partitioned(set))
		return ckd_fail(ENOTDIR, "%s: %s is not a PDS; nothing was written",
				library->medium->image.name, set->name);
	return error ?: directory_open(&library->directory, library->medium, set);
}

static void close_library(struct library *library)
{
	directory_close(&library->directory);
	layout_free(&library->layout);
}

/*
 * By the name as it is listed, or else in capitals, which @name then has if they
 * are a valid one.
 */
static struct entry *find(const struct directory *directory, const char *typed, u8 *name,
			  bool *valid)
{
	struct entry *entry = NULL;
	char capitals[EBCDIC_TEXT_SIZE(MEMBER_NAME_LENGTH) + 1] = "";

	if (*typed && ebcdic_parse_name(name, MEMBER_NAME_LENGTH, typed))
		entry = directory_find(directory, name);
	for (size_t i = 0; i + 1 < sizeof(capitals) && typed[i]; i++)
		capitals[i] = (char)toupper((unsigned char)typed[i]);
	*valid = is_simple_name(capitals, strlen(capitals), false);
	if (entry || !ebcdic_parse_name(name, MEMBER_NAME_LENGTH, capitals))
		return entry;
	return directory_find(directory, name);
}

static bool is_alias_of(const struct entry *entry, const struct entry *member)
{
	return entry->was_there && (entry->old_bytes[ENTRY_FLAGS] & ENTRY_ALIAS) &&
	       !(member->old_bytes[ENTRY_FLAGS] & ENTRY_ALIAS) &&
	       memcmp(entry->old_bytes + ENTRY_TTR, member->old_bytes + ENTRY_TTR, 3) == 0;
}

static void point(struct entry *entry, struct ttr start)
{
	put_unaligned_be16(start.track, entry->bytes + ENTRY_TTR);
	entry->bytes[ENTRY_TTR + 2] = start.record;
}

/* An alias that is given data of its own becomes a member. */
static void replace(struct directory *directory, struct entry *member, struct ttr start,
		    u32 records)
{
	for (size_t i = 0; i < directory->sorted; i++) {
		struct entry *entry = directory_entry(directory, i);

		if (!is_alias_of(entry, member) || !(entry->bytes[ENTRY_FLAGS] & ENTRY_ALIAS))
			continue;
		point(entry, start);
		statistics_update(entry->bytes, records);
	}
	memcpy(member->bytes, member->old_bytes, sizeof(member->bytes));
	member->bytes[ENTRY_FLAGS] &= ~ENTRY_ALIAS;
	point(member, start);
	statistics_update(member->bytes, records);
}

static int add_member(struct library *library, const struct request *request, struct source *source,
		      struct record_format format)
{
	u8 name[MEMBER_NAME_LENGTH];
	struct ttr start = { };
	bool valid;
	struct entry *entry = find(&library->directory, source->member, name, &valid);
	int error;

	if (!entry && !valid)
		return refuse(library, EINVAL, source->member,
			      "a member's name has 1 to 8 letters, digits and @#$, and no digit first");
	if (entry && (entry->old_bytes[ENTRY_FLAGS] & ENTRY_NOTES))
		return refuse(library, ENOTSUP, source->member,
			      "it is a load module, whose entry only the linkage editor can write");
	error = source_block(source, format, request->form, &request->codepage) ?:
		layout_add_blocks(&library->layout, source, &start) ?:
		layout_add(&library->layout, 0, 0) ? 0 : -ENOMEM;
	if (error)
		return error;
	if (!source->blocks.count)
		start = library->layout.last;
	if (entry) {
		replace(&library->directory, entry, start, source->records);
		return 0;
	}
	entry = directory_add(&library->directory, name);
	if (!entry)
		return -ENOMEM;
	point(entry, start);
	if (request->form == FORM_TEXT)
		statistics_begin(entry->bytes, source->records);
	return 0;
}

static int add_members(struct library *library, const struct request *request,
		       struct record_format format)
{
	struct layout *layout = &library->layout;
	int error = 0;

	for (size_t i = 0; i < request->count && !error; i++)
		error = add_member(library, request, &request->sources[i], format);
	if (!error && layout_end(layout) > U16_MAX)
		return ckd_fail(ENOSPC,
				"%s: %s: a library has at most 65535 tracks; nothing was written",
				library->medium->image.name, library->allocation.set.name);
	error = error ?: directory_plan(&library->directory, library->medium);
	allocation_set_end(&library->allocation, layout->last, layout->balance);
	library->allocation.set.dscb[DS1NOBDB] = min_t(u32, library->directory.last_used, U8_MAX);
	return error;
}

/* The format 1 may lag behind after a crash, so the last member is read to its end too. */
static int start_after_last(struct library *library)
{
	const struct directory *directory = &library->directory;
	const struct data_set *set = &library->allocation.set;
	struct ckd_image *image = &library->medium->image;
	struct ttr last = directory->end, told = data_set_last_block(set);
	struct block_reader reader;
	int error;

	for (size_t i = 0; i < directory->entries.count; i++)
		if (ttr_before(last, entry_start(directory_entry(directory, i)->bytes)))
			last = entry_start(directory_entry(directory, i)->bytes);
	error = blocks_start(&reader, image, set, last);
	do
		error = error ?: blocks_next(&reader);
	while (!error && reader.length);
	if (!error && reader.ended)
		return blocks_damaged(&reader, "the member has no end-of-file mark");
	last = reader.at;
	if (!error && told.record && ttr_before(last, told)) {
		last = told;
		error = blocks_start(&reader, image, set, told);
	}
	return error ?: layout_start(&library->layout, &image->geometry, last, reader.slot);
}

static int put_into(struct library *library, struct request *request)
{
	struct allocation *allocation = &library->allocation;
	struct record_format format = allocation_format(allocation), given = request->format;
	int error;

	if ((given.recfm && given.recfm != format.recfm) ||
	    (given.lrecl && given.lrecl != format.lrecl) ||
	    (given.blksize && given.blksize != format.blksize))
		return ckd_fail(
			EINVAL,
			"%s: %s has another record format, which all its members share; leave the option out",
			library->medium->image.name, allocation->set.name);
	if (!request->count)
		return 0;
	/* With track overflow, a block may be longer than those that are written here. */
	format.blksize = min(format.blksize, library->medium->image.geometry.model->track->max_r1);
	error = format_complete(&format, &library->medium->image.geometry);
	if (!allocation_format(allocation).blksize)
		allocation_set_format(allocation, format);
	return error ?: start_after_last(library) ?: add_members(library, request, format) ?:
	       allocation_grow(allocation, layout_end(&library->layout)) ?:
	       layout_write(&library->layout, library->medium, allocation->set.extents) ?:
	       allocation_save(allocation) ?: directory_save(&library->directory, library->medium);
}

static int lay_out_directory(struct library *library, u8 **places, u32 blocks)
{
	int error = directory_make(&library->directory, &library->allocation.set, blocks) ?:
		    layout_start(&library->layout, &library->medium->image.geometry,
				 (struct ttr){}, NULL);

	for (u32 i = 0; i < blocks && !error; i++) {
		places[i] = layout_add(&library->layout, MEMBER_NAME_LENGTH, DIRECTORY_BLOCK_SIZE);
		error = places[i] ? 0 : -ENOMEM;
	}
	return error ?: layout_add(&library->layout, 0, 0) ? 0 : -ENOMEM;
}

/* Unless told otherwise, it has room for half as much again, as far as the volume has. */
static int allocate(struct library *library, const struct request *request)
{
	struct allocation *allocation = &library->allocation;
	u32 needed = layout_end(&library->layout), spare = 0, primary;

	for (u32 track = 0; track < allocation->table->tracks; track++)
		spare += !allocation->table->taken[track];
	spare -= min(spare, needed);
	spare = min(needed / 2 + SPARE_TRACKS, spare / 4);
	primary = request->primary ?: min_t(u32, needed + spare, U16_MAX);
	return allocation_start(allocation, primary, request_secondary(request, primary)) ?:
	       allocation_grow(allocation, needed);
}

static int put_new(struct library *library, struct table *table, struct request *request)
{
	u32 blocks = request->directory ?:
		     max_t(u32, LEAST_DIRECTORY, request->count * 3 / 2 / ENTRIES_IN_A_BLOCK + 1);
	struct allocation *allocation = &library->allocation;
	struct record_format format = request->format;
	u8 **places = calloc(blocks, sizeof(*places));
	int error = !places ? ckd_fail_errno(request->name) :
		    allocation_make(allocation, table, request->name, DSORG_PARTITIONED) ?:
		    format_complete(&format, &library->medium->image.geometry);

	allocation_set_format(allocation, format);
	error = error ?:
		lay_out_directory(library, places, blocks) ?:
		add_members(library, request, format) ?:
		directory_fill(&library->directory, places) ?:
		allocate(library, request) ?:
		layout_write(&library->layout, library->medium, allocation->set.extents) ?:
		allocation_save(allocation);
	free(places);
	return error;
}

int library_put(struct table *table, struct request *request)
{
	struct library library = { .medium = table->medium };
	int error = open_library(&library, table, request->name);

	request->made = error == -ENOENT;
	error = request->made ? put_new(&library, table, request) :
		error ?:
				put_into(&library, request);
	close_library(&library);
	return error ?: table_settle(table);
}

static int remove_member(struct library *library, const char *typed)
{
	struct directory *directory = &library->directory;
	u8 name[MEMBER_NAME_LENGTH];
	bool valid;
	struct entry *member = find(directory, typed, name, &valid);
	int error;

	if (!member)
		return refuse(library, ENOENT, typed, "there is no such member");
	member->removed = true;
	for (size_t i = 0; i < directory->entries.count; i++)
		directory_entry(directory, i)->removed |=
			is_alias_of(directory_entry(directory, i), member);
	error = directory_plan(directory, library->medium) ?:
		directory_save(directory, library->medium);
	library->allocation.set.dscb[DS1NOBDB] = min_t(u32, directory->last_used, U8_MAX);
	return error ?: allocation_save(&library->allocation);
}

int library_remove(struct table *table, const char *name, const char *member)
{
	struct library library = { .medium = table->medium };
	int error = open_library(&library, table, name) ?: remove_member(&library, member);

	close_library(&library);
	return error;
}
