/* SPDX-License-Identifier: MIT OR GPL-2.0-only */
/* What the readers of the formats share. */
#ifndef CKD_READER_H
#define CKD_READER_H

#include "base/error.h"
#include "image.h"
#include "slot.h"

/* Fields of the header that starts every Hercules image. */
enum {
	CKD_HEADER_MAGIC = 0,		/* "CKD_", a letter, and "370" or "064" */
	CKD_HEADER_LETTER = 4,		/* Plain, Compressed or Shadow */
	CKD_HEADER_HEADS = 8,
	CKD_HEADER_SLOT_SIZE = 12,
	CKD_HEADER_TYPE = 16,
	CKD_HEADER_PART = 17,
	CKD_HEADER_LAST_CYLINDER = 18,
	CKD_HEADER_SERIAL = 20,
};

static inline bool ckd_header_is(const u8 *header, u8 letter)
{
	return memcmp(header, "CKD_", 4) == 0 && header[CKD_HEADER_LETTER] == letter &&
	       (memcmp(header + 5, "370", 3) == 0 || memcmp(header + 5, "064", 3) == 0);
}

static inline bool ckd_header_wide(const u8 *header)
{
	return header[5] == '0';
}

static inline bool ckd_header_same_device(const u8 *header, const u8 *other)
{
	return memcmp(header + CKD_HEADER_HEADS, other + CKD_HEADER_HEADS,
		      CKD_HEADER_PART - CKD_HEADER_HEADS) == 0;
}

/* Open the next of the image's files, and read its header. */
int ckd_image_add_file(struct ckd_image *image, const char *name, u8 *header);

/* Set the geometry and the serial number from a Hercules header. */
int ckd_image_from_header(struct ckd_image *image, const u8 *header, u64 cylinders);

/* Set the geometry of a file without a header that holds @tracks. */
int ckd_image_from_tracks(struct ckd_image *image, const struct ckd_model *model, u64 tracks,
			  const struct ckd_image_options *options);

/* Zeroed memory for image->state, or NULL with the error set. */
void *ckd_image_state(struct ckd_image *image, size_t size);

/* The first warning stays. */
void ckd_image_warn(struct ckd_image *image, const char *format, ...)
	__attribute__((format(printf, 2, 3)));

#endif
