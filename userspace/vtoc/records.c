// SPDX-License-Identifier: MIT OR GPL-2.0-only
/* Read a sequential data set or a member as logical records. */
#include "base/error.h"
#include "data-set.h"
#include "pds.h"
#include "records.h"

#define DESCRIPTOR_SIZE		4
#define EXTENDED_BLOCK		0x80	/* the block descriptor is one 31-bit length */
#define NULL_SEGMENT		0x80	/* the rest of the block is padding */

/* In a segment descriptor's third byte. */
#define SEGMENT_GOES_ON		0x01
#define SEGMENT_CONTINUES	0x02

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

/*
 * The VTOC's last block is a second witness of where the data ends. With it, a
 * data set that fills its extents needs no end-of-file mark.
 */
static int check_end(const struct block_reader *reader, struct record_sink *sink)
{
	const struct data_set *set = reader->set;
	struct ttr last = data_set_last_block(set), at = reader->at;
	bool last_volume = set->dscb[DS1DSIND] & DS1_LAST_VOLUME;

	if (at.track < last.track || (at.track == last.track && at.record < last.record))
		return blocks_damaged(reader,
				      "the data ends here, before the last block that the VTOC names");
	/* A Linux partition has neither, and no organization: it is all of its extent. */
	if (!*data_set_organization(set) && !last.track && !last.record)
		last = at;
	if (reader->ended && (at.track != last.track || at.record != last.record))
		return blocks_damaged(reader, "the extents end without an end-of-file mark");
	if (get_unaligned_be16(set->dscb + DS1VOLSQ) > 1 || (reader->ended && !last_volume))
		return ckd_fail(EBADMSG,
				"%s: %s: this is only one part of it; read the rest from its other volumes",
				reader->image->name, set->name);
	if (!last_volume && last.record)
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

int records_read(struct ckd_image *image, const struct data_set *set, const char *member,
		 struct record_sink *sink)
{
	struct deblocker deblocker = { .sink = sink };
	struct member found;
	int error;

	if (!member)
		return read_sequential(&deblocker, image, set);
	error = pds_find(image, set, member, &found) ?:
		blocks_start(&deblocker.reader, image, set, found.start) ?: copy(&deblocker);
	if (!error && deblocker.reader.ended)
		return blocks_damaged(&deblocker.reader, "the member has no end-of-file mark");
	return error;
}
