// SPDX-License-Identifier: MIT OR GPL-2.0-only
/* Programs of seeks and searches, which every control unit takes. */
#include "generator.h"

#define MASK_ALL_WRITES		0xc0
#define MASK_NO_WRITES		0x40
#define MASK_UPDATES		0x80

static void seek_with(u8 code, unsigned int track)
{
	ccw(code, 0, 6);
	put(2, 0);
	put_track(track);
}

static unsigned int first_of_cylinder(unsigned int track)
{
	return track - track % geometry.heads;
}

/* Reach a track by one of several routes, with the file mask @mask in force. */
static void seek(unsigned int track, u8 mask)
{
	bool by_head = one_in(4);

	if (geometry.model->type != 0x3390 && one_in(12))
		ccw(ONE_OF(0x13, 0x17), CKD_CCW_SLI, 1);	/* Recalibrate, Restore */
	seek_with(ONE_OF(0x07, 0x07, 0x0b),
		  by_head ? first_of_cylinder(track) + below(geometry.heads) : track);
	if (mask || one_in(3)) {
		ccw(0x1f, 0, 1);
		put(1, mask | ONE_OF(0x00, 0x08, 0x10));
	}
	if (by_head)
		seek_with(0x1b, track);
	if (geometry.model->track->sectors && one_in(4)) {
		ccw(0x23, 0, 1);
		put(1, ONE_OF(0x00, 0xff));
	}
}

static void search_id(u8 code, unsigned int track, int record)
{
	ccw(code, 0, CKD_ID_SIZE);
	put_id(track, record);
	repeat_until_found();
}

static void search_key(u8 code, int record, unsigned int length)
{
	ccw(code, CKD_CCW_SLI, length);
	put_key(record, length);
	repeat_until_found();
}

static void search_home_address(u8 code, unsigned int track)
{
	ccw(code, 0, 4);
	put_track(track);
	repeat_until_found();
}

/* An equal search, such as a write needs. It may start some tracks before. */
static void find(struct place *place, u8 mask)
{
	unsigned int key_length = record_at(place)->key_length, from = place->track;

	if (key_length && one_in(3)) {
		seek(from, mask);
		search_key(0x29, place->record, key_length);
		place->area = KEY;
		return;
	}
	if (one_in(4))
		from = between(first_of_cylinder(from), from);
	seek(from, mask);
	search_id(from != place->track || one_in(4) ? 0xb1 : 0x31, place->track, place->record);
}

static void format_rest(unsigned int track, int after)
{
	int count = plan_records(track, after, one_in(10) ? 0 : between(1, 14));

	for (int i = 1; i <= count; i++)
		format_record(0x1d, track, after + i);
	if (!count || one_in(10)) {
		ccw(0x11, CKD_CCW_SLI, CKD_COUNT_SIZE);		/* Erase */
		put_id(track, after + count + 1);
		put(3, 0);
	}
}

/* Track 0 keeps its first record, so that any_record(1) always finds one. */
static void format(void)
{
	struct place place = any_record(0);

	if (one_in(2) && place.track)
		place.record = 0;
	if (!place.track && !place.record)
		place.record = 1;
	find(&place, ONE_OF(0x00, MASK_ALL_WRITES));
	if (place.record && record_at(&place)->data_length && one_in(4))
		update_record(&place, 0x05, false);
	format_rest(place.track, place.record);
}

static void initialize(void)
{
	unsigned int track = between(1, track_count - 1);

	seek(track, MASK_ALL_WRITES);
	search_home_address(0x39, track);
	if (one_in(2)) {
		ccw(0x19, 0, CKD_HOME_ADDRESS_SIZE);
		put(1, 0);
		put_track(track);
	}
	format_record(0x15, track, 0);
	format_rest(track, 0);
}

static void update(void)
{
	struct place place = any_record(!one_in(8));
	bool with_key;

	find(&place, ONE_OF(0x00, MASK_UPDATES, MASK_ALL_WRITES));
	with_key = place.area == COUNT && one_in(2);
	update_record(&place, with_key ? 0x0d : 0x05, with_key);
	if (record_at(&place)->data_length && place.record && one_in(3)) {
		search_id(0x31, place.track, place.record);
		place.area = COUNT;
		read_record(&place, 0x0e, IN_CYLINDER);
	}
}

/* Read Multiple Count, Key and Data, which the units of the 2311 and 2314 lack. */
static void read_rest(const struct place *place)
{
	const struct track *track = &tracks[place->track];
	unsigned int size = 0;

	for (int i = place->record < 0 ? 1 : place->record + 1; i <= track->last; i++)
		size += CKD_COUNT_SIZE + track->records[i].key_length +
			track->records[i].data_length;
	if (geometry.model->track->sectors)
		read_bytes(0x5e, size, true);
}

