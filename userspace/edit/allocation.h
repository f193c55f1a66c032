/* SPDX-License-Identifier: MIT OR GPL-2.0-only */
/* A data set's DSCBs and extents, as they are to be. Errors are as in image.h. */
#ifndef EDIT_ALLOCATION_H
#define EDIT_ALLOCATION_H

#include "blocking.h"
#include "table.h"

/**
 * struct allocation - one data set; nothing is written before allocation_save()
 * @table: its VTOC
 * @set: its format 1, and its extents
 * @first: that DSCB's place
 * @third: that of its format 3, or NULL
 * @third_bytes: that DSCB
 * @grown: it has extents that it does not have on the volume
 */
struct allocation {
	struct table *table;
	struct data_set set;
	struct dscb *first;
	struct dscb *third;
	u8 third_bytes[DSCB_SIZE];
	bool grown;
};

/* Fails with ENOENT if there is none. */
int allocation_open(struct allocation *allocation, struct table *table, const char *name);

/* One without extents. */
int allocation_make(struct allocation *allocation, struct table *table, const char *name, u8 dsorg);

/* Give a new one its first @tracks, and the size of later extents. */
int allocation_start(struct allocation *allocation, u32 tracks, u32 secondary);

/* Take secondary extents until it has @tracks. */
int allocation_grow(struct allocation *allocation, u32 tracks);

/*
 * Make @copy the same data set on other tracks, for a while: free ones, or its
 * own from number @spare on. Neither is allocated to it.
 */
int allocation_borrow(const struct allocation *allocation, struct data_set *copy, u32 tracks,
		      u32 spare);

struct record_format allocation_format(const struct allocation *allocation);
void allocation_set_format(struct allocation *allocation, struct record_format format);
void allocation_set_end(struct allocation *allocation, struct ttr last, u16 balance);

int allocation_save(struct allocation *allocation);
int allocation_remove(struct allocation *allocation);

/* Whether @name is 1 to 8 capitals, digits and national characters, with no digit first. */
bool is_simple_name(const char *name, size_t length, bool hyphens);

#endif
