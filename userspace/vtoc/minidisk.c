// SPDX-License-Identifier: MIT OR GPL-2.0-only
/* A CMS minidisk: its label, and its blocks. */
#include "base/error.h"
#include "minidisk.h"

#define OLD_LABEL		"\xc3\xd4\xe2\x7e"	/* CMS= */
#define CMS1_DIRECTORY		16

int minidisk_damaged(const struct minidisk *disk, const char *name, const char *cause)
{
	return ckd_fail(EBADMSG,
			"%s: minidisk at cylinder %u: %s: %s; 'ckdctl dump' shows the tracks",
			disk->image->name, disk->cylinder, name, cause);
}

/* On a 2314 the eighth block starts on an even track and ends on the next, which has seven more. */
static void count_blocks(struct minidisk *disk, const u8 *slot)
{
	struct ckd_record record;
	bool overflows = false;

	for (u32 offset = CKD_HOME_ADDRESS_SIZE;
	     ckd_slot_record(&disk->image->geometry, slot, offset, &record) == CKD_FOUND_RECORD;
	     offset = ckd_end_offset(&record)) {
		disk->unit_blocks += !ckd_is_record_zero(&record);
		overflows = record.overflow;
	}
	disk->unit_tracks = 1 + overflows;
	if (overflows)
		disk->unit_blocks = 2 * disk->unit_blocks - 1;
}

int minidisk_open(struct minidisk *disk, struct ckd_image *image, u32 cylinder)
{
	const struct ckd_geometry *geometry = &image->geometry;
	u8 slot[CKD_MAX_SLOT_SIZE];
	struct ckd_record record;
	const u8 *label = NULL;
	int error;

	*disk = (struct minidisk){ image, cylinder, .block_size = CMS_OLD_BLOCK };
	if (cylinder >= geometry->cylinders)
		return ckd_fail(ERANGE, "%s: there is no cylinder %u; the last is %u", image->name,
				cylinder, geometry->cylinders - 1);
	error = ebcdic_init() ?: ckd_image_read_track(image, cylinder * geometry->heads, slot);
	if (error)
		return error;
	if (ckd_slot_find(geometry, slot, LABEL_RECORD, &record) && record.data_length >= VOL1_SIZE)
		label = slot + ckd_data_offset(&record);
	disk->extended = label && memcmp(label, CKD_LABEL_CMS1, LABEL_VOLSER) == 0;
	if (disk->extended) {
		disk->block_size = get_unaligned_be32(label + CMS1_BLOCK_SIZE);
		disk->directory = get_unaligned_be32(label + CMS1_DIRECTORY);
	}
	if (disk->extended ? !ckd_block_size_valid(disk->block_size) :
			     !label || memcmp(label, OLD_LABEL, LABEL_VOLSER) != 0)
		return ckd_fail(ENOENT,
				"%s: no CMS minidisk starts at cylinder %u; 'ckdctl ls' shows them",
				image->name, cylinder);
	ebcdic_exact_name(disk->label, label + LABEL_VOLSER, VOLSER_LENGTH, "(");
	count_blocks(disk, slot);
	return 0;
}

/* The blocks of CP-67's CMS have 829 bytes, of which the same 800 count. */
int minidisk_read(const struct minidisk *disk, u32 block, u8 *bytes)
{
	const struct ckd_geometry *geometry = &disk->image->geometry;
	u64 track = (u64)disk->cylinder * geometry->heads +
		    (u64)((block - 1) / disk->unit_blocks) * disk->unit_tracks;
	u32 number = (block - 1) % disk->unit_blocks + 1, length = 0;
	u8 slot[CKD_MAX_SLOT_SIZE];

	memset(bytes, 0, disk->block_size);
	if (!block)
		return 0;
	for (u32 left = disk->unit_tracks; left && length < disk->block_size; left--, track++) {
		int error = track < geometry->tracks ?
				    ckd_image_read_track(disk->image, track, slot) :
				    minidisk_damaged(disk, "a block", "it lies beyond the volume");
		struct ckd_record record;
		u32 part;

		if (error)
			return error;
		if (!ckd_slot_find(geometry, slot, number, &record))
			continue;
		part = min_t(u32, record.data_length, disk->block_size - length);
		memcpy(bytes + length, slot + ckd_data_offset(&record), part);
		length += part;
	}
	return length == disk->block_size ?
		       0 :
		       minidisk_damaged(disk, "a block", "its record is missing");
}
