// SPDX-License-Identifier: MIT OR GPL-2.0-only
/* The tables of one compressed file, which alone say what is in use. */
#include "tables.h"

struct tabled_file ckd_tabled_file(struct ckd_image *image, unsigned int index)
{
	struct cckd_stack *stack = image->state;

	return (struct tabled_file){ image, &stack->layers[index], stack->family.width, index };
}

static int refuse(const struct tabled_file *file, u32 track, const char *cause)
{
	return ckd_fail(EBADMSG,
			"%s: the %s, at track %u, so it is not written; see 'ckdctl check --repair'",
			file->layer->file->name, cause, track);
}

static bool lies_within(const struct tabled_file *file, u64 position, u32 size)
{
	u64 end = file->layer->file->size;

	return position >= file->layer->tables_end && position <= end && size <= end - position;
}

struct room ckd_table_get(const struct tabled_file *file, const struct table *table, u32 track)
{
	const u8 *entry = table->bytes + track % CCKD_L2_ENTRIES * entry_size(file);

	return (struct room){
		.position = cckd_position(file->layer, entry, file->width),
		.track = track,
		.length = cckd_get(file->layer, entry + file->width, 2),
		.size = cckd_get(file->layer, entry + file->width + 2, 2),
	};
}

void ckd_table_set(const struct tabled_file *file, struct table *table, const struct room *room)
{
	u8 *entry = table->bytes + room->track % CCKD_L2_ENTRIES * entry_size(file);

	memset(entry, 0, entry_size(file));
	cckd_put(file->layer, entry, file->width, room->position);
	cckd_put(file->layer, entry + file->width, 2, room->length);
	cckd_put(file->layer, entry + file->width + 2, 2, room->size);
}

int ckd_table_read(const struct tabled_file *file, u32 track, struct table *table)
{
	const struct cckd_layer *layer = file->layer;
	struct room null = { .size = layer->null_format, .length = layer->null_format };
	int error = ckd_io_read(layer->file, table->bytes, file->width, l1_position(file, track));

	if (error < 0)
		return error;
	table->first_track = track - track % CCKD_L2_ENTRIES;
	table->position = cckd_position(layer, table->bytes, file->width);
	if (table->position == CCKD_BELOW) {
		memset(table->bytes, 0xff, table_size(file));
	} else if (!table->position) {
		for (; null.track < CCKD_L2_ENTRIES; null.track++)
			ckd_table_set(file, table, &null);
	} else if (lies_within(file, table->position, table_size(file))) {
		error = ckd_io_read(layer->file, table->bytes, table_size(file), table->position);
	} else {
		return refuse(file, track, "table lies outside the file");
	}
	return min(error, 0);
}

static int check_entry(const struct tabled_file *file, const struct room *room)
{
	if (room->position == CCKD_BELOW && !file->is_shadow &&
	    room->track < file->image->geometry.tracks)
		return refuse(file, room->track, "base points to a file below itself");
	if (!owns_space(room->position))
		return 0;
	if (room->length < CKD_HOME_ADDRESS_SIZE || room->length > room->size ||
	    room->length > file->image->geometry.slot_size)
		return refuse(file, room->track, "table has an impossible length");
	if (!lies_within(file, room->position, room->size))
		return refuse(file, room->track, "data lies outside the file");
	return 0;
}

static int add_table(const struct tabled_file *file, u32 first, struct room *rooms, size_t *count)
{
	struct table table;
	int error = ckd_table_read(file, first, &table);

	if (!error && owns_space(table.position))
		rooms[(*count)++] = (struct room){ table.position, first, table_size(file),
						   table_size(file), true };
	for (u32 track = first; !error && track < first + CCKD_L2_ENTRIES; track++) {
		rooms[*count] = ckd_table_get(file, &table, track);
		error = check_entry(file, &rooms[*count]);
		*count += owns_space(rooms[*count].position);
	}
	return error;
}

static int by_position(const void *a, const void *b)
{
	const struct room *one = a, *other = b;

	return (one->position > other->position) - (one->position < other->position);
}

int ckd_tables_survey(const struct tabled_file *file, struct room **result, size_t *count)
{
	u64 tables = (file->layer->tables_end - CCKD_L1_POSITION) / file->width;
	struct room *rooms;
	int error = 0;

	*count = 0;
	*result = NULL;
	if (tables > DIV_ROUND_UP(file->image->geometry.tracks, CCKD_L2_ENTRIES) + 1)
		return refuse(file, 0, "first table is too long for the volume");
	rooms = calloc(tables * (CCKD_L2_ENTRIES + 1) + 1, sizeof(*rooms));
	if (!rooms)
		return ckd_fail_errno(file->layer->file->name);
	for (u32 i = 0; i < tables && !error; i++)
		error = add_table(file, i * CCKD_L2_ENTRIES, rooms, count);
	qsort(rooms, *count, sizeof(*rooms), by_position);
	for (size_t i = 1; i < *count && !error; i++)
		if (rooms[i - 1].position + rooms[i - 1].size > rooms[i].position)
			error = refuse(file, rooms[i].track,
				       "tables give the same bytes to two owners");
	if (error)
		free(rooms);
	else
		*result = rooms;
	return error;
}
