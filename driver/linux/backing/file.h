/* SPDX-License-Identifier: MIT OR GPL-2.0-only */
/* The backing file, as all paths to a volume share it. */
#ifndef CKD_FILE_H
#define CKD_FILE_H

#include <linux/uio.h>
#include <linux/workqueue.h>

#include "engine/env.h"

/**
 * struct ckd_seal - see seal.c
 * @wanted: the file is a server's; fixed
 * @lock: held across each write and each seal, and guards the rest
 * @timer: seals what has been written
 * @credit: tracks that may still change
 * @slot_end: names the track that was counted last, or is 0
 * @unflushed: something has been written since the last flush that succeeded
 */
struct ckd_seal {
	bool wanted;
	struct mutex lock;
	struct delayed_work timer;
	u32 credit;
	u64 slot_end;
	bool unflushed;
};

/**
 * struct ckd_file - the backing file
 * @file: the module's own open of it, whose flags no caller can change
 * @mapping: where its pages and its write-back errors are, which an overlay keeps below
 * @seal: for a file that is a server's
 * @in_writeback: a block device may write through it to free memory
 * @writers: writes of ours that are under way
 * @changed_at: its change time after the last of them
 */
struct ckd_file {
	struct file *file;
	struct address_space *mapping;
	struct ckd_seal seal;
	bool in_writeback;
	atomic_t writers;
	s64 changed_at;
};

int ckd_file_init(void);
void ckd_file_exit(void);

int ckd_file_open(struct ckd_file *backing, struct file *given, u32 volume_flags);
void ckd_file_close(struct ckd_file *backing);
bool ckd_file_changed_outside(struct ckd_file *backing);

/* -ENODATA if the file ends before the range does. */
int ckd_file_read(struct ckd_file *backing, u64 position, u8 *bytes, u32 length);
int ckd_file_write(struct ckd_file *backing, u64 position, struct iov_iter *bytes);
int ckd_file_flush(struct ckd_file *backing, u64 first, u64 last, bool only_data);
void ckd_file_prefetch(struct ckd_file *backing, u64 position, u32 length);

static inline u64 ckd_file_size(const struct ckd_file *backing)
{
	return i_size_read(backing->file->f_mapping->host);
}

static inline bool ckd_file_can_share_blocks(const struct ckd_file *backing)
{
	const struct inode *inode = backing->mapping->host;

	return S_ISREG(inode->i_mode) && inode->i_fop->remap_file_range;
}

static inline bool ckd_file_is_device(const struct ckd_file *backing)
{
	return S_ISBLK(file_inode(backing->file)->i_mode);
}

#endif
