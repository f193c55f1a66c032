/* SPDX-License-Identifier: MIT OR GPL-2.0-only */
/* The directory of a partitioned data set. Errors are as in image.h. */
#ifndef VTOC_PDS_H
#define VTOC_PDS_H

#include "vtoc.h"

#define MEMBER_NAME_LENGTH	8

struct member {
	char name[EBCDIC_TEXT_SIZE(MEMBER_NAME_LENGTH)];
	struct ttr start;
	bool alias;
};

static inline bool data_set_is_partitioned(const struct data_set *set)
{
	return strcmp(data_set_organization(set), "PO") == 0;
}

/* Visit each member, and stop with the first answer that is not 0. */
int pds_walk(struct ckd_image *image, const struct data_set *set,
	     int (*visit)(const struct member *member, void *context), void *context);

/* A name that differs only in letter case will do, unless there is an exact one. */
int pds_find(struct ckd_image *image, const struct data_set *set, const char *name,
	     struct member *member);

#endif
