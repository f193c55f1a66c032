/* SPDX-License-Identifier: MIT OR GPL-2.0-only */
/* How to open a store. */
#ifndef STORE_OPTIONS_H
#define STORE_OPTIONS_H

#include "image/image.h"

/**
 * struct ckd_store_options - how to open a store
 * @numbering: of a first shadow file
 * @read_only: change no file, and make none
 * @writes_base: with a pattern but no shadow file, write the base and make none
 * @force: write a base although shadow files lie near it
 * @alone: refuse a file that another process has open for writing
 * @or_read: where it cannot be written, open it for reading with a warning
 */
struct ckd_store_options {
	enum ckd_numbering numbering;
	bool read_only;
	bool writes_base;
	bool force;
	bool alone;
	bool or_read;
};

#endif
