/* SPDX-License-Identifier: MIT OR GPL-2.0-only */
/* Read a sequential data set or a member as logical records. Errors are as in image.h. */
#ifndef VTOC_RECORDS_H
#define VTOC_RECORDS_H

#include "vtoc.h"

#define DESCRIPTOR_SIZE		4

/* In a segment descriptor's third byte. */
#define SEGMENT_GOES_ON		0x01
#define SEGMENT_CONTINUES	0x02

/**
 * struct record_sink - where records go
 * @put: gets a record, without descriptor words, in one or more pieces; @last marks its end
 * @whole_blocks: take each block as it is for one record
 * @doubt: out: NULL, or words on why the data may be more or less than they should
 */
struct record_sink {
	int (*put)(struct record_sink *sink, const u8 *bytes, u32 length, bool last);
	bool whole_blocks;
	const char *doubt;
};

/* @member is NULL for a sequential data set. Succeeds only if @sink got all the data. */
int records_read(struct ckd_image *image, const struct data_set *set, const char *member,
		 struct record_sink *sink);
int records_read_member(struct ckd_image *image, const struct data_set *set, struct ttr start,
			struct record_sink *sink);

#endif
