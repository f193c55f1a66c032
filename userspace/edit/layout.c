// SPDX-License-Identifier: MIT OR GPL-2.0-only
/* Lay records out on tracks in memory, and write those safely. */
#include "base/error.h"
#include "layout.h"

/* The new records start at @from. Their counts get their address when they are written. */
struct laid_track {
	struct ckd_slot slot;
	u32 from;
	u32 number;
	bool fresh;
};

static const u8 marker[CKD_MARKER_SIZE] = { [0 ... CKD_MARKER_SIZE - 1] = 0xff };

static struct laid_track *track_at(const struct layout *layout, size_t index)
{
	return (struct laid_track *)layout->tracks.items + index;
}

static struct laid_track *add_track(struct layout *layout)
{
	u8 *bytes = malloc(layout->geometry->slot_size);
	struct laid_track *track = bytes ? ckd_array_add(&layout->tracks, sizeof(*track), 1) : NULL;

	if (!track) {
		ckd_set_error("out of memory");
		free(bytes);
		return NULL;
	}
	*track = (struct laid_track){
		ckd_slot_start(layout->geometry, 0, bytes), CKD_R1_OFFSET, .fresh = true,
	};
	layout->used = 0;
	return track;
}

int layout_start(struct layout *layout, const struct ckd_geometry *geometry, struct ttr after,
		 const u8 *slot)
{
	struct laid_track *track;
	struct ckd_record record;

	*layout = (struct layout){ geometry, after.track };
	track = add_track(layout);
	if (!track || !slot)
		return track ? 0 : -ENOMEM;
	for (u32 offset = CKD_HOME_ADDRESS_SIZE;
	     ckd_slot_record(geometry, slot, offset, &record) == CKD_FOUND_RECORD;) {
		layout->used = ckd_space_after(geometry, &record, layout->used);
		offset = ckd_end_offset(&record);
		if (record.count[4] != after.record)
			continue;
		memcpy(mempcpy(track->slot.bytes, slot, offset), marker, sizeof(marker));
		track->slot.end = offset;
		track->slot.number = after.record;
		track->from = offset;
		track->fresh = false;
		return 0;
	}
	return -ENOENT;
}

void layout_free(struct layout *layout)
{
	for (size_t i = 0; i < layout->tracks.count; i++)
		free(track_at(layout, i)->slot.bytes);
	free(layout->tracks.items);
	layout->tracks = (struct array){ };
}

u8 *layout_add(struct layout *layout, u8 key_length, u16 data_length)
{
	const struct ckd_geometry *geometry = layout->geometry;
	struct laid_track *track = track_at(layout, layout->tracks.count - 1);
	u32 length = geometry->model->track->length;
	u8 *place = NULL;

	if (track->slot.number < U8_MAX &&
	    ckd_record_fits(geometry, layout->used, key_length, data_length))
		place = ckd_slot_add(&track->slot, key_length, data_length);
	if (!place) {
		track = add_track(layout);
		place = track ? ckd_slot_add(&track->slot, key_length, data_length) : NULL;
	}
	if (!place) {
		if (track)
			ckd_set_error(
				"a block does not fit this image's tracks; give a smaller --blksize");
		return NULL;
	}
	layout->used += ckd_record_space(geometry, key_length, data_length);
	layout->last = (struct ttr){ layout_end(layout) - 1, track->slot.number };
	layout->balance = length - min(length, layout->used);
	return place;
}

int layout_add_blocks(struct layout *layout, const struct source *source, struct ttr *start)
{
	const u8 *bytes = source->blocks.items;

	for (size_t at = 0, length; at < source->blocks.count; at += 2 + length) {
		u8 *place;

		length = get_unaligned_be16(bytes + at);
		place = layout_add(layout, 0, length);
		if (!place)
			return -ENOMEM;
		memcpy(place, bytes + at + 2, length);
		if (!at)
			*start = layout->last;
	}
	return 0;
}

static void address(const struct ckd_geometry *geometry, struct laid_track *track,
		    const struct extent *extents, u32 relative)
{
	u8 *bytes = track->slot.bytes;
	u32 cchh;

	while (relative >= extent_tracks(*extents))
		relative -= extent_tracks(*extents++);
	track->number = extents->first + relative;
	cchh = ckd_cchh(geometry, track->number);
	if (track->fresh)
		ckd_make_home_address(bytes, cchh);
	for (u32 at = track->fresh ? CKD_HOME_ADDRESS_SIZE : track->from; at < track->slot.end;
	     at += CKD_COUNT_SIZE + bytes[at + 5] + get_unaligned_be16(bytes + at + 6))
		put_unaligned_be32(cchh, bytes + at);
}

/* The engine's order for a format write, but each step is taken on all tracks before one flush. */
enum step { END_HEAD, END_TAIL, RECORDS, COUNT_TAIL, COUNT_HEAD, STEPS };

static int take_step(struct medium *medium, const struct laid_track *track, enum step step)
{
	u32 from = track->from, head = ckd_count_head(from),
	    end = track->slot.end + CKD_MARKER_SIZE;
	const u32 starts[] = { from, from + head, from + CKD_COUNT_SIZE, from + head, from };
	const u32 ends[] = { from + head, from + CKD_COUNT_SIZE, end, from + CKD_COUNT_SIZE,
			     from + head };
	u8 empty[CKD_EMPTY_TRACK_SIZE];

	if (medium->atomic)
		return step == COUNT_HEAD ?
			       medium_write(medium, track->number, 0, track->slot.bytes, end) :
			       0;
	if (step == END_HEAD && track->fresh) {
		memcpy(mempcpy(empty, track->slot.bytes, from), marker, sizeof(marker));
		return medium_write(medium, track->number, 0, empty, sizeof(empty));
	}
	return starts[step] == ends[step] ? 0 :
	       medium_write(medium, track->number, starts[step],
			    step < RECORDS ? marker : track->slot.bytes + starts[step],
			    ends[step] - starts[step]);
}

int layout_write(struct layout *layout, struct medium *medium, const struct extent *extents)
{
	int error = 0;

	for (size_t i = 0; i < layout->tracks.count; i++)
		address(layout->geometry, track_at(layout, i), extents, layout->first + i);
	for (enum step step = END_HEAD; step < STEPS && !error; step++) {
		for (size_t i = step == COUNT_HEAD; i < layout->tracks.count && !error; i++)
			error = take_step(medium, track_at(layout, i), step);
		error = error ?: medium_flush(medium);
	}
	return error ?: take_step(medium, track_at(layout, 0), COUNT_HEAD) ?: medium_flush(medium);
}
