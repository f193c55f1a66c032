/* SPDX-License-Identifier: MIT OR GPL-2.0-only */
/* More of libckd, for the project's own programs. It is not in the shared library. */
#ifndef CKD_OPEN_H
#define CKD_OPEN_H

#include "image/image.h"
#include "libckd.h"

/**
 * struct ckd_opening - how to open a volume
 * @flags: as for ckd_open()
 * @control_unit: likewise
 * @numbering: of a first shadow file
 * @alone: refuse to write an image that another process has open for writing
 * @force: write a base although shadow files lie near it
 * @writes_base: of a volume whose shadow files do not exist yet, write the base
 * @fake_writes: on a plain image that is read-only, writes end well and do nothing
 * @as_hercules: @control_unit has Hercules' names and default. -ENOTSUP if it is missing here.
 */
struct ckd_opening {
	unsigned int flags;
	const char *control_unit;
	enum ckd_numbering numbering;
	bool alone;
	bool force;
	bool writes_base;
	bool fake_writes;
	bool as_hercules;
};

int ckd_open_as(struct ckd **ckd, const char *target, const struct ckd_opening *how);

/* One line that the user should see about an image that has been opened, or NULL. */
const char *ckd_open_warning(const struct ckd *ckd);

/* As ckd_flush(), if writes are waiting in this process. ckd_close() could report no failure. */
int ckd_flush_store(struct ckd *ckd);

/* The cause of a &ckd_ending.error, and the way out if there is one. */
const char *ckd_backing_error(const struct ckd *ckd, int error);

#endif
