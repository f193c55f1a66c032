// SPDX-License-Identifier: MIT OR GPL-2.0-only
/* A data set's DSCBs and extents, as they are to be. */
#include <ctype.h>
#include <stdio.h>

#include "allocation.h"
#include "base/error.h"

#define FIRST_EXTENTS		3	/* in the format 1 */
#define KEY_EXTENTS		4	/* in the key of the format 3 */
#define MAX_EXTENTS		16
#define MAX_PIECES		5	/* in which a system gives one quantity */
#define MAX_TRACKS		65535
#define SIMPLE_NAME_LENGTH	8

static const struct ckd_geometry *geometry_of(const struct allocation *allocation)
{
	return &allocation->table->medium->image.geometry;
}

static int refuse(const struct allocation *allocation, int error, const char *cause)
{
	return ckd_fail(error, "%s: %s: %s; nothing was written",
			allocation->table->medium->image.name, allocation->set.name, cause);
}

bool is_simple_name(const char *name, size_t length, bool hyphens)
{
	for (size_t i = 0; i < length; i++)
		if (!isupper((unsigned char)name[i]) && !strchr("@#$", name[i]) &&
		    !(i && (isdigit((unsigned char)name[i]) || (hyphens && name[i] == '-'))))
			return false;
	return length && length <= SIMPLE_NAME_LENGTH;
}

int allocation_open(struct allocation *allocation, struct table *table, const char *name)
{
	struct data_set *set = &allocation->set;
	int error;

	*allocation = (struct allocation){ table };
	error = vtoc_find(&table->vtoc, name, set);
	if (error)
		return error;
	allocation->first = table_find(table, set->dscb);
	if (*set->fault || !allocation->first)
		return refuse(allocation, EBADMSG,
			      *set->fault ? set->fault : "its DSCB has changed");
	if (set->extent_count > FIRST_EXTENTS)
		allocation->third = table_at(table, set->dscb + DSCB_NEXT);
	if (allocation->third)
		memcpy(allocation->third_bytes, allocation->third->bytes, DSCB_SIZE);
	return 0;
}

int allocation_make(struct allocation *allocation, struct table *table, const char *name, u8 dsorg)
{
	struct data_set *set = &allocation->set;
	bool valid = strlen(name) <= DSCB_KEY_LENGTH;

	*allocation = (struct allocation){ table };
	for (size_t i = 0; valid && name[i]; i++)
		set->name[i] = (char)toupper((unsigned char)name[i]);
	for (const char *part = set->name; valid; part++) {
		valid = is_simple_name(part, strcspn(part, "."), true);
		part += strcspn(part, ".");
		if (!*part)
			break;
	}
	if (!valid)
		return ckd_fail(EINVAL,
				"'%s' is not a name for a data set; give up to 44 characters, in parts of 1 to 8 that start with a letter",
				name);
	ebcdic_field(set->dscb, DSCB_KEY_LENGTH, set->name);
	set->dscb[DSCB_FORMAT] = DSCB_DIGIT(1);
	memcpy(set->dscb + DS1DSSN, table->vtoc.label.data + LABEL_VOLSER, VOLSER_LENGTH);
	put_unaligned_be16(1, set->dscb + DS1VOLSQ);
	dscb_put_today(set->dscb + DS1CREDT);
	ebcdic_field(set->dscb + DS1SYSCD, DS1REFD - DS1SYSCD, "CKDCTL");
	set->dscb[DS1DSORG] = dsorg;
	set->dscb[DS1DSIND] = DS1_LAST_VOLUME;
	return table_check_unindexed(table, "make a data set") ?:
	       table_claim(table, &allocation->first);
}

/*
 * The first free run of @wanted tracks, or else the longest; in whole units. False
 * if there is none.
 */
static bool find_run(const struct table *table, u32 wanted, u32 unit, struct extent *run)
{
	u32 longest = 0;

	for (u32 first = 0, end; first < table->tracks && longest < wanted;
	     first = roundup(end + 1, unit)) {
		for (end = first;
		     end < table->tracks && end - first < wanted && !table->taken[end];)
			end++;
		if ((end - first) / unit * unit > longest) {
			longest = (end - first) / unit * unit;
			*run = (struct extent){ first, first + longest - 1 };
		}
	}
	return longest;
}

