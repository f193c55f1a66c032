// SPDX-License-Identifier: MIT OR GPL-2.0-only
/*
 * A VTOC in memory, and the changes to its own records.
 *
 * Free space is what no DSCB has an extent for. The format 5s are never read:
 * they are marked as not valid before a change, and written anew after it. If
 * that is cut short, or they take more than one record, the system rebuilds them.
 */
#include "base/error.h"
#include "table.h"

#define FREE_EXTENT_SIZE	5
#define FREE_IN_KEY		8
#define FREE_IN_ALL		26
#define MAX_CYLINDERS		65520	/* those beyond are for format 8 alone */

static struct dscb *dscb_at(const struct table *table, size_t index)
{
	return (struct dscb *)table->dscbs.items + index;
}

static bool is_unused(const struct dscb *dscb)
{
	return !dscb->bytes[0] && !dscb_format(dscb->bytes);
}

static int refuse(const struct table *table, const char *cause)
{
	return ckd_fail(EBADMSG, "%s: its VTOC %s; nothing was written", table->medium->image.name,
			cause);
}

static int load_track(struct table *table, u32 track)
{
	struct ckd_image *image = &table->medium->image;
	u8 slot[CKD_MAX_SLOT_SIZE];
	struct ckd_record record;
	int error = ckd_image_read_track(image, track, slot);

	if (error || !ckd_slot_length(&image->geometry, slot))
		return error ?: refuse(table, "has a damaged track");
	for (u32 offset = CKD_HOME_ADDRESS_SIZE;
	     ckd_slot_record(&image->geometry, slot, offset, &record) == CKD_FOUND_RECORD;
	     offset = ckd_end_offset(&record)) {
		const u8 *bytes = dscb_of(slot, &record);
		struct dscb *dscb = bytes ? ckd_array_add(&table->dscbs, sizeof(*dscb), 1) : NULL;

		if (!bytes)
			continue;
		if (!dscb)
			return -ENOMEM;
		*dscb = (struct dscb){ track, ckd_key_offset(&record) };
		memcpy(dscb->cchhr, record.count, sizeof(dscb->cchhr));
		memcpy(dscb->bytes, bytes, DSCB_SIZE);
	}
	return 0;
}

static bool take_extents(struct table *table, const u8 *bytes, int count)
{
	for (; count--; bytes += EXTENT_SIZE) {
		struct extent extent;

		if (!*bytes)
			continue;
		if (extent_parse(&table->medium->image.geometry, bytes, &extent))
			return false;
		for (u32 track = extent.first; track <= extent.last && track < table->tracks;
		     track++)
			table->taken[track] = true;
	}
	return true;
}

static int survey(struct table *table)
{
	bool sound = true;

	memset(table->taken, false, table->tracks);
	table->taken[0] = true;
	for (size_t i = 0; i < table->dscbs.count; i++) {
		const u8 *bytes = dscb_at(table, i)->bytes;

		if (dscb_format(bytes) == 4 || dscb_is_data_set(bytes))
			sound &= take_extents(table, bytes + DSCB_EXTENTS,
					      dscb_format(bytes) == 4 ? 1 : 3);
		else if (dscb_format(bytes) == 3)
			sound &= take_extents(table, bytes + DS3EXTNT, 4) &&
				 take_extents(table, bytes + DS3ADEXT, 9);
	}
	return sound ? 0 : refuse(table, "has an extent that is not on the volume");
}

int table_open(struct table *table, struct medium *medium)
{
	const struct ckd_geometry *geometry = &medium->image.geometry;
	u32 cylinders = min_t(u32, geometry->primary_cylinders, MAX_CYLINDERS);
	int error;

	*table = (struct table){ medium };
	error = vtoc_open(&table->vtoc, &medium->image);
	if (!error && !table->vtoc.present)
		return ckd_fail(
			ENOENT,
			"%s: it has no VTOC; 'ckdctl create --vtoc' makes a volume with one",
			medium->image.name);
	for (u32 track = table->vtoc.extent.first; !error && track <= table->vtoc.extent.last;
	     track++)
		error = load_track(table, track);
	if (error)
		return error;
	if (!table->dscbs.count || dscb_format(dscb_at(table, 0)->bytes) != 4)
		return refuse(table, "does not start with a format 4 DSCB");
	table->flags = dscb_at(table, 0)->bytes[DS4VTOCI];
	cylinders = min_t(u32, cylinders,
			  get_unaligned_be16(dscb_at(table, 0)->bytes + DS4DSCYL) ?: cylinders);
	table->tracks = cylinders * geometry->heads;
	table->taken = malloc(table->tracks);
	return table->taken ? survey(table) : ckd_fail_errno(medium->image.name);
}

