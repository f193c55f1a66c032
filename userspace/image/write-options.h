/* SPDX-License-Identifier: MIT OR GPL-2.0-only */
/* How to write a volume out. */
#ifndef CKD_WRITE_OPTIONS_H
#define CKD_WRITE_OPTIONS_H

#include "codec.h"
#include "image.h"

/**
 * struct ckd_write_options - how to write
 * @type: any but CKD_IMAGE_BLOCKS
 * @codec: for the compressed types
 * @force: replace a file, or overwrite a device
 * @in_order: read the tracks in order, on the caller's thread
 * @progress: called with rising @done, never by two threads at once; may be NULL
 * @damaged: out: tracks that do not parse, which a plain image takes as they are
 */
struct ckd_write_options {
	enum ckd_image_type type;
	enum ckd_codec codec;
	bool force;
	bool in_order;
	void (*progress)(u32 done, u32 total);
	u32 damaged;
};

#endif