static void set_taken(struct table *table, struct extent extent, bool taken)
{
	for (u32 track = extent.first; track <= extent.last && track < table->tracks; track++)
		table->taken[track] = taken;
}

/* The extents of the others are in DSCBs of other formats, or have a track of labels among them. */
static int check_ordinary(const struct allocation *allocation)
{
	const struct data_set *set = &allocation->set;

	if (dscb_format(set->dscb) != 1 || set->dscb[DSCB_EXTENTS] == EXTENT_USER_LABELS ||
	    set->split_cylinders || set->extent_count != set->dscb[DS1NOEPV] ||
	    (set->extent_count > FIRST_EXTENTS && dscb_format(allocation->third_bytes) != 3))
		return refuse(allocation, ENOTSUP,
			      "only its own system can change extents of this kind");
	return 0;
}

static int add_extent(struct allocation *allocation, struct extent extent, u8 type)
{
	struct data_set *set = &allocation->set;
	size_t index = set->extent_count, later = index - FIRST_EXTENTS;

	if (index >= MAX_EXTENTS || set->tracks + extent_tracks(extent) > MAX_TRACKS)
		return refuse(allocation, ENOSPC,
			      "it would have more than 16 extents, or 65535 tracks");
	if (index == FIRST_EXTENTS) {
		int error = table_claim(allocation->table, &allocation->third);

		if (error)
			return error;
		memset(allocation->third_bytes, 3, DS3EXTNT);
		allocation->third_bytes[DSCB_FORMAT] = DSCB_DIGIT(3);
		memcpy(set->dscb + DSCB_NEXT, allocation->third->cchhr, CKD_ID_SIZE);
	}
	extent_put(geometry_of(allocation),
		   index < FIRST_EXTENTS ? set->dscb + DSCB_EXTENTS + index * EXTENT_SIZE :
					   allocation->third_bytes + DS3EXTNT +
						   later * EXTENT_SIZE + (later >= KEY_EXTENTS),
		   type, index, extent);
	set_taken(allocation->table, extent, true);
	set->extents[set->extent_count++] = extent;
	set->dscb[DS1NOEPV] = set->extent_count;
	set->tracks += extent_tracks(extent);
	allocation->grown = true;
	return 0;
}

static int add_quantity(struct allocation *allocation, u32 tracks, u32 unit)
{
	int error = 0;

	for (int pieces = 0; tracks && !error; pieces++) {
		struct extent run;

		if (pieces == MAX_PIECES || !find_run(allocation->table, tracks, unit, &run))
			return refuse(allocation, ENOSPC, "the volume has too little free space");
		error = add_extent(allocation, run,
				   unit > 1 ? EXTENT_WHOLE_CYLINDERS : EXTENT_DATA);
		tracks -= extent_tracks(run);
	}
	return error;
}

int allocation_start(struct allocation *allocation, u32 tracks, u32 secondary)
{
	put_unaligned_be32((u32)SCALO_TRACKS << 24 | secondary, allocation->set.dscb + DS1SCALO);
	return add_quantity(allocation, tracks, 1);
}

int allocation_grow(struct allocation *allocation, u32 tracks)
{
	const struct ckd_geometry *geometry = geometry_of(allocation);
	const u8 *dscb = allocation->set.dscb;
	u32 quantity = get_unaligned_be32(dscb + DS1SCALO) & 0xffffff, unit = 1;
	int error;

	if (allocation->set.tracks >= tracks)
		return 0;
	if ((dscb[DS1SCALO] & SCALO_UNIT) == SCALO_CYLINDERS) {
		unit = geometry->heads;
	} else if ((dscb[DS1SCALO] & SCALO_UNIT) == SCALO_BLOCKS) {
		u32 blocks =
			ckd_records_per_track(geometry, 0, get_unaligned_be16(dscb + DS1BLKL)) ?: 1;

		quantity = DIV_ROUND_UP(quantity, blocks);
	}
	if (!quantity)
		return refuse(allocation, ENOSPC, "it is full, and has no secondary quantity");
	error = table_check_unindexed(allocation->table, "extend a full data set") ?:
		check_ordinary(allocation);
	while (!error && allocation->set.tracks < tracks)
		error = add_quantity(allocation, quantity * unit, unit);
	return error;
}

