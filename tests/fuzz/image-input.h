/* SPDX-License-Identifier: MIT OR GPL-2.0-only */
/* The form of the image and VTOC fuzzers' inputs: pieces, with a mark between each two. */
#ifndef FUZZ_IMAGE_INPUT_H
#define FUZZ_IMAGE_INPUT_H

#include "engine/env.h"

#define PIECE_MARK		"<CUT>"
#define PIECE_MARK_SIZE		(sizeof(PIECE_MARK) - 1)

/* The VTOC fuzzer's pieces are the tracks of such a volume. */
#define VTOC_DEVICE		"3350"
#define VTOC_SLOT_SIZE		4096

/*
 * The image fuzzer's first byte. With a stride, the pieces lie 256 << stride bytes
 * apart in one sparse file. Without, each is a file: a part, or a shadow.
 */
#define MODE_STRIDE		0x0f
#define MODE_SHADOWS		0x10
#define MODE_TOLERANT		0x20
#define MODE_TYPE		0x40
#define MODE_BLOCK_SIZE		0x80

int LLVMFuzzerTestOneInput(const u8 *data, size_t size);

/* Take the next piece off the input, and return its length. */
static inline size_t take_piece(const u8 **data, size_t *size)
{
	const u8 *mark = memmem(*data, *size, PIECE_MARK, PIECE_MARK_SIZE);
	size_t length = mark ? mark - *data : *size;
	size_t taken = mark ? length + PIECE_MARK_SIZE : length;

	*data += taken;
	*size -= taken;
	return length;
}

#endif
