/* SPDX-License-Identifier: MIT OR GPL-2.0-only */
/* The files of a CMS minidisk, in the 800-byte format or in EDF. Errors are as in image.h. */
#ifndef VTOC_CMS_H
#define VTOC_CMS_H

#include "minidisk.h"
#include "records.h"

#define CMS_NAME_LENGTH		8

/**
 * struct cms_file - what the directory says of one
 * @name: its name and its type, with a dot between them
 * @mode: its letter and its digit
 * @changed: as 2024-02-29, or empty
 * @fixed: all records have the length @lrecl
 * @lrecl: else that of the longest
 * @records: how many
 * @blocks: of data
 * @origin: the first chain link; in EDF, the top block of pointers or the only block
 * @levels: of pointers
 * @pointer_size: bytes of each
 */
struct cms_file {
	char name[2 * EBCDIC_TEXT_SIZE(CMS_NAME_LENGTH)];
	char mode[EBCDIC_TEXT_SIZE(2)];
	char changed[16];
	bool fixed;
	u32 lrecl;
	u32 records;
	u32 blocks;
	u32 origin;
	u8 levels;
	u8 pointer_size;
};

/* Visit each file, and stop with the first answer that is not 0. */
int cms_walk(const struct minidisk *disk, int (*visit)(const struct cms_file *file, void *context),
	     void *context);

int cms_read(const struct minidisk *disk, const struct cms_file *file, struct record_sink *sink);

#endif
