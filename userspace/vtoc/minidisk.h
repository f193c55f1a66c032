/* SPDX-License-Identifier: MIT OR GPL-2.0-only */
/* A CMS minidisk: its label, and its blocks. Errors are as in image.h. */
#ifndef VTOC_MINIDISK_H
#define VTOC_MINIDISK_H

#include "label.h"

#define CMS_OLD_BLOCK		800
#define CMS_MAX_BLOCK		4096

/**
 * struct minidisk - one that has a label
 * @image: the volume
 * @cylinder: its first
 * @label: safe UTF-8
 * @extended: it is in EDF, and not in the 800-byte format of VM/370
 * @block_size: bytes of a block that count
 * @directory: in EDF, the directory's first block
 * @unit_tracks: after so many tracks the pattern of blocks repeats: 2 if one overflows, else 1
 * @unit_blocks: on those tracks
 */
struct minidisk {
	struct ckd_image *image;
	u32 cylinder;
	char label[LABEL_VOLSER_SIZE];
	bool extended;
	u32 block_size;
	u32 directory;
	u32 unit_tracks;
	u32 unit_blocks;
};

/* Fails with ENOENT if there is no CMS label on that cylinder. */
int minidisk_open(struct minidisk *disk, struct ckd_image *image, u32 cylinder);

/* Blocks count from 1. Number 0 stands for one that was never written, and gives zeros. */
int minidisk_read(const struct minidisk *disk, u32 block, u8 *bytes);

/* Fail with EBADMSG, naming the minidisk. */
int minidisk_damaged(const struct minidisk *disk, const char *name, const char *cause);

#endif
