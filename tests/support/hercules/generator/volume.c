// SPDX-License-Identifier: MIT OR GPL-2.0-only
/* Chance, and the model of what the programs so far have left on the volume. */
#include <stdlib.h>

#include "generator.h"

struct ckd_geometry geometry;
struct track tracks[CYLINDERS * MAX_HEADS];
unsigned int track_count;

/* From 0 to @limit - 1, by the sequence that the seed chose. */
unsigned int below(unsigned int limit)
{
	return (u64)(u32)mrand48() * limit >> 32;
}

unsigned int between(unsigned int least, unsigned int most)
{
	return least + below(most - least + 1);
}

bool one_in(unsigned int times)
{
	return !below(times);
}

struct record *record_at(const struct place *place)
{
	return &tracks[place->track].records[place->record];
}

/* The count of a record numbered @first or more. Some track must have one. */
struct place any_record(int first)
{
	struct place place = { .track = below(track_count), .area = COUNT };

	while (tracks[place.track].last < first)
		place.track = (place.track + 1) % track_count;
	place.record = between(first, tracks[place.track].last);
	return place;
}

/* Move to the count of the next user record. False if an exception would come first. */
bool next_record(struct place *place, bool multitrack, enum reach reach)
{
	struct place next = { place->track, place->record < 0 ? 1 : place->record + 1, COUNT };

	if (next.record > tracks[next.track].last) {
		next.passed_index = true;
		next.record = 1;
		if (multitrack && reach != IN_TRACK) {
			next.track++;
			if (next.track == track_count ||
			    (reach == IN_CYLINDER && next.track % geometry.heads == 0))
				return false;
		}
		if (!tracks[next.track].last)
			return false;
	}
	*place = next;
	return true;
}

static struct record any_shape(void)
{
	unsigned int most = one_in(12) ? geometry.model->track->max_r1 : 300;
	struct record record = {};

	if (one_in(2))
		record.key_length = one_in(8) ? between(1, 255) : ONE_OF(1, 4, 8, 44);
	if (!one_in(20))
		record.data_length = between(1, most);
	return record;
}

/* Decide on at most @most records that fit after record @after. Returns how many. */
int plan_records(unsigned int number, int after, int most)
{
	struct track *track = &tracks[number];
	struct record shape = any_shape();
	bool uniform = one_in(2);
	unsigned int used = 0;

	for (int i = 1; i <= after; i++)
		used += ckd_record_space(&geometry, track->records[i].key_length,
					 track->records[i].data_length);
	track->last = after;
	while (track->last < after + most && track->last < MAX_RECORDS - 1 &&
	       ckd_record_fits(&geometry, used, shape.key_length, 1)) {
		/* One that is too long shrinks until it fills the track to the last byte. */
		while (!ckd_record_fits(&geometry, used, shape.key_length, shape.data_length))
			shape.data_length--;
		track->records[++track->last] = shape;
		used += ckd_record_space(&geometry, shape.key_length, shape.data_length);
		if (!uniform)
			shape = any_shape();
	}
	return track->last - after;
}
