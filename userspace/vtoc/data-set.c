// SPDX-License-Identifier: MIT OR GPL-2.0-only
/* Read a data set's blocks in order, through its extents. */
#include "base/error.h"
#include "data-set.h"

int blocks_damaged(const struct block_reader *reader, const char *cause)
{
	return ckd_fail(EBADMSG,
			"%s: %s: track %u, record %u: %s; see 'ckdctl check' and 'ckdctl dump'",
			reader->image->name, reader->set->name, reader->track, reader->at.record,
			cause);
}

static int load_track(struct block_reader *reader, u32 relative)
{
	const struct data_set *set = reader->set;
	const struct extent *extent = set->extents;
	struct ckd_record zero;
	int error;

	if (relative >= set->tracks)
		return ckd_fail(EBADMSG, "%s: %s: %s; see 'ckdctl ls'", reader->image->name,
				set->name,
				*set->fault ? set->fault : "its data goes on beyond its extents");
	reader->at = (struct ttr){ relative, 0 };
	while (relative >= extent_tracks(*extent))
		relative -= extent_tracks(*extent++);
	reader->track = extent->first + relative;
	error = ckd_image_read_track(reader->image, reader->track, reader->slot);
	if (error)
		return error;
	if (ckd_slot_record(&reader->image->geometry, reader->slot, CKD_HOME_ADDRESS_SIZE, &zero) !=
	    CKD_FOUND_RECORD || !ckd_slot_length(&reader->image->geometry, reader->slot))
		return blocks_damaged(reader, "the track is damaged");
	reader->offset = ckd_end_offset(&zero);
	return 0;
}

int blocks_start(struct block_reader *reader, struct ckd_image *image, const struct data_set *set,
		 struct ttr start)
{
	struct ckd_record record;
	int error;

	reader->image = image;
	reader->set = set;
	reader->ended = false;
	if (set->split_cylinders)
		return ckd_fail(ENOTSUP,
				"%s: %s: split cylinders are not supported; 'ckdctl dump' shows the tracks",
				image->name, set->name);
	error = load_track(reader, start.track);
	if (error)
		return error;
	reader->at.record = start.record;
	if (!ckd_slot_find(&image->geometry, reader->slot, start.record, &record))
		return blocks_damaged(reader,
				      "the data should start here, but there is no such record");
	reader->at.record--;
	reader->offset = record.offset;
	return 0;
}

static int next_record(struct block_reader *reader, struct ckd_record *record)
{
	while (ckd_slot_record(&reader->image->geometry, reader->slot, reader->offset, record) !=
	       CKD_FOUND_RECORD) {
		int error;

		reader->ended =
			reader->offset <= CKD_R1_OFFSET ||
			(reader->at.track + 1 == reader->set->tracks && !*reader->set->fault);
		error = reader->ended ? 0 : load_track(reader, reader->at.track + 1);
		if (error || reader->ended)
			return error;
	}
	/* Without a record format no access method wrote it. A page data set skips numbers. */
	if (record->count[4] != ++reader->at.record && (reader->set->dscb[DS1RECFM] & RECFM_KIND))
		return blocks_damaged(reader, "the record is missing");
	reader->at.record = record->count[4];
	reader->offset = ckd_end_offset(record);
	return 0;
}

int blocks_next(struct block_reader *reader)
{
	struct ckd_record record = { };

	reader->length = 0;
	for (bool joining = false;; joining = true) {
		int error = next_record(reader, &record);

		if (error)
			return error;
		if (reader->ended || !record.data_length)
			return joining ? blocks_damaged(reader, "the rest of a block is missing") :
					 0;
		reader->data = reader->slot + ckd_data_offset(&record);
		if (!joining && !record.overflow) {
			reader->length = record.data_length;
			return 0;
		}
		if (record.data_length > sizeof(reader->joined) - reader->length)
			return blocks_damaged(reader,
					      "an overflow record is longer than 65535 bytes");
		memcpy(reader->joined + reader->length, reader->data, record.data_length);
		reader->data = reader->joined;
		reader->length += record.data_length;
		if (!record.overflow)
			return 0;
	}
}
