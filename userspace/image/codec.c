// SPDX-License-Identifier: MIT OR GPL-2.0-only
/* The ways in which a compressed image packs a track. */
#define ZLIB_CONST
#include <bzlib.h>
#include <libdeflate.h>
#include <zlib.h>

#include "codec.h"

#define DEFLATE_LEVEL		6
#define HURRIED_LEVEL		1
#define BZIP2_BLOCK_SIZE	1	/* times 100,000 bytes, which is more than a track */

u32 ckd_codec_pack(enum ckd_codec codec, struct ckd_deflater *deflater, const u8 *from, u32 size,
		   u8 *to)
{
	struct libdeflate_compressor **zlib = &deflater->compressors[deflater->hurried];
	int level = deflater->hurried ? HURRIED_LEVEL : DEFLATE_LEVEL;
	unsigned int room = size - 1;

	switch (codec) {
	case CKD_CODEC_ZLIB:
		*zlib = *zlib ?: libdeflate_alloc_compressor(level);
		return *zlib ? libdeflate_zlib_compress(*zlib, from, size, to, room) : 0;
	case CKD_CODEC_BZIP2:
		return BZ2_bzBuffToBuffCompress((char *)to, &room, (char *)from, size,
						BZIP2_BLOCK_SIZE, 0, 0) == BZ_OK ? room : 0;
	default:
		return 0;
	}
}

void ckd_codec_end(struct ckd_deflater *deflater)
{
	libdeflate_free_compressor(deflater->compressors[false]);
	libdeflate_free_compressor(deflater->compressors[true]);
}

/* Unlike libdeflate, zlib hands over what comes before the damage. */
static int inflate_damaged(const u8 *from, u32 size, u8 *to, u32 *room)
{
	z_stream stream = { .next_in = from, .avail_in = size, .next_out = to, .avail_out = *room };
	int result;

	memset(to, 0, *room);
	if (inflateInit(&stream) != Z_OK)
		return -ENOMEM;
	result = inflate(&stream, Z_FINISH);
	inflateEnd(&stream);
	*room = stream.total_out;
	if (result == Z_STREAM_END)
		return 0;
	return result == Z_MEM_ERROR ? -ENOMEM : stream.avail_out ? -EBADMSG : -EFBIG;
}

static int unpack_zlib(const u8 *from, u32 size, u8 *to, u32 *room)
{
	struct libdeflate_decompressor *inflater = libdeflate_alloc_decompressor();
	enum libdeflate_result result;
	size_t length;

	if (!inflater)
		return -ENOMEM;
	result = libdeflate_zlib_decompress(inflater, from, size, to, *room, &length);
	libdeflate_free_decompressor(inflater);
	if (result != LIBDEFLATE_SUCCESS)
		return inflate_damaged(from, size, to, room);
	*room = length;
	return 0;
}

static int unpack_bzip2(const u8 *from, u32 size, u8 *to, u32 *room)
{
	bz_stream stream = {
		.next_in = (char *)from,
		.avail_in = size,
		.next_out = (char *)to,
		.avail_out = *room,
	};
	int result;

	if (BZ2_bzDecompressInit(&stream, 0, 0) != BZ_OK)
		return -ENOMEM;
	result = BZ2_bzDecompress(&stream);
	BZ2_bzDecompressEnd(&stream);
	*room = stream.total_out_lo32;
	if (result == BZ_STREAM_END)
		return 0;
	return result == BZ_MEM_ERROR ? -ENOMEM : stream.avail_out ? -EBADMSG : -EFBIG;
}

int ckd_codec_unpack(enum ckd_codec codec, const u8 *from, u32 size, u8 *to, u32 *room)
{
	switch (codec) {
	case CKD_CODEC_NONE:
		*room = min(*room, size);
		memcpy(to, from, *room);
		return *room < size ? -EFBIG : 0;
	case CKD_CODEC_ZLIB:
		return unpack_zlib(from, size, to, room);
	case CKD_CODEC_BZIP2:
		return unpack_bzip2(from, size, to, room);
	default:
		*room = 0;
		return -EBADMSG;
	}
}
