// SPDX-License-Identifier: MIT OR GPL-2.0-only
/*
 * Make or replace a sequential data set.
 *
 * The new data go to borrowed tracks first, and the format 1 is turned to those.
 * They are then written at home, and it is turned back. So a crash leaves the old
 * data or the new, and the data set keeps its place.
 */
#include "allocation.h"
#include "base/error.h"
#include "layout.h"
#include "sequential.h"

static int check_replaceable(const struct allocation *allocation)
{
	const struct data_set *set = &allocation->set;
	const char *organization = data_set_organization(set),
		   *volume = allocation->table->medium->image.name;

	if (strcmp(organization, "PO") == 0)
		return ckd_fail(EISDIR,
				"%s: %s is a PDS; name a member as '%s(MEMBER)', or give a folder",
				volume, set->name, set->name);
	if ((*organization && strcmp(organization, "PS") != 0) || (set->dscb[DS1SMSFG] & DS1STRP) ||
	    set->dscb[DS1KEYL] || get_unaligned_be16(set->dscb + DS1VOLSQ) > 1 ||
	    set->split_cylinders)
		return ckd_fail(
			ENOTSUP,
			"%s: %s is not a plain sequential data set on one volume; nothing was written",
			volume, set->name);
	return 0;
}

/* A new format brings its own usual lengths. */
static int choose_format(struct allocation *allocation, const struct request *request)
{
	struct record_format format = allocation_format(allocation), given = request->format;
	int error;

	if (given.recfm && given.recfm != format.recfm)
		format = (struct record_format){ given.recfm };
	if (given.lrecl && given.lrecl != format.lrecl)
		format = (struct record_format){ format.recfm, given.lrecl };
	format.blksize = given.blksize ?: format.blksize;
	error = format_complete(&format, &allocation->table->medium->image.geometry);
	allocation_set_format(allocation, format);
	return error;
}

/* The tracks that the old data take: 0 if there are none, and all if that cannot be told. */
static u32 tracks_in_use(const struct allocation *allocation)
{
	struct ckd_image *image = &allocation->table->medium->image;
	const struct data_set *set = &allocation->set;
	struct ttr last = data_set_last_block(set);
	u8 slot[CKD_MAX_SLOT_SIZE];
	struct ckd_record record;

	if (last.track || last.record)
		return min_t(u64, last.track + 2, set->tracks);
	if (set->tracks &&
	    (ckd_image_read_track(image, set->extents[0].first, slot) ||
	     (ckd_slot_find(&image->geometry, slot, 1, &record) && record.data_length)))
		return set->tracks;
	return 0;
}

static int write_new(struct allocation *allocation, struct layout *layout, struct request *request)
{
	u32 primary = request->primary ?: layout_end(layout);

	return allocation_start(allocation, primary, request_secondary(request, primary)) ?:
	       allocation_grow(allocation, layout_end(layout)) ?:
	       layout_write(layout, allocation->table->medium, allocation->set.extents) ?:
	       allocation_save(allocation);
}

/* It is empty until its first track is written. */
static int write_over_nothing(struct allocation *allocation, struct layout *layout)
{
	u8 end[DS1TTTHI + 1 - DS1LSTAR], *place = allocation->set.dscb + DS1LSTAR;
	int error;

	memcpy(end, place, sizeof(end));
	memcpy(place, allocation->first->bytes + DS1LSTAR, sizeof(end));
	error = allocation_save(allocation);
	memcpy(place, end, sizeof(end));
	return error ?: layout_write(layout, allocation->table->medium, allocation->set.extents) ?:
	       allocation_save(allocation);
}

static int write_over(struct allocation *allocation, struct layout *layout, u32 in_use)
{
	struct table *table = allocation->table;
	u32 needed = layout_end(layout);
	struct data_set copy;
	int error = allocation_grow(allocation, needed);

	if (error || !in_use)
		return error ?: write_over_nothing(allocation, layout);
	return allocation_borrow(allocation, &copy, needed, max(in_use, needed)) ?:
	       layout_write(layout, table->medium, copy.extents) ?:
	       table_mark(table, NULL) ?:
	       table_put(table, allocation->first, copy.dscb) ?:
	       layout_write(layout, table->medium, allocation->set.extents) ?:
	       allocation_save(allocation);
}

/* The last block is the one before the end-of-file mark, for a system that adds to it. */
static int lay_out(struct allocation *allocation, struct layout *layout, struct request *request)
{
	const struct ckd_geometry *geometry = &allocation->table->medium->image.geometry;
	struct ttr start;
	int error = source_block(request->sources, allocation_format(allocation), request->form,
				 &request->codepage) ?:
		    layout_start(layout, geometry, (struct ttr){ }, NULL) ?:
		    layout_add_blocks(layout, request->sources, &start);

	if (error)
		return error;
	allocation_set_end(allocation, layout->last,
			   layout->last.record ? layout->balance : geometry->model->track->length);
	return layout_add(layout, 0, 0) ? 0 : -ENOMEM;
}

int sequential_put(struct table *table, struct request *request)
{
	struct allocation allocation;
	struct layout layout = { };
	int error = allocation_open(&allocation, table, request->name);
	u32 in_use = error ? 0 : tracks_in_use(&allocation);

	request->made = error == -ENOENT;
	error = request->made ?
			allocation_make(&allocation, table, request->name, DSORG_SEQUENTIAL) :
		error ?:
			check_replaceable(&allocation);
	allocation.set.dscb[DS1DSORG] |= DSORG_SEQUENTIAL;
	error = error ?:
		choose_format(&allocation, request) ?:
		lay_out(&allocation, &layout, request) ?:
		request->made ? write_new(&allocation, &layout, request) :
				write_over(&allocation, &layout, in_use);
	layout_free(&layout);
	return error ?: table_settle(table);
}
