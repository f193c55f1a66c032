// SPDX-License-Identifier: MIT OR GPL-2.0-only
/* What the writers of the formats share. */
#include "writer.h"

void ckd_image_header(const struct ckd_image *image, const char *magic, u8 *header)
{
	memset(header, 0, CKD_HEADER_SIZE);
	memcpy(header, magic, CKD_HEADER_HEADS);
	put_unaligned_le32(image->geometry.heads, header + CKD_HEADER_HEADS);
	put_unaligned_le32(image->geometry.slot_size, header + CKD_HEADER_SLOT_SIZE);
	header[CKD_HEADER_TYPE] = image->geometry.model->type;
	memcpy(header + CKD_HEADER_SERIAL, image->serial, sizeof(image->serial));
}