void table_close(struct table *table)
{
	free(table->dscbs.items);
	free(table->taken);
}

struct dscb *table_find(const struct table *table, const u8 *bytes)
{
	for (size_t i = 0; i < table->dscbs.count; i++)
		if (memcmp(dscb_at(table, i)->bytes, bytes, DSCB_SIZE) == 0)
			return dscb_at(table, i);
	return NULL;
}

struct dscb *table_at(const struct table *table, const u8 *cchhr)
{
	for (size_t i = 0; i < table->dscbs.count; i++)
		if (memcmp(dscb_at(table, i)->cchhr, cchhr, CKD_ID_SIZE) == 0)
			return dscb_at(table, i);
	return NULL;
}

int table_check_unindexed(const struct table *table, const char *deed)
{
	if (table->flags & DS4IVTOC)
		return ckd_fail(
			ENOTSUP,
			"%s: its VTOC is indexed, so only its own system can %s; nothing was written",
			table->medium->image.name, deed);
	return 0;
}

int table_claim(struct table *table, struct dscb **dscb)
{
	for (size_t i = 0; i < table->dscbs.count; i++) {
		*dscb = dscb_at(table, i);
		if (is_unused(*dscb) && !(*dscb)->claimed) {
			(*dscb)->claimed = true;
			return 0;
		}
	}
	return ckd_fail(ENOSPC, "%s: its VTOC is full; nothing was written",
			table->medium->image.name);
}

int table_put(struct table *table, struct dscb *dscb, const u8 *bytes)
{
	return medium_change(table->medium, dscb->track, dscb->offset, dscb->bytes, bytes,
			     DSCB_SIZE);
}

/* A system looks for a name no further than the last format 1 that it knows of. */
int table_mark(struct table *table, const struct dscb *newest)
{
	u8 bytes[DSCB_SIZE];

	memcpy(bytes, dscb_at(table, 0)->bytes, DSCB_SIZE);
	bytes[DS4VTOCI] |= table->flags & (DS4IVTOC | DS4EFVLD) ? DS4DIRF : DS4DOSBT;
	if (newest && memcmp(newest->cchhr, bytes + DS4HPCHR, CKD_ID_SIZE) > 0)
		memcpy(bytes + DS4HPCHR, newest->cchhr, CKD_ID_SIZE);
	table->marked = true;
	return table_put(table, dscb_at(table, 0), bytes);
}

/* False if one format 5 cannot hold it all. */
static bool list_free_space(const struct table *table, u8 *bytes)
{
	size_t count = 0;

	memset(bytes, 0, DSCB_SIZE);
	memset(bytes, 5, DS5AVEXT);
	bytes[DSCB_FORMAT] = DSCB_DIGIT(5);
	for (u32 first = 0, end; first < table->tracks; first = end + 1) {
		for (end = first; end < table->tracks && !table->taken[end];)
			end++;
		if (end == first)
			continue;
		if (count == FREE_IN_ALL || first > U16_MAX)
			return false;
		free_extent_put(&table->medium->image.geometry,
				bytes + DS5AVEXT + count * FREE_EXTENT_SIZE +
					(count >= FREE_IN_KEY),
				first, end - first);
		count++;
	}
	return true;
}

int table_settle(struct table *table)
{
	struct dscb *five = table->dscbs.count > 1 ? dscb_at(table, 1) : NULL;
	bool valid = table->flags & DS4IVTOC;
	u8 bytes[DSCB_SIZE];
	u32 unused = 0;
	int error;

	if (!table->marked)
		return 0;
	error = survey(table);
	if (!error && !(table->flags & (DS4DOSBT | DS4DIRF | DS4EFVLD | DS4IVTOC)) && five &&
	    dscb_format(five->bytes) == 5 && ckd_all_zero(five->bytes + DSCB_NEXT, CKD_ID_SIZE)) {
		valid = list_free_space(table, bytes);
		error = valid ? table_put(table, five, bytes) : 0;
	}
	for (size_t i = 0; i < table->dscbs.count; i++)
		unused += is_unused(dscb_at(table, i));
	memcpy(bytes, dscb_at(table, 0)->bytes, DSCB_SIZE);
	if (!(table->flags & DS4IVTOC))
		put_unaligned_be16(min_t(u32, unused, U16_MAX), bytes + DS4DSREC);
	error = error ?: table_put(table, dscb_at(table, 0), bytes);
	bytes[DS4VTOCI] = table->flags;
	return error ?: valid ? table_put(table, dscb_at(table, 0), bytes) : 0;
}
