/* SPDX-License-Identifier: MIT OR GPL-2.0-only */
/* What the writers of the formats share. */
#ifndef CKD_WRITER_H
#define CKD_WRITER_H

#include "output.h"
#include "piece.h"
#include "write-options.h"

/**
 * struct ckd_writer - one volume being written
 * @image: the source
 * @output: the destination
 * @options: the caller's
 * @format: that of @options
 * @size: of the file: set by start, or grown by put
 * @table: the L2 table of the current 256 tracks
 * @table_position: its place in the file, or 0 while its tracks are all empty
 */
struct ckd_writer {
	struct ckd_image *image;
	struct ckd_output *output;
	struct ckd_write_options *options;
	const struct ckd_write_format *format;
	u64 size;
	u8 table[CCKD_L2_ENTRIES * 2 * CCKD_MAX_WIDTH];
	u64 table_position;
};

/**
 * struct ckd_write_format - the steps of writing one format
 * @start: before the first track
 * @prepare: for each track, on any thread, in any order
 * @put: for each track, in order, one at a time
 * @finish: after the last; may be NULL
 * @fixed_places: in a file, @put too may run on any thread, in any order
 */
struct ckd_write_format {
	int (*start)(struct ckd_writer *writer);
	int (*prepare)(const struct ckd_writer *writer, struct ckd_packer *packer,
		       struct ckd_piece *piece);
	int (*put)(struct ckd_writer *writer, const struct ckd_piece *piece);
	int (*finish)(struct ckd_writer *writer);
	bool fixed_places;
};

extern const struct ckd_write_format ckd_write_plain, ckd_write_raw, ckd_write_cckd;

/* The first CKD_HEADER_SIZE bytes of a Hercules image. */
void ckd_image_header(const struct ckd_image *image, const char *magic, u8 *header);

#endif
