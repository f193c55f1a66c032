/* SPDX-License-Identifier: MIT OR GPL-2.0-only */
/* A VTOC in memory, and the changes to its own records. Errors are as in image.h. */
#ifndef EDIT_TABLE_H
#define EDIT_TABLE_H

#include "base/array.h"
#include "medium.h"
#include "vtoc/vtoc.h"

/* One record of the VTOC, as it is on the volume. */
struct dscb {
	u32 track;
	u32 offset;
	u8 cchhr[CKD_ID_SIZE];
	bool claimed;		/* it is unused, but will be used */
	u8 bytes[DSCB_SIZE];
};

/**
 * struct table - a VTOC
 * @medium: its volume
 * @vtoc: its place
 * @dscbs: all of its records, in order; the first is the format 4
 * @tracks: of the volume, that can be allocated
 * @taken: a byte for each of those
 * @flags: the format 4's, before any change
 * @marked: those on the volume ask the system to rebuild its free space
 */
struct table {
	struct medium *medium;
	struct vtoc vtoc;
	struct array dscbs;
	u32 tracks;
	u8 *taken;
	u8 flags;
	bool marked;
};

/* The caller owes a table_close() however this ends. */
int table_open(struct table *table, struct medium *medium);
void table_close(struct table *table);

/* NULL if there is none. */
struct dscb *table_find(const struct table *table, const u8 *bytes);
struct dscb *table_at(const struct table *table, const u8 *cchhr);

/* Fail, saying that @deed is not done here, if an index has the free space. */
int table_check_unindexed(const struct table *table, const char *deed);
int table_claim(struct table *table, struct dscb **dscb);

/* It is stable afterwards. */
int table_put(struct table *table, struct dscb *dscb, const u8 *bytes);

/* Call the first before a change to the names or the extents, and the second after the last. */
int table_mark(struct table *table, const struct dscb *newest);
int table_settle(struct table *table);

#endif
