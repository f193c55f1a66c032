/* SPDX-License-Identifier: MIT OR GPL-2.0-only */
/* The directory of a partitioned data set. Errors are as in image.h. */
#ifndef VTOC_PDS_H
#define VTOC_PDS_H

#include "data-set.h"

#define MEMBER_NAME_LENGTH	8

/* A block starts with the number of bytes used. An entry is a name, a TTR, flags and user data. */
#define DIRECTORY_BLOCK_SIZE	256
#define FIRST_ENTRY		2
#define ENTRY_TTR		8
#define ENTRY_FLAGS		11
#define ENTRY_SIZE		12
#define ENTRY_ALIAS		0x80
#define ENTRY_NOTES		0x60	/* TTRs in the user data */
#define ENTRY_HALFWORDS		0x1f

struct member {
	char name[EBCDIC_TEXT_SIZE(MEMBER_NAME_LENGTH)];
	struct ttr start;
	bool alias;
	const u8 *entry;	/* for the time of a visit */
};

static inline bool data_set_is_partitioned(const struct data_set *set)
{
	return strcmp(data_set_organization(set), "PO") == 0;
}

/* Visit each member, and stop with the first answer that is not 0. */
int pds_walk(struct ckd_image *image, const struct data_set *set,
	     int (*visit)(const struct member *member, void *context), void *context);

/* The same for the block last read. Sets *@last if the directory ends in it. */
int pds_walk_block(const struct block_reader *reader,
		   int (*visit)(const struct member *member, void *context), void *context,
		   bool *last);

/* A name that differs only in letter case will do, unless there is an exact one. */
int pds_find(struct ckd_image *image, const struct data_set *set, const char *name,
	     struct member *member);

#endif
