/* SPDX-License-Identifier: MIT OR GPL-2.0-only */
/*
 * Volumes in every file format, seen as a row of track slots.
 *
 * Functions that return int give a negative errno and set ckd_error(). The
 * errno is EBADMSG if, and only if, the volume itself is damaged.
 */
#ifndef CKD_IMAGE_H
#define CKD_IMAGE_H

#include "engine/volume/geometry.h"
#include "io.h"

#define CKD_IMAGE_MAX_FILES	27	/* parts of a split volume; shadows are fewer */
#define CKD_IMAGE_SERIAL_SIZE	12

enum ckd_image_type {
	CKD_IMAGE_PLAIN,
	CKD_IMAGE_CCKD,
	CKD_IMAGE_CCKD64,
	CKD_IMAGE_RAW,
	CKD_IMAGE_BLOCKS,	/* the Linux block view; read only */
};

/* Which dot of a shadow file's name its number stands before. */
enum ckd_numbering {
	CKD_NUMBER_EITHER,
	CKD_NUMBER_FIRST,	/* Hercules 3.13 */
	CKD_NUMBER_LAST,	/* Hyperion */
};

/**
 * struct ckd_image_options - what a file cannot say about itself; zero if not known
 * @shadow: Hercules' pattern for the names of the shadow files
 * @numbering: of the first shadow file, if there is none yet
 * @may_be_new: that there is none needs no warning
 * @model: device type of raw tracks or a block image
 * @cylinders: size of those; the file is made up to it with empty tracks
 * @block_size: the file is a block image, even if it has no label
 * @tolerant: open a truncated image; its lost tracks are then damaged ones
 */
struct ckd_image_options {
	const char *shadow;
	enum ckd_numbering numbering;
	bool may_be_new;
	const struct ckd_model *model;
	u32 cylinders;
	u32 block_size;
	bool tolerant;
};

/**
 * struct ckd_image - an open volume, which many threads may read at once
 * @geometry: its shape
 * @name: for messages
 * @type: its format
 * @serial: the device's serial number, or zeros
 * @files: the parts in order, or the base and then its shadows
 * @file_count: how many of those; 0 for a volume that is computed
 * @format: see ckd_image_format()
 * @warning: see ckd_image_warning()
 * @read_track: the format's reader
 * @state: the reader's own, freed with the image
 */
struct ckd_image {
	struct ckd_geometry geometry;
	const char *name;
	enum ckd_image_type type;
	u8 serial[CKD_IMAGE_SERIAL_SIZE];
	struct ckd_image_file files[CKD_IMAGE_MAX_FILES];
	unsigned int file_count;
	const char *format;
	char warning[1024];
	int (*read_track)(struct ckd_image *image, u32 track, u8 *slot);
	void *state;
};

/*
 * @name is a file, a device, "-" for standard input, or "BASE,sf=PATTERN" for a
 * compressed base with its shadow files. @options may be NULL.
 */
int ckd_image_open(struct ckd_image **image, const char *name,
		   const struct ckd_image_options *options);
void ckd_image_close(struct ckd_image *image);

/*
 * Fill geometry.slot_size bytes, which need not parse. After EBADMSG, @slot
 * holds as much of the track as could be had, and then zeros.
 */
int ckd_image_read_track(struct ckd_image *image, u32 track, u8 *slot);

/* Lock a plain volume and open it for writing in place. Then write whole slots, and flush. */
int ckd_image_edit(struct ckd_image *image);
int ckd_image_write_track(struct ckd_image *image, u32 track, const u8 *slot);
int ckd_image_write_part(struct ckd_image *image, u32 track, u32 offset, const u8 *bytes,
			 u32 length);
int ckd_image_flush(struct ckd_image *image);

/* Whether @name leads to one of the files that @image has open. */
bool ckd_image_has_file(const struct ckd_image *image, const char *name);

/* "plain", "split", "compressed", "compressed 64-bit", "raw" or "Linux block". */
const char *ckd_image_format(const struct ckd_image *image);

/* One line that the user should see, such as that it was not closed cleanly, or NULL. */
const char *ckd_image_warning(const struct ckd_image *image);

/* Fail with EBADMSG and "NAME: track T (cylinder C, head H): " before the cause. */
int ckd_image_damaged(const struct ckd_image *image, u32 track, const char *format, ...)
	__attribute__((format(printf, 3, 4)));

/* The descriptor of a nameless, sparse, plain copy in $TMPDIR or /var/tmp. */
int ckd_image_expand(struct ckd_image *image);

/* A new blank plain image. With @cylinders 0, it has the model's primary cylinders. */
int ckd_image_create(const char *name, const struct ckd_model *model, u32 cylinders);

/* Set up a blank volume that has no file and needs no close. Its read_track may be replaced. */
int ckd_image_blank(struct ckd_image *image, const char *name, const struct ckd_model *model,
		    u32 cylinders);

/* Set the geometry of a volume that has no header. */
int ckd_image_from_model(struct ckd_image *image, const struct ckd_model *model, u64 cylinders);

/* The model that "3390-3" names, in any letter case; for a bare type, its first. Or NULL. */
const struct ckd_model *ckd_image_model(const char *name);

#endif
