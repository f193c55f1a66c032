// SPDX-License-Identifier: MIT OR GPL-2.0-only
/* The volume table of contents, and the data sets in it. */
#include <stdio.h>

#include "base/error.h"
#include "vtoc.h"

/* Enough for 255 extents, 13 to a DSCB, after any number of format 9s that occurs. */
#define MAX_CHAINED_DSCBS	64

/* Sets @dscb to NULL if there is none at @cchhr. */
static int read_dscb(struct ckd_image *image, const u8 *cchhr, u8 *slot, const u8 **dscb)
{
	u32 track = ckd_track_at(&image->geometry, cchhr);
	struct ckd_record record;
	int error;

	*dscb = NULL;
	if (track == CKD_NO_TRACK)
		return 0;
	error = ckd_image_read_track(image, track, slot);
	if (error)
		return error;
	if (ckd_slot_find(&image->geometry, slot, cchhr[4], &record))
		*dscb = dscb_of(slot, &record);
	else if (!ckd_slot_length(&image->geometry, slot))
		return ckd_image_damaged(image, track, "its records reach no end marker");
	return 0;
}

int vtoc_open(struct vtoc *vtoc, struct ckd_image *image)
{
	u8 slot[CKD_MAX_SLOT_SIZE];
	const char *fault;
	const u8 *dscb;
	int error;

	*vtoc = (struct vtoc){ .image = image };
	error = label_read(image, &vtoc->label);
	if (error || vtoc->label.kind != LABEL_VOL1)
		return error;
	error = read_dscb(image, vtoc->label.data + VOL1_VTOC, slot, &dscb);
	if (!dscb || ckd_all_zero(dscb, DSCB_KEY_LENGTH + DSCB_DATA_LENGTH))
		return error;
	fault = dscb_format(dscb) != 4 ? "does not start with a format 4 DSCB" :
		extent_parse(&image->geometry, dscb + DSCB_EXTENTS, &vtoc->extent);
	if (fault)
		return ckd_fail(EBADMSG, "%s: its VTOC %s; 'ckdctl dump' shows the tracks",
				image->name, fault);
	vtoc->present = true;
	return 0;
}

static void add_extents(const struct ckd_geometry *geometry, struct data_set *set, const u8 *bytes,
			unsigned int count)
{
	for (; count-- && !*set->fault; bytes += EXTENT_SIZE) {
		struct extent *extent = &set->extents[set->extent_count];
		const char *fault;

		if (!*bytes || *bytes == EXTENT_USER_LABELS ||
		    set->extent_count == DATA_SET_MAX_EXTENTS)
			continue;
		fault = extent_parse(geometry, bytes, extent);
		if (fault) {
			snprintf(set->fault, sizeof(set->fault), "its extent %u %s",
				 set->extent_count + 1, fault);
			return;
		}
		set->split_cylinders |= *bytes == EXTENT_SPLIT_CYLINDERS;
		set->tracks += extent_tracks(*extent);
		set->extent_count++;
	}
}

/* Formats 2 and 9 may stand between the first DSCB and the format 3s. */
static int gather_extents(struct ckd_image *image, struct data_set *set)
{
	const struct ckd_geometry *geometry = &image->geometry;
	unsigned int wanted = set->dscb[DS1NOEPV];
	const u8 *dscb = set->dscb;
	u8 slot[CKD_MAX_SLOT_SIZE], seen[MAX_CHAINED_DSCBS][CKD_ID_SIZE];

	add_extents(geometry, set, dscb + DSCB_EXTENTS, 3);
	for (int hop = 0; hop < MAX_CHAINED_DSCBS && set->extent_count < wanted; hop++) {
		int earlier = 0, format, error;

		memcpy(seen[hop], dscb + DSCB_NEXT, CKD_ID_SIZE);
		while (memcmp(seen[earlier], seen[hop], CKD_ID_SIZE) != 0)
			earlier++;
		if (earlier < hop)
			break;
		error = read_dscb(image, seen[hop], slot, &dscb);
		if (error && error != -EBADMSG)
			return error;
		format = dscb ? dscb_format(dscb) : 0;
		if (format != 2 && format != 3 && format != 9)
			break;
		if (format == 3) {
			add_extents(geometry, set, dscb + DS3EXTNT, 4);
			add_extents(geometry, set, dscb + DS3ADEXT, 9);
		}
	}
	if (!*set->fault && set->extent_count < wanted)
		snprintf(set->fault, sizeof(set->fault), "the VTOC has only %u of its %u extents",
			 set->extent_count, wanted);
	return 0;
}

