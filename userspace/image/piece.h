/* SPDX-License-Identifier: MIT OR GPL-2.0-only */
/* One track on its way into a file. Errors are as in image.h. */
#ifndef CKD_PIECE_H
#define CKD_PIECE_H

#include "cckd.h"
#include "codec.h"

/**
 * struct ckd_piece - one track on its way out
 * @track: its number
 * @length: through its end marker, or 0 if it does not parse
 * @stored: bytes at @bytes that go into a compressed file; 0 for a null track
 * @null_format: of a null track
 * @bytes: its slot, with room for a raw track after the home address
 */
struct ckd_piece {
	u32 track;
	u32 length;
	u32 stored;
	u8 null_format;
	u8 bytes[CKD_HOME_ADDRESS_SIZE + CKD_RAW_TRACK_SIZE];
};

/* What one thread needs to pack tracks. */
struct ckd_packer {
	struct ckd_deflater deflater;
	u8 scratch[CKD_MAX_SLOT_SIZE];
};

/* @piece has the bytes of @track. */
void ckd_piece_measure(const struct ckd_image *image, struct ckd_piece *piece, u32 track);

/* Refuse a track of which a format without home addresses or spare room would lose a part. */
int ckd_check_packable(const struct ckd_image *image, u32 track, const u8 *slot);

/*
 * Give it the form that it has in a compressed file. @nulls has a bit for each
 * null format to use.
 */
int ckd_piece_pack(const struct ckd_image *image, struct ckd_piece *piece,
		   struct ckd_packer *packer, enum ckd_codec codec, u32 nulls);

#endif
