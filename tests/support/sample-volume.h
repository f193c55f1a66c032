/* SPDX-License-Identifier: MIT OR GPL-2.0-only */
/* Volumes in memory for the tests of the image tools: random ones, and ones with a VTOC. */
#ifndef TESTS_SAMPLE_VOLUME_H
#define TESTS_SAMPLE_VOLUME_H

#include "vtoc/vtoc.h"

#define SAMPLE_VTOC_TRACK	1

struct sample_volume {
	struct ckd_image image;
	struct ckd_slot *slots;
	u8 *bytes;
};

/* Blank. A @slot_size of 0 is the usual one. Ends the program if it cannot. */
struct sample_volume *sample_volume_new(const char *type, u32 cylinders, u32 slot_size);
void sample_volume_free(struct sample_volume *volume);

/* The next of a seeded series, below @limit. */
u32 sample_random(u64 *seed, u32 limit);

/* Tracks of every kind: empty, each null format, text, noise, keys, and full to the last byte. */
void sample_volume_scramble(struct sample_volume *volume, u64 seed);

/* Add a record. @bytes holds its key and data, or is NULL for zeros. Returns their place. */
u8 *sample_volume_add(struct sample_volume *volume, u32 track, u8 key_length, u16 data_length,
		      const void *bytes);

/* A label, and a VTOC on one track. */
void sample_volume_label(struct sample_volume *volume);

/* Add a DSCB of @format 1 or 8, and the format 9 and 3s that it needs. Returns the first. */
u8 *sample_volume_allocate(struct sample_volume *volume, const char *name, u8 format, u8 dsorg,
			   u8 recfm, u16 lrecl, const struct extent *extents, unsigned int count);

/* A label, and TEST.FB, TEST.VBS, TEST.OVERFLOW, TEST.PDS and TEST.WIDE on tracks 2 to 25. */
void sample_volume_furnish(struct sample_volume *volume);

#endif
