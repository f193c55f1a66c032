// SPDX-License-Identifier: MIT OR GPL-2.0-only
/* Programs of Define Extent and one to three domains. */
#include "generator.h"

/* Byte 0 of Locate Record. Those from WRITE_ANY on go in byte 17 of the extended form. */
enum operation {
	ORIENT = 0x00, WRITE_DATA = 0x01, FORMAT_WRITE = 0x03, READ_DATA = 0x06, WRITE_TRACK = 0x0b,
	READ_TRACKS = 0x0c, READ = 0x16, WRITE_ANY = 0x09, READ_ANY = 0x0a, READ_TRACKSET = 0x0e,
};

#define TO_HOME_ADDRESS		0x40
#define TO_DATA			0x80
#define TO_INDEX		0xc0
#define EXTENDED_OPERATION	0x3f
#define LENGTH_VALID		0x80
#define COUNT_SUFFIX		0x01

struct domain {
	enum operation operation;
	u8 orientation;
	struct place place;
	unsigned int count;
	unsigned int length;	/* the transfer length factor, or 0 */
	bool suffix;
	u16 parameter;		/* of an extended operation: two bytes, or one and a zero */
};

static bool has_extended;

static void locate(const struct domain *domain)
{
	unsigned int more = domain->parameter & 0xff ? 2 : !!domain->parameter;
	bool extended = more || (has_extended && domain->operation != ORIENT &&
				 domain->operation != READ_DATA && one_in(2));

	ccw(extended ? 0x4b : 0x47, 0, extended ? 20 + more : 16);
	put(1, domain->orientation | (more ? EXTENDED_OPERATION : domain->operation));
	put(1, (domain->length ? LENGTH_VALID : 0) | (domain->suffix ? COUNT_SUFFIX : 0));
	put(2, domain->count + domain->suffix);
	put_track(domain->place.track);
	put_id(domain->place.track, domain->place.record < 0 ? 0 : domain->place.record);
	put(1, ONE_OF(0x00, 0xff));
	put(2, domain->length);
	put(2, more ? domain->operation : 0);
	put(2, more);
	put(2, domain->parameter);
}

static void format_records(unsigned int track, int first)
{
	for (int i = first; i <= tracks[track].last; i++)
		format_record(0x1d, track, i);
}

/* A domain needs a record, so plan until there is one. An empty track always has room. */
static int plan_some(unsigned int track, int *after)
{
	int count;

	while (!(count = plan_records(track, *after, between(1, 12))))
		*after = 0;
	return count;
}

static void format_write(void)
{
	struct domain domain = { FORMAT_WRITE, .place.track = between(1, track_count - 1) };
	unsigned int first = domain.place.track, last = first + ONE_OF(0, 0, 1, 2);
	int *after = &domain.place.record, zero = 0;

	if (one_in(4)) {
		domain.orientation = TO_HOME_ADDRESS;
		domain.count++;
	} else if (one_in(3)) {
		*after = below(tracks[first].last + 1);
	}
	last = min_t(unsigned int, last, track_count - 1);
	for (unsigned int track = first; track <= last; track++)
		domain.count += plan_some(track, track == first ? after : &zero);
	locate(&domain);
	if (domain.orientation)
		format_record(0x15, first, 0);
	format_records(first, *after + 1);
	for (unsigned int track = first + 1; track <= last; track++) {
		format_record(0x9d, track, 1);
		format_records(track, 2);
	}
}

static void write_track(void)
{
	struct domain domain = { WRITE_TRACK, .place.track = between(1, track_count - 1) };

	domain.count = 1 + plan_some(domain.place.track, &domain.place.record);
	locate(&domain);
	update_record(&domain.place, 0x05, false);
	format_records(domain.place.track, 1);
}

static unsigned int length_of(const struct place *place, bool with_key)
{
	const struct record *record = record_at(place);

	return record->data_length ? record->data_length + (with_key ? record->key_length : 0) : 0;
}

/* How many records from @place on, at most @most, have the same length. */
static unsigned int equal_run(struct place place, bool with_key, unsigned int most)
{
	unsigned int length = length_of(&place, with_key), count = 1;

	while (count < most && next_record(&place, true, IN_EXTENT) &&
	       length_of(&place, with_key) == length)
		count++;
	return count;
}

static void write_data(void)
{
	struct place place = any_record(1), after = place;
	struct domain domain = { WRITE_DATA, .place = place, .suffix = one_in(5) };
	bool with_key = one_in(2);
	u8 code = with_key ? 0x8d : 0x85;

	domain.length = length_of(&place, with_key);
	if (!domain.length) {
		write_track();
		return;
	}
	domain.count = equal_run(place, with_key, between(1, 10));
	/* After a write, Hercules lets a Read Count pass over an empty track. */
	for (unsigned int i = 0; i < domain.count; i++)
		domain.suffix &= next_record(&after, true, IN_EXTENT);
	if (one_in(4)) {
		domain.orientation = TO_DATA;
		domain.place.record--;
	} else if (domain.count == 1 && one_in(2)) {
		code &= ~MULTITRACK;
	}
	locate(&domain);
	for (unsigned int i = 0; i < domain.count; i++) {
		if (i)
			next_record(&place, true, IN_EXTENT);
		update_record(&place, code, with_key);
	}
	if (domain.suffix)
		ccw(0x92, 0, CKD_COUNT_SIZE);
}

