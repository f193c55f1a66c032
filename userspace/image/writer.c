// SPDX-License-Identifier: MIT OR GPL-2.0-only
/* What the writers of the formats share. */
#include "writer.h"

void ckd_writer_header(const struct ckd_writer *writer, const char *magic, u8 *header)
{
	const struct ckd_image *image = writer->image;

	memset(header, 0, CKD_HEADER_SIZE);
	memcpy(header, magic, CKD_HEADER_HEADS);
	put_unaligned_le32(image->geometry.heads, header + CKD_HEADER_HEADS);
	put_unaligned_le32(image->geometry.slot_size, header + CKD_HEADER_SLOT_SIZE);
	header[CKD_HEADER_TYPE] = image->geometry.model->type;
	memcpy(header + CKD_HEADER_SERIAL, image->serial, sizeof(image->serial));
}

int ckd_writer_check(const struct ckd_writer *writer, const struct ckd_piece *piece)
{
	const struct ckd_image *image = writer->image;

	if (!piece->length)
		return ckd_image_damaged(image, piece->track, "its records reach no end marker");
	if (piece->bytes[0] ||
	    get_unaligned_be32(piece->bytes + 1) != ckd_cchh(&image->geometry, piece->track))
		return ckd_image_damaged(image, piece->track,
					 "only a plain image can keep its odd home address");
	return 0;
}
