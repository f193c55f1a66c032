// SPDX-License-Identifier: MIT OR GPL-2.0-only
/* Read a sequential data set or a member as logical records. */
#include "base/error.h"
#include "data-set.h"
#include "pds.h"
#include "records.h"

#define EXTENDED_BLOCK		0x80	/* the block descriptor is one 31-bit length */
#define NULL_SEGMENT		0x80	/* the rest of the block is padding */

struct deblocker {
	struct record_sink *sink;
	bool in_record;		/* between the segments of one */
	struct block_reader reader;
};

static int split_fixed(struct deblocker *deblocker)
{
	const struct block_reader *reader = &deblocker->reader;
	const u8 *dscb = reader->set->dscb;
	u32 size = get_unaligned_be16(dscb + DS1LRECL) ?: reader->length;
	int error = 0;

	/* An unblocked record's length may count its key. Either way, no byte is left out. */
	for (u32 offset = 0; !error && offset < reader->length; offset += size)
		error = deblocker->sink->put(deblocker->sink, reader->data + offset,
					     min(size, reader->length - offset), true);
	return error;
}

static int split_variable(struct deblocker *deblocker)
{
	const struct block_reader *reader = &deblocker->reader;
	const u8 *block = reader->data;
	u32 end = 0, size;

	if (reader->length >= DESCRIPTOR_SIZE)
		end = *block & EXTENDED_BLOCK ? get_unaligned_be32(block) & INT32_MAX :
						get_unaligned_be16(block);
	if (end < DESCRIPTOR_SIZE || end > reader->length ||
	    !ckd_all_zero(block + end, reader->length - end))
		return blocks_damaged(reader, "the block descriptor does not match the block");
	for (u32 offset = DESCRIPTOR_SIZE; offset < end; offset += size) {
		const u8 *segment = block + offset;
		int error;

		if ((reader->set->dscb[DS1RECFM] & RECFM_SPANNED) && *segment == NULL_SEGMENT &&
		    ckd_all_zero(segment + 1, end - offset - 1))
			break;
		size = offset + DESCRIPTOR_SIZE <= end ? get_unaligned_be16(segment) : 0;
		if (size < DESCRIPTOR_SIZE || size > end - offset)
			return blocks_damaged(reader, "a record descriptor does not fit the block");
		if (deblocker->in_record != !!(segment[2] & SEGMENT_CONTINUES))
			return blocks_damaged(reader, "a segment of a spanned record is missing");
		deblocker->in_record = segment[2] & SEGMENT_GOES_ON;
		error = deblocker->sink->put(deblocker->sink, segment + DESCRIPTOR_SIZE,
					     size - DESCRIPTOR_SIZE, !deblocker->in_record);
		if (error)
			return error;
	}
	return 0;
}

static int copy(struct deblocker *deblocker)
{
	struct block_reader *reader = &deblocker->reader;
	struct record_sink *sink = deblocker->sink;
	u8 kind = sink->whole_blocks ? RECFM_UNDEFINED : reader->set->dscb[DS1RECFM] & RECFM_KIND;
	int error;

	while (!(error = blocks_next(reader)) && reader->length) {
		error = kind == RECFM_FIXED ? split_fixed(deblocker) :
			kind == RECFM_VARIABLE ? split_variable(deblocker) :
			sink->put(sink, reader->data, reader->length, true);
		if (error)
			return error;
	}
	if (!error && deblocker->in_record)
		return blocks_damaged(reader, "the data ends within a spanned record");
	return error;
}

/* A log claims all of its space from the start, up to a last block that it has not written. */
static bool is_log(struct ckd_image *image, const struct data_set *set, struct ttr last)
{
	struct block_reader reader;

	return (set->dscb[DS1RECFM] & RECFM_KIND) == RECFM_UNDEFINED &&
	       last.track + 1U >= set->tracks && blocks_start(&reader, image, set, last);
}

