// SPDX-License-Identifier: MIT OR GPL-2.0-only
/* Reads and writes of one record, in a domain or outside. */
#include "generator.h"

void put_track(unsigned int track)
{
	put(4, ckd_cchh(&geometry, track));
}

void put_id(unsigned int track, int record)
{
	put_track(track);
	put(1, record);
}

/* Mostly the right count; else one from @least up that is wrong, with SLI. */
static void start_transfer(u8 code, u8 flags, unsigned int size, unsigned int least)
{
	if (size > least && one_in(8))
		ccw(code, flags | CKD_CCW_SLI, between(least, size - 1));
	else if (!size || one_in(8))
		ccw(code, flags | CKD_CCW_SLI, size + between(1, 20));
	else
		ccw(code, flags | (one_in(4) ? CKD_CCW_SLI : 0), size);
}

void read_bytes(u8 code, unsigned int size, bool in_pieces)
{
	while (in_pieces && size > 1 && one_in(6)) {
		unsigned int piece = between(1, size - 1);

		ccw(code, CKD_CCW_CD | (one_in(5) ? CKD_CCW_SKIP : 0), piece);
		size -= piece;
		code = one_in(2) ? code : 0;
	}
	if (one_in(60))
		ccw(code, 0, size + ONE_OF(1, 7));	/* incorrect length ends the program */
	else
		start_transfer(code, one_in(12) ? CKD_CCW_SKIP : 0, size, 1);
}

/*
 * Read Count, Data, Key and Data, or Count, Key and Data. Returns false if the
 * command ends its program. Hercules counts each piece of a data chain against
 * a domain's count, so only commands outside one are split.
 */
bool read_record(struct place *place, u8 code, enum reach reach)
{
	u8 kind = code & ~MULTITRACK;
	bool here = place->record >= 0 && ((kind == 0x06 && place->area != DATA) ||
					   (kind == 0x0e && place->area == COUNT));
	bool passed_index = code == 0x12 && place->passed_index;
	struct record *record;
	unsigned int size;

	/* At a second index point Hercules gives No Record Found, even in a domain. */
	if (passed_index && place->record == tracks[place->track].last)
		code |= MULTITRACK;
	place->passed_index = false;
	if (!here && !next_record(place, code & MULTITRACK, reach)) {
		ccw(code, CKD_CCW_SLI, 8);
		return false;
	}
	place->passed_index |= passed_index;
	record = record_at(place);
	if (kind == 0x12) {
		read_bytes(code, CKD_COUNT_SIZE, reach == IN_CYLINDER);
		return true;
	}
	size = (kind == 0x1e ? CKD_COUNT_SIZE : 0) + (kind != 0x06 ? record->key_length : 0) +
	       record->data_length;
	read_bytes(code, size, reach == IN_CYLINDER && record->data_length);
	place->area = DATA;
	return record->data_length;
}

/* A write of @head bytes and then a data area, at times in two pieces. Gives the second's size. */
static unsigned int start_write(u8 code, unsigned int head, unsigned int data_length)
{
	unsigned int second = data_length > 1 && one_in(6) ? between(1, data_length - !head) : 0;

	if (second)
		ccw(code, CKD_CCW_CD, head + data_length - second);
	else
		start_transfer(code, 0, head + data_length, head ?: 1);
	return second;
}

static void put_data(unsigned int data_length, unsigned int second)
{
	put_noise(data_length);
	if (second) {
		ccw(0, 0, second);
		put_noise(second);
	}
}

void update_record(struct place *place, u8 code, bool with_key)
{
	const struct record *record = record_at(place);
	unsigned int key_length = with_key ? record->key_length : 0;
	unsigned int second = start_write(code, key_length, record->data_length);

	put_key(place->record, key_length);
	put_data(record->data_length, second);
	place->area = DATA;
}

void format_record(u8 code, unsigned int track, int number)
{
	const struct record *record = &tracks[track].records[number];
	unsigned int second = start_write(code, CKD_COUNT_SIZE + record->key_length,
					  record->data_length);

	put_id(track, number);
	put(1, record->key_length);
	put(2, record->data_length);
	put_key(number, record->key_length);
	put_data(record->data_length, second);
}
