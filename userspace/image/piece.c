// SPDX-License-Identifier: MIT OR GPL-2.0-only
/* One track on its way into a file. */
#include "piece.h"

#define LEAST_PACKED_SIZE	512	/* Hercules stores shorter tracks as they are */

void ckd_piece_measure(const struct ckd_image *image, struct ckd_piece *piece, u32 track)
{
	piece->track = track;
	piece->length = ckd_slot_length(&image->geometry, piece->bytes);
	/* Hercules does not know a marker that a power cut left half written. */
	if (piece->length)
		memset(piece->bytes + piece->length - CKD_MARKER_SIZE, 0xff, CKD_MARKER_SIZE);
}

int ckd_check_packable(const struct ckd_image *image, u32 track, const u8 *slot)
{
	if (!ckd_slot_length(&image->geometry, slot))
		return ckd_image_damaged(image, track, "its records reach no end marker");
	if (slot[0] || get_unaligned_be32(slot + 1) != ckd_cchh(&image->geometry, track))
		return ckd_image_damaged(image, track,
					 "only a plain image can keep its odd home address");
	return 0;
}

static bool find_null_format(const struct ckd_geometry *geometry, struct ckd_piece *piece,
			     u32 nulls, u8 *scratch)
{
	u32 length = piece->length;

	/* Make only the one candidate, and that only for a track that ends as it would. */
	piece->null_format = length == CKD_EMPTY_TRACK_SIZE ? CCKD_NULL_EMPTY :
			     length < LEAST_PACKED_SIZE ? CCKD_NULL_END_OF_FILE : CCKD_NULL_LINUX;
	if (!(nulls & BIT(piece->null_format)) ||
	    (piece->null_format == CCKD_NULL_LINUX &&
	     (geometry->model->type != 0x3390 || piece->bytes[length - CKD_MARKER_SIZE - 1])))
		return false;
	return ckd_cckd_null_track(geometry, piece->track, scratch, piece->null_format) == length &&
	       memcmp(scratch, piece->bytes, length) == 0;
}

/* Hercules checks a track that it unpacks: it must have one record 0, of the standard lengths. */
static bool may_be_packed(const struct ckd_geometry *geometry, const struct ckd_piece *piece)
{
	struct ckd_record record;

	if (piece->length < LEAST_PACKED_SIZE ||
	    get_unaligned_be32(piece->bytes + CKD_HOME_ADDRESS_SIZE + 4) != CKD_R0_DATA_SIZE)
		return false;
	for (u32 offset = CKD_R1_OFFSET;
	     ckd_slot_record(geometry, piece->bytes, offset, &record) == CKD_FOUND_RECORD;
	     offset = ckd_end_offset(&record))
		if (!record.count[4])
			return false;
	return true;
}

int ckd_piece_pack(const struct ckd_image *image, struct ckd_piece *piece,
		   struct ckd_packer *packer, enum ckd_codec codec, u32 nulls)
{
	u8 *records = piece->bytes + CKD_HOME_ADDRESS_SIZE;
	u32 size = 0;

	piece->stored = 0;
	if (find_null_format(&image->geometry, piece, nulls, packer->scratch))
		return 0;
	if (may_be_packed(&image->geometry, piece))
		size = ckd_codec_pack(codec, &packer->deflater, records,
				      piece->length - CKD_HOME_ADDRESS_SIZE, packer->scratch);
	piece->stored = size ? CKD_HOME_ADDRESS_SIZE + size : piece->length;
	piece->bytes[0] = size ? codec : CKD_CODEC_NONE;
	memcpy(records, packer->scratch, size);
	if (piece->stored > UINT16_MAX)
		return ckd_fail(EFBIG,
				"%s: track %u is too long for a compressed image; use --format plain",
				image->name, piece->track);
	return 0;
}
