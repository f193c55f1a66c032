/* SPDX-License-Identifier: MIT OR GPL-2.0-only */
/* A volume's label, and the blocks and partitions that Linux on Z would find. */
#ifndef VTOC_LABEL_H
#define VTOC_LABEL_H

#include "dscb.h"
#include "ebcdic/ebcdic.h"
#include "image/image.h"

#define LABEL_VOLSER_SIZE	EBCDIC_TEXT_SIZE(VOLSER_LENGTH)
#define LINUX_MAX_PARTITIONS	3
#define LINUX_FIRST_BLOCK	3	/* after the label, where there is no VTOC */

enum label_kind {
	LABEL_NONE,
	LABEL_VOL1,
	LABEL_LNX1,
	LABEL_CMS1,
};

struct label {
	enum label_kind kind;
	char volser[LABEL_VOLSER_SIZE];
	u8 data[LNX1_SIZE];
};

/* On /dev/ckdbN, in bytes. A bad extent leaves a gap in the numbers, which start at 1. */
struct linux_partition {
	unsigned int number;
	u64 start;
	u64 size;
};

struct linux_layout {
	enum ckd_layout layout;
	u32 block_size;
	unsigned int partition_count;
	struct linux_partition partitions[LINUX_MAX_PARTITIONS];
};

/* All these return 0, or a negative errno with a message in ckd_error(). */
int label_read(struct ckd_image *image, struct label *label);

/* Safe UTF-8, and empty if there is no label. */
int label_volser(struct ckd_image *image, char volser[LABEL_VOLSER_SIZE]);

/* Calls @warn for each bad extent. Fails with EMEDIUMTYPE if it is not formatted for Linux. */
int linux_layout(struct ckd_image *image, struct linux_layout *layout,
		 void (*warn)(const char *format, ...));

#endif