static void read_on(struct place *place)
{
	for (int left = between(1, 8); left; left--)
		if (!read_record(place, ONE_OF(0x06, 0x0e, 0x12, 0x1e) | ONE_OF(0, MULTITRACK),
				 IN_CYLINDER))
			return;
	if (one_in(4))
		read_rest(place);
	else if (geometry.model->track->sectors && one_in(6))
		ccw(0x22, CKD_CCW_SKIP, 1);	/* Hercules' Read Sector always gives 0 */
}

static void read_after_equal(void)
{
	struct place place = any_record(!one_in(6));

	find(&place, ONE_OF(0x00, MASK_NO_WRITES));
	read_on(&place);
}

/* The model does not follow these searches, and some find nothing. */
static void read_after_high(void)
{
	struct place place = any_record(0);
	u8 multitrack = ONE_OF(0, MULTITRACK);

	seek(place.track, 0);
	if (one_in(2)) {
		search_id(0x31, place.track, 0);
		search_id(ONE_OF(0x31, 0x51, 0x71) | multitrack, place.track, place.record + 1);
	} else {
		search_key(ONE_OF(0x29, 0x49, 0x69) | multitrack, place.record, ONE_OF(1, 4, 8));
	}
	ccw(0x06, CKD_CCW_SLI, 64);
	ccw(0x92, 0, CKD_COUNT_SIZE);
}

static void read_from_index(void)
{
	struct place place = { .track = below(track_count), .record = -1 };
	bool from_before = place.track % geometry.heads && one_in(3);
	u8 multitrack = from_before ? MULTITRACK : 0;

	seek(place.track - from_before, 0);
	switch (below(3)) {
	case 0:
		read_bytes(0x1a | multitrack, CKD_HOME_ADDRESS_SIZE, true);
		multitrack = 0;
		break;
	case 1:
		search_home_address(0x39 | multitrack, place.track);
		multitrack = 0;
		break;
	}
	if (multitrack || one_in(2)) {
		read_bytes(0x16 | multitrack, CKD_R0_SIZE, true);
		place = (struct place){ place.track, 0, DATA };
	}
	if (one_in(4) && geometry.model->track->sectors)
		read_rest(&place);
	else
		read_on(&place);
}

static void read_ipl(void)
{
	struct place place = { .record = 1, .area = DATA };

	read_bytes(0x02, record_at(&place)->data_length, false);
	if (record_at(&place)->data_length && one_in(2))
		read_record(&place, 0x06, IN_EXTENT);
}

/* A record in segments on successive tracks, then an update and a read of all of it. */
static void overflow(void)
{
	unsigned int segments = between(2, 4), size = 0, key_length = ONE_OF(0, 8);
	unsigned int first = track_count + below(geometry.heads - segments + 1);

	for (unsigned int track = first; track < first + segments; track++) {
		struct record *record = &tracks[track].records[1];

		*record = (struct record){ track == first ? key_length : 0, between(1, 900) };
		size += record->data_length;
		seek(track, 0);
		search_id(0x31, track, 0);
		format_record(track + 1 < first + segments ? 0x01 : 0x1d, track, 1);
		end_program();
	}
	seek(first, 0);
	search_id(0x31, first, 1);
	ccw(0x05, 0, size);
	put_noise(size);
	end_program();

	/* Hercules misplaces the later segments if it reads a count or a key too. */
	seek(first, 0);
	search_id(0x31, first, 1);
	ccw(key_length ? 0x06 : ONE_OF(0x06, 0x0e), 0, size);
}

/* It visits every track: Hercules restarts a multitrack command that misses its cache, wrongly. */
void first_program(void)
{
	for (unsigned int track = geometry.tracks; track--;)
		seek_with(0x07, track);
	tracks[0].last = 1;
	tracks[0].records[1] = (struct record){ 4, 24 };
	search_id(0x31, 0, 0);
	format_record(0x1d, 0, 1);
	end_program();
}

void classic_program(void)
{
	static void (*const kinds[])(void) = {
		format, format, format, initialize, update, update, read_after_equal,
		read_after_equal, read_after_equal, read_after_high, read_from_index,
	};

	if (geometry.overflow && one_in(40))
		overflow();
	else if (one_in(40))
		read_ipl();
	else
		kinds[below(sizeof(kinds) / sizeof(*kinds))]();
	end_program();
}
