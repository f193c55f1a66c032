/* SPDX-License-Identifier: MIT OR GPL-2.0-only */
/* The ways in which a compressed image packs a track. */
#ifndef CKD_CODEC_H
#define CKD_CODEC_H

#include "engine/env.h"

/* The numbers are those in the file. */
enum ckd_codec {
	CKD_CODEC_NONE,
	CKD_CODEC_ZLIB,
	CKD_CODEC_BZIP2,
};

/**
 * struct ckd_deflater - one thread's state, which starts zeroed and ends by ckd_codec_end()
 * @hurried: the caller takes a larger result for four times the speed
 * @compressors: by @hurried
 */
struct ckd_deflater {
	bool hurried;
	struct libdeflate_compressor *compressors[2];
};

/* Returns the packed size, or 0 if that would not be below @size. */
u32 ckd_codec_pack(enum ckd_codec codec, struct ckd_deflater *deflater, const u8 *from, u32 size,
		   u8 *to);
void ckd_codec_end(struct ckd_deflater *deflater);

/*
 * Unpack no more than @room bytes, and set @room to the number that came out.
 * Returns 0, -ENOMEM, -EFBIG if there was more, or -EBADMSG.
 */
int ckd_codec_unpack(enum ckd_codec codec, const u8 *from, u32 size, u8 *to, u32 *room);

#endif
