/* SPDX-License-Identifier: MIT OR GPL-2.0-only */
/* Whole reads and writes, holes, locks and temporary files. Errors are as in image.h. */
#ifndef CKD_IO_H
#define CKD_IO_H

#include <sys/types.h>

#include "platform.h"

struct ckd_image_file {
	char *name;
	int fd;
	u64 size;
	mode_t mode;
};

/* Open for reading. A pipe is first copied to a temporary file, so that it can seek. */
int ckd_io_open(struct ckd_image_file *file, const char *name);
void ckd_io_close(struct ckd_image_file *file);

/* Returns how many bytes there were, and fills the rest with zeros. */
int ckd_io_read(const struct ckd_image_file *file, void *bytes, u32 size, u64 position);

/* For @position: where the descriptor stands, as on a pipe. */
#define CKD_IO_NEXT	(~0ULL)

int ckd_io_write(const struct ckd_image_file *file, const void *bytes, size_t size, u64 position);

/* The same over a hole, which stays one wherever a page gets only zeros. */
int ckd_io_fill(const struct ckd_image_file *file, const void *bytes, size_t size, u64 position);

/* An empty file without a name in $TMPDIR, or else in /var/tmp. */
int ckd_io_temporary(struct ckd_image_file *file);

/* Keep attachers and other writers out until the file is closed, or fail if one is there. */
int ckd_io_lock(int fd, const char *name);

/* Whether @name leads to this file now. */
bool ckd_io_is(const struct ckd_image_file *file, const char *name);

/* Keep only writers out. */
int ckd_io_share(const struct ckd_image_file *file);

/* Take the size anew, once writers are locked out; fail if the name has gone to another file. */
int ckd_io_refresh(struct ckd_image_file *file);

/* Lock it, and refresh it. */
int ckd_io_take(struct ckd_image_file *file);

/* Open the same file again, for writing too, and take it. */
int ckd_io_edit(struct ckd_image_file *file);

/* Undo that, as far as can be, and share it. */
void ckd_io_retire(struct ckd_image_file *file);

#endif