static int walk_track(struct ckd_image *image, const u8 *slot,
		      int (*visit)(const struct data_set *set, void *context), void *context)
{
	struct ckd_record record;

	for (u32 offset = CKD_HOME_ADDRESS_SIZE;
	     ckd_slot_record(&image->geometry, slot, offset, &record) == CKD_FOUND_RECORD;
	     offset = ckd_end_offset(&record)) {
		const u8 *dscb = dscb_of(slot, &record);
		struct data_set set;
		int result;

		if (!dscb || !dscb_is_data_set(dscb))
			continue;
		set = (struct data_set){ };
		memcpy(set.dscb, dscb, sizeof(set.dscb));
		ebcdic_exact_name(set.name, dscb, DSCB_KEY_LENGTH, "(");
		result = gather_extents(image, &set) ?: visit(&set, context);
		if (result)
			return result;
	}
	return 0;
}

int vtoc_walk(const struct vtoc *vtoc, int (*visit)(const struct data_set *set, void *context),
	      void *context)
{
	struct ckd_image *image = vtoc->image;
	u8 slot[CKD_MAX_SLOT_SIZE];
	u32 damaged = CKD_NO_TRACK;

	for (u32 track = vtoc->extent.first; vtoc->present && track <= vtoc->extent.last; track++) {
		int result = ckd_image_read_track(image, track, slot);

		if (result == -EBADMSG || (!result && !ckd_slot_length(&image->geometry, slot)))
			damaged = min(damaged, track);
		if (result == -EBADMSG)
			continue;
		result = result ?: walk_track(image, slot, visit, context);
		if (result)
			return result;
	}
	return damaged == CKD_NO_TRACK ? 0 :
	       ckd_image_damaged(image, damaged, "this part of the VTOC is damaged");
}

struct wanted {
	const char *name;
	struct data_set *set;
	bool found;
};

static int match(const struct data_set *set, void *context)
{
	struct wanted *wanted = context;
	bool exact = strcmp(set->name, wanted->name) == 0;

	if (exact || (!wanted->found && strcasecmp(set->name, wanted->name) == 0)) {
		*wanted->set = *set;
		wanted->found = true;
	}
	return exact;
}

int vtoc_find(const struct vtoc *vtoc, const char *name, struct data_set *set)
{
	struct wanted wanted = { name, set };
	int result = vtoc_walk(vtoc, match, &wanted);

	if (wanted.found)
		return 0;
	return result ?: ckd_fail(ENOENT, "%s: it has %s %s; see 'ckdctl ls'", vtoc->image->name,
				  vtoc->present ? "no data set" : "no VTOC, and so no", name);
}

const char *data_set_organization(const struct data_set *set)
{
	static const struct {
		u8 offset, bit;
		const char *name;
	} kinds[] = {
		{ DS1SMSFG, DS1PDSEX, "HFS" },
		{ DS1SMSFG, DS1PDSE, "PO-E" },
		{ DS1DSORG + 1, 0x08, "VS" },
		{ DS1DSORG, 0x80, "IS" },
		{ DS1DSORG, 0x40, "PS" },
		{ DS1DSORG, 0x20, "DA" },
		{ DS1DSORG, 0x02, "PO" },
	};

	for (size_t i = 0; i < ARRAY_SIZE(kinds); i++)
		if (set->dscb[kinds[i].offset] & kinds[i].bit)
			return kinds[i].name;
	return "";
}

void data_set_record_format(const struct data_set *set, char text[8])
{
	static const char *const kinds[] = { "", "V", "F", "U" };
	u8 format = set->dscb[DS1RECFM];

	snprintf(text, 8, "%s%s%s%s%s%s", kinds[format >> 6], format & 0x10 ? "B" : "",
		 format & RECFM_SPANNED ? "S" : "", format & 0x20 ? "T" : "",
		 format & 0x04 ? "A" : "", format & 0x02 ? "M" : "");
}

/* MVS 3.8 keeps the year modulo 100, and no VTOC is older than 1964. */
static int full_year(u8 since_1900)
{
	return since_1900 < 64 ? since_1900 + 100 : since_1900;
}

void data_set_created(const struct data_set *set, char text[16])
{
	struct tm date = {
		.tm_year = full_year(set->dscb[DS1CREDT]),
		.tm_mday = get_unaligned_be16(set->dscb + DS1CREDT + 1),
	};

	*text = '\0';
	if (date.tm_mday < 1 || date.tm_mday > 366)
		return;
	timegm(&date);	/* which turns the day of the year into a month and a day */
	strftime(text, 16, "%F", &date);
}

struct ttr data_set_last_block(const struct data_set *set)
{
	u32 high = set->dscb[DS1FLAG1] & DS1LARGE ? set->dscb[DS1TTTHI] : 0;

	return (struct ttr){
		high << 16 | get_unaligned_be16(set->dscb + DS1LSTAR), set->dscb[DS1LSTAR + 2]
	};
}