static void read_records(void)
{
	struct domain domain = {
		ONE_OF(READ_DATA, READ), ONE_OF(0, 0, TO_DATA, TO_HOME_ADDRESS),
		any_record(!one_in(6)), between(1, 10),
	};
	struct place *place = &domain.place;
	unsigned int left = domain.count;
	bool read_zero;

	if (domain.operation == READ) {
		domain.suffix = one_in(5);
		if (one_in(6))
			domain.orientation = TO_INDEX;
	}
	if (domain.orientation & TO_HOME_ADDRESS)
		place->record = -1;
	else if (domain.orientation)
		place->area = DATA;
	read_zero = place->record < 0 && one_in(2);
	locate(&domain);
	if (domain.orientation == TO_INDEX && left > 1 && one_in(2)) {
		read_bytes(0x1a, CKD_HOME_ADDRESS_SIZE, false);
		left--;
	}
	if (read_zero) {
		read_bytes(0x16, CKD_R0_SIZE, false);
		*place = (struct place){ place->track, 0, DATA };
		left--;
	}
	for (; left; left--)
		read_record(place, ONE_OF(0x06, 0x0e, 0x12, 0x1e) | ONE_OF(0, MULTITRACK),
			    IN_EXTENT);
	if (domain.suffix)
		read_record(place, 0x92, IN_EXTENT);
}

static void read_track(unsigned int number, int first)
{
	const struct track *track = &tracks[number];
	unsigned int size = CKD_MARKER_SIZE;

	for (int i = first; i <= track->last; i++)
		size += CKD_COUNT_SIZE + track->records[i].key_length +
			track->records[i].data_length;
	read_bytes(0xde, size, false);
}

static void read_tracks(void)
{
	struct domain domain = { READ_TRACKS, ONE_OF(0, TO_HOME_ADDRESS), any_record(0) };
	unsigned int first = domain.place.track;

	if (domain.orientation)
		domain.place.record = -1;
	domain.count = between(1, min_t(unsigned int, 3, track_count - first));
	locate(&domain);
	for (unsigned int i = 0; i < domain.count; i++)
		read_track(first + i, i ? 0 : domain.place.record + 1);
}

static void read_trackset(void)
{
	struct domain domain = { READ_TRACKSET, TO_HOME_ADDRESS, { below(track_count), -1 } };
	unsigned int first = domain.place.track;

	for (unsigned int i = 0; i < 16 && first + i < track_count; i++)
		if (!i || one_in(6))
			domain.parameter |= 0x8000 >> i;
	domain.count = __builtin_popcount(domain.parameter);
	locate(&domain);
	for (unsigned int i = 0; i < 16; i++)
		if (domain.parameter & 0x8000 >> i)
			read_track(first + i, 0);
}

/* Any record may come first; both sides take record 1. Hercules does not wrap. */
static void any_order(void)
{
	struct domain domain = { READ_ANY, .place = any_record(1), .parameter = 0x0100 };
	struct place *place = &domain.place;

	domain.count = place->record;
	place->record = 1;
	if (length_of(place, false) && one_in(2)) {
		domain.operation = WRITE_ANY;
		domain.length = length_of(place, false);
		domain.count = equal_run(*place, false, domain.count);
	}
	locate(&domain);
	for (unsigned int i = 1; i <= domain.count; i++) {
		*place = (struct place){ place->track, (int)i, COUNT };
		if (domain.operation == WRITE_ANY)
			update_record(place, 0x85, false);
		else
			read_record(place, 0x86, IN_TRACK);
	}
}

static void orient(void)
{
	struct domain domain = { ORIENT, ONE_OF(0, TO_DATA), any_record(0) };

	locate(&domain);
	domain.place.area = domain.orientation ? DATA : COUNT;
	read_record(&domain.place, ONE_OF(0x06, 0x0e, 0x12, 0x1e), IN_CYLINDER);
}

/* A read may end the program early, which the model would miss. So the writes come first. */
void eckd_program(bool extended)
{
	static void (*const writes[])(void) = {
		format_write, format_write, write_track, write_data, write_data, write_data,
	};
	static void (*const reads[])(void) = {
		read_records, read_records, read_records, read_tracks, orient,
	};
	unsigned int write_count = ONE_OF(0, 0, 1, 2), read_count = between(!write_count, 2);
	bool any = extended && one_in(5);

	has_extended = extended;
	ccw(0x63, 0, 16);
	put(1, write_count || any ? 0xc0 : ONE_OF(0x00, 0x40, 0x80));
	put(1, 0xc0 | ONE_OF(0, 1, 2, 3) << 2);		/* with a cache hint */
	put(2, 0);
	put(4, 0);
	put_track(0);
	put_track(track_count - 1);
	for (unsigned int i = 0; i < write_count; i++)
		writes[below(sizeof(writes) / sizeof(*writes))]();
	/* After a write, Hercules loses its place in a trackset. */
	if (any)
		(!write_count && one_in(2) ? read_trackset : any_order)();
	while (read_count--)
		reads[below(sizeof(reads) / sizeof(*reads))]();
	end_program();
}
