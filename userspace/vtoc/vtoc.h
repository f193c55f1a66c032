/* SPDX-License-Identifier: MIT OR GPL-2.0-only */
/* The volume table of contents, and the data sets in it. Errors are as in image.h. */
#ifndef VTOC_VTOC_H
#define VTOC_VTOC_H

#include "label.h"

#define DATA_SET_MAX_EXTENTS	255
#define DATA_SET_NAME_SIZE	EBCDIC_TEXT_SIZE(DSCB_KEY_LENGTH)

struct vtoc {
	struct ckd_image *image;
	struct label label;
	bool present;		/* a label may point at nothing */
	struct extent extent;
};

/**
 * struct data_set - what the VTOC says of one
 * @name: as ebcdic_exact_name() gives it
 * @dscb: its format 1 or 8
 * @fault: empty, or why @extents are not all that it has
 * @tracks: in @extents
 * @split_cylinders: an extent has only some heads of each cylinder
 * @extent_count: the track for user labels left out
 * @extents: in order
 */
struct data_set {
	char name[DATA_SET_NAME_SIZE];
	u8 dscb[DSCB_KEY_LENGTH + DSCB_DATA_LENGTH];
	char fault[80];
	u64 tracks;
	bool split_cylinders;
	unsigned int extent_count;
	struct extent extents[DATA_SET_MAX_EXTENTS];
};

/* A record within a data set. Tracks count from 0, through the extents. */
struct ttr {
	u32 track;
	u8 record;
};

static inline bool ttr_before(struct ttr a, struct ttr b)
{
	return a.track < b.track || (a.track == b.track && a.record < b.record);
}

/* Read the label and find the VTOC. It is no error if there is neither. */
int vtoc_open(struct vtoc *vtoc, struct ckd_image *image);

/*
 * Visit each data set, and stop with the first answer that is not 0. The walk
 * goes on after a damaged track, and then fails at the end.
 */
int vtoc_walk(const struct vtoc *vtoc, int (*visit)(const struct data_set *set, void *context),
	      void *context);

/* A name that differs only in letter case will do, unless there is an exact one. */
int vtoc_find(const struct vtoc *vtoc, const char *name, struct data_set *set);

/* "PS", "PO", "PO-E", "DA", "IS", "VS", "HFS" or "". */
const char *data_set_organization(const struct data_set *set);

/* Such as "FB" or "VBSA". */
void data_set_record_format(const struct data_set *set, char text[8]);

/* As 2024-02-29, or empty. */
void data_set_created(const struct data_set *set, char text[16]);

/* The last block that the VTOC knows of; all zeros if none. */
struct ttr data_set_last_block(const struct data_set *set);

#endif