int allocation_borrow(const struct allocation *allocation, struct data_set *copy, u32 tracks,
		      u32 spare)
{
	int error = check_ordinary(allocation);

	*copy = allocation->set;
	for (unsigned int i = 0; i < copy->extent_count; i++) {
		struct extent extent = copy->extents[i];

		set_taken(allocation->table, (struct extent){ extent.first + spare, extent.last },
			  false);
		spare -= min(spare, extent_tracks(extent));
	}
	memset(copy->dscb + DSCB_EXTENTS, 0, DSCB_SIZE - DSCB_EXTENTS);
	for (copy->extent_count = 0; tracks && !error; copy->extent_count++) {
		struct extent *run = &copy->extents[copy->extent_count];

		if (copy->extent_count == FIRST_EXTENTS ||
		    !find_run(allocation->table, tracks, 1, run))
			return refuse(allocation, ENOSPC,
				      "the volume has no room for the old data and the new at once; remove it first");
		extent_put(geometry_of(allocation),
			   copy->dscb + DSCB_EXTENTS + (size_t)copy->extent_count * EXTENT_SIZE,
			   EXTENT_DATA, copy->extent_count, *run);
		set_taken(allocation->table, *run, true);
		tracks -= extent_tracks(*run);
	}
	copy->dscb[DS1NOEPV] = copy->extent_count;
	return error;
}

struct record_format allocation_format(const struct allocation *allocation)
{
	const u8 *dscb = allocation->set.dscb;

	return (struct record_format){
		dscb[DS1RECFM],
		get_unaligned_be16(dscb + DS1LRECL),
		get_unaligned_be16(dscb + DS1BLKL),
	};
}

void allocation_set_format(struct allocation *allocation, struct record_format format)
{
	allocation->set.dscb[DS1RECFM] = format.recfm;
	put_unaligned_be16(format.lrecl, allocation->set.dscb + DS1LRECL);
	put_unaligned_be16(format.blksize, allocation->set.dscb + DS1BLKL);
}

void allocation_set_end(struct allocation *allocation, struct ttr last, u16 balance)
{
	u8 *dscb = allocation->set.dscb;

	put_unaligned_be16(last.track, dscb + DS1LSTAR);
	dscb[DS1LSTAR + 2] = last.record;
	put_unaligned_be16(balance, dscb + DS1TRBAL);
	if (dscb[DS1FLAG1] & DS1LARGE)
		dscb[DS1TTTHI] = last.track >> 16;
	dscb[DS1DSIND] |= DS1_LAST_VOLUME;
}

/* A new format 1 gets its name and its format last, so that it is never found half written. */
int allocation_save(struct allocation *allocation)
{
	struct table *table = allocation->table;
	int error = allocation->grown ? table_mark(table, allocation->first) : 0;
	u8 nameless[DSCB_SIZE] = { };

	if (!error && allocation->third)
		error = table_put(table, allocation->third, allocation->third_bytes);
	memcpy(nameless + DS1DSSN, allocation->set.dscb + DS1DSSN, DSCB_SIZE - DS1DSSN);
	if (!error && !dscb_format(allocation->first->bytes))
		error = table_put(table, allocation->first, nameless);
	return error ?: table_put(table, allocation->first, allocation->set.dscb);
}

/* Its first DSCB goes first. Any others that a crash leaves only keep their space. */
int allocation_remove(struct allocation *allocation)
{
	static const u8 unused[DSCB_SIZE];
	struct table *table = allocation->table;
	struct dscb *dscb = allocation->first;
	int error = table_check_unindexed(table, "remove a data set");

	if (!error && strcmp(data_set_organization(&allocation->set), "VS") == 0)
		return refuse(allocation, ENOTSUP, "a VSAM data space belongs to its catalogue");
	error = error ?: table_mark(table, NULL);
	while (!error && dscb) {
		struct dscb *next = table_at(table, dscb->bytes + DSCB_NEXT);
		int format = next ? dscb_format(next->bytes) : 0;

		error = table_put(table, dscb, unused);
		dscb = format == 2 || format == 3 || format == 9 ? next : NULL;
	}
	return error;
}
