/* SPDX-License-Identifier: MIT OR GPL-2.0-only */
/* Random valid channel programs. A model of the volume keeps each one valid after the last. */
#ifndef GENERATOR_H
#define GENERATOR_H

#include <linux/ckd.h>

#include "engine/volume/geometry.h"

#define CYLINDERS	3	/* the last is kept for overflow records */
#define MAX_HEADS	30
#define MAX_RECORDS	24	/* on a track, record zero included */
#define MULTITRACK	0x80

#define ONE_OF(...) ({					\
	const int choices[] = { __VA_ARGS__ };		\
	choices[below(sizeof(choices) / sizeof(int))];	\
})

/* A record's number is its place on the track. Each byte of its key is that number. */
struct record {
	unsigned int key_length;
	unsigned int data_length;
};

struct track {
	int last;
	struct record records[MAX_RECORDS];
};

enum area { COUNT, KEY, DATA };

/* The area just passed. Record -1 is the home address. */
struct place {
	unsigned int track;
	int record;
	enum area area;
	bool passed_index;	/* in this run of single-track Read Counts, or just before it */
};

/* What a multitrack command may do at the end of a track. */
enum reach { IN_CYLINDER, IN_EXTENT, IN_TRACK };

/* text.c: the program being written, a CCW at a time. Command chaining is implied. */
void ccw(u8 code, u8 flags, unsigned int count);
void put(unsigned int bytes, u32 value);
void put_key(int record, unsigned int length);
void put_noise(unsigned int bytes);
void repeat_until_found(void);
void end_program(void);

/* volume.c */
extern struct ckd_geometry geometry;
extern struct track tracks[CYLINDERS * MAX_HEADS];
extern unsigned int track_count;

unsigned int below(unsigned int limit);
unsigned int between(unsigned int least, unsigned int most);
bool one_in(unsigned int times);
struct record *record_at(const struct place *place);
struct place any_record(int first);
bool next_record(struct place *place, bool multitrack, enum reach reach);
int plan_records(unsigned int track, int after, int most);

/* transfer.c */
void put_track(unsigned int track);
void put_id(unsigned int track, int record);
void read_bytes(u8 code, unsigned int size, bool in_pieces);
bool read_record(struct place *place, u8 code, enum reach reach);
void update_record(struct place *place, u8 code, bool with_key);
void format_record(u8 code, unsigned int track, int record);

/* One or more whole programs each. */
void first_program(void);
void classic_program(void);
void eckd_program(bool extended);
void control_program(bool extended);

#endif
