// SPDX-License-Identifier: MIT OR GPL-2.0-only
/* Read a volume's label. */
#include "label.h"

int label_read(struct ckd_image *image, struct label *label)
{
	static const char *const kinds[] = {
		[LABEL_VOL1] = CKD_LABEL_VOL1,
		[LABEL_LNX1] = CKD_LABEL_LNX1,
		[LABEL_CMS1] = CKD_LABEL_CMS1,
	};
	u8 slot[CKD_MAX_SLOT_SIZE];
	struct ckd_record record;
	int error;

	*label = (struct label){ };
	error = ebcdic_init() ?: ckd_image_read_track(image, 0, slot);
	if (error)
		return error;
	if (!ckd_slot_find(&image->geometry, slot, LABEL_RECORD, &record))
		return ckd_slot_length(&image->geometry, slot) ? 0 :
		       ckd_image_damaged(image, 0, "its records reach no end marker");

	memcpy(label->data, slot + ckd_data_offset(&record),
	       min_t(size_t, record.data_length, sizeof(label->data)));
	for (size_t kind = LABEL_VOL1; kind < ARRAY_SIZE(kinds); kind++)
		if (memcmp(label->data, kinds[kind], LABEL_VOLSER) == 0)
			label->kind = kind;
	if (label->kind)
		ebcdic_name(label->volser, label->data + LABEL_VOLSER, VOLSER_LENGTH);
	return 0;
}

int label_volser(struct ckd_image *image, char volser[LABEL_VOLSER_SIZE])
{
	struct label label;
	int error = label_read(image, &label);

	memcpy(volser, label.volser, sizeof(label.volser));
	return error;
}
