/* SPDX-License-Identifier: MIT OR GPL-2.0-only */
/* A new volume, computed track by track: blank, labelled, with a VTOC, or formatted for Linux. */
#ifndef VTOC_FRESH_H
#define VTOC_FRESH_H

#include "label.h"

struct fresh_volume {
	struct ckd_image image;		/* set up by ckd_image_blank() */
	char volser[VOLSER_LENGTH + 1];
	enum ckd_layout layout;
	u32 block_size;
	u32 vtoc_tracks;
	unsigned int partition_count;
	struct extent partitions[LINUX_MAX_PARTITIONS];
};

#define FRESH_MAX_VTOC_TRACKS	1000	/* its format 4 counts the DSCBs in 16 bits */

/* All return 0, or a negative errno with a message in ckd_error(). */
int fresh_label(struct fresh_volume *volume, const char *volser);
int fresh_vtoc(struct fresh_volume *volume, const char *volser, u32 tracks);

/*
 * Without @volser it is LNX001. @partitions is for the compatible layout: NULL for
 * one, a number of equal ones, or sizes such as "100M,2G,rest".
 */
int fresh_linux(struct fresh_volume *volume, const char *volser, enum ckd_layout layout,
		u32 block_size, const char *partitions);

#endif