/*
 * The VTOC's last block is a second witness of where the data ends. Spools,
 * logs, catalogues and VTOC indexes have no end-of-file mark, and some no last block.
 */
static int check_end(const struct block_reader *reader, struct record_sink *sink)
{
	const struct data_set *set = reader->set;
	struct ttr last = data_set_last_block(set), at = reader->at;
	bool has_last = (last.track || last.record) && last.track != UINT16_MAX;
	/* Record 0 names a track of which nothing is used. */
	bool early = has_last && ttr_before(at, last) && (last.record || at.track + 1 < last.track);

	if (early && !is_log(reader->image, set, last))
		return blocks_damaged(reader,
				      "the data ends here, before the last block that the VTOC names");
	if (get_unaligned_be16(set->dscb + DS1VOLSQ) > 1)
		return ckd_fail(EBADMSG,
				"%s: %s: this is only one part of it; read the rest from its other volumes",
				reader->image->name, set->name);
	/* A Linux partition has no organization, and a direct data set is all of its extents. */
	if (early)
		sink->doubt = "it ends before the last block that the VTOC names, as a log does";
	else if (!has_last && strcmp(data_set_organization(set), "PS") == 0 &&
	    (at.track || at.record > !reader->ended))
		sink->doubt =
			"the VTOC says it was never written, so this may be older data";
	else if (has_last && reader->ended && last.record && at.record && ttr_before(last, at))
		sink->doubt =
			"it goes on after the VTOC's last block, with no end-of-file mark";
	else if (has_last && !(set->dscb[DS1DSIND] & DS1_LAST_VOLUME))
		sink->doubt =
			"this is not marked as its last volume, so there may be more on another";
	return 0;
}

/* Space that was allocated and never opened has no last block, and no record at all. */
static bool never_written(struct ckd_image *image, const struct data_set *set, u8 *slot)
{
	struct ttr last = data_set_last_block(set);

	if (last.track || last.record || *set->fault)
		return false;
	return !set->extent_count ||
	       (!ckd_image_read_track(image, set->extents[0].first, slot) &&
		ckd_slot_length(&image->geometry, slot) == CKD_EMPTY_TRACK_SIZE);
}

static int read_sequential(struct deblocker *deblocker, struct ckd_image *image,
			   const struct data_set *set)
{
	const char *organization = data_set_organization(set);

	if (data_set_is_partitioned(set))
		return ckd_fail(EISDIR,
				"%s: %s is a PDS; name a member as '%s(MEMBER)', see 'ckdctl ls --members'",
				image->name, set->name, set->name);
	if (set->dscb[DS1SMSFG] & DS1STRP)
		organization = "extended-format";
	if (*organization && strcmp(organization, "PS") != 0 && strcmp(organization, "DA") != 0)
		return ckd_fail(ENOTSUP,
				"%s: %s: %s data sets cannot be read as records; 'ckdctl dump' shows the tracks",
				image->name, set->name, organization);
	if (never_written(image, set, deblocker->reader.slot))
		return 0;
	return blocks_start(&deblocker->reader, image, set, (struct ttr){ 0, 1 }) ?:
	       copy(deblocker) ?: check_end(&deblocker->reader, deblocker->sink);
}

int records_read_member(struct ckd_image *image, const struct data_set *set, struct ttr start,
			struct record_sink *sink)
{
	struct deblocker deblocker;	/* too large to clear for each of many members */
	int error;

	deblocker.sink = sink;
	deblocker.in_record = false;
	error = blocks_start(&deblocker.reader, image, set, start) ?: copy(&deblocker);
	if (!error && deblocker.reader.ended)
		return blocks_damaged(&deblocker.reader, "the member has no end-of-file mark");
	return error;
}

int records_read(struct ckd_image *image, const struct data_set *set, const char *member,
		 struct record_sink *sink)
{
	struct member found;

	if (!member)
		return read_sequential(&(struct deblocker){ .sink = sink }, image, set);
	return pds_find(image, set, member, &found) ?:
	       records_read_member(image, set, found.start, sink);
}
