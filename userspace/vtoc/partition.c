// SPDX-License-Identifier: MIT OR GPL-2.0-only
/* Find the blocks and the partitions that Linux on Z would find. */
#include "base/error.h"
#include "label.h"

struct scan {
	struct ckd_image *image;
	struct linux_layout *layout;
	void (*warn)(const char *format, ...) __attribute__((format(printf, 1, 2)));
	u64 track_size;		/* on the block device */
	u8 slot[CKD_MAX_SLOT_SIZE];
};

/* Whether the records of the track in the slot, up to number @last, are those of @layout. */
static bool has_shape(const struct scan *scan, u32 track, u32 last, enum ckd_layout layout,
		      u32 block_size)
{
	for (u32 number = 1; number <= last; number++) {
		struct ckd_lengths lengths = ckd_block_lengths(layout, block_size, track, number);
		struct ckd_record record;

		if (!ckd_slot_find(&scan->image->geometry, scan->slot, number, &record) ||
		    record.key_length != lengths.key || record.data_length != lengths.data)
			return false;
	}
	return true;
}

static int find_layout(struct scan *scan)
{
	struct linux_layout *layout = scan->layout;
	int error = ckd_image_read_track(scan->image, 0, scan->slot);
	struct ckd_record first_block;

	if (error ||
	    !ckd_slot_find(&scan->image->geometry, scan->slot, LABEL_RECORD + 1, &first_block) ||
	    !ckd_block_size_valid(first_block.data_length))
		return error;
	layout->block_size = first_block.data_length;
	if (has_shape(scan, 0, LABEL_RECORD + 1, CKD_LAYOUT_CDL, layout->block_size)) {
		layout->layout = CKD_LAYOUT_CDL;
	} else if (has_shape(scan, 0, LABEL_RECORD + 1, CKD_LAYOUT_LDL, layout->block_size)) {
		error = ckd_image_read_track(scan->image, 1, scan->slot);
		if (has_shape(scan, 1, 1, CKD_LAYOUT_LDL, layout->block_size))
			layout->layout = CKD_LAYOUT_LDL;
	}
	return error;
}

static void leave_out(const struct scan *scan, unsigned int number, const char *fault)
{
	scan->warn("%s: partition %u %s, and is left out", scan->image->name, number, fault);
}

/* From block @first up to block @end, in blocks of @size bytes. */
static void add(struct scan *scan, unsigned int number, u64 first, u64 end, u64 size)
{
	struct linux_layout *layout = scan->layout;
	const char *fault = NULL;

	if (!size || size % scan->layout->block_size)
		fault = "has a block size that is not the volume's";
	else if (end <= first)
		fault = "ends before it starts";
	else if (end > scan->track_size * scan->image->geometry.tracks / size)
		fault = "lies beyond the volume";
	for (unsigned int i = 0; !fault && i < layout->partition_count; i++) {
		const struct linux_partition *other = &layout->partitions[i];

		if (first * size < other->start + other->size && end * size > other->start)
			fault = "overlaps another";
	}
	if (fault)
		leave_out(scan, number, fault);
	else
		layout->partitions[layout->partition_count++] =
			(struct linux_partition){ number, first * size, (end - first) * size };
}

/* Each data set after the VTOC's first record is a partition, as far as its first extent goes. */
static int add_from_vtoc(struct scan *scan, const u8 *cchhr)
{
	const struct ckd_geometry *geometry = &scan->image->geometry;
	u32 track = ckd_track_at(geometry, cchhr);
	unsigned int number = 0;
	struct ckd_record record;
	bool no_geometry = false;
	int error;

	if (track == CKD_NO_TRACK) {
		scan->warn("%s: its VTOC lies beyond the volume, so it has no partitions",
			   scan->image->name);
		return 0;
	}
	error = ckd_image_read_track(scan->image, track, scan->slot);
	for (u32 r = cchhr[4]; !error && r <= UINT8_MAX && number < LINUX_MAX_PARTITIONS; r++) {
		const u8 *dscb = ckd_slot_find(geometry, scan->slot, r, &record) ?
				 dscb_of(scan->slot, &record) : NULL;
		int format = dscb ? dscb_format(dscb) : 0;
		struct extent extent;
		const char *fault;

		if (format == 4)
			no_geometry = !get_unaligned_be16(dscb + DS4DSCYL) ||
				      !get_unaligned_be16(dscb + DS4DSTRK);
		if (r == cchhr[4] || format == 4 || format == 5 || format == 7 || format == 9)
			continue;
		if (!dscb || !dscb_is_data_set(dscb))
			break;
		number++;
		fault = no_geometry ? "comes with a zero geometry" :
				      extent_parse(geometry, dscb + DSCB_EXTENTS, &extent);
		if (!fault && !extent.first)
			fault = "lies on the label";
		if (fault)
			leave_out(scan, number, fault);
		else
			add(scan, number, extent.first, extent.last + 1, scan->track_size);
	}
	return error;
}

/* A reserved file is all of the disk from its offset on, but for the last block. */
static void add_cms(struct scan *scan, const u8 *label)
{
	u32 blocks = get_unaligned_be32(label + CMS1_BLOCKS);
	u32 reserved = get_unaligned_be32(label + CMS1_RESERVED_FILE);

	add(scan, 1, reserved ?: LINUX_FIRST_BLOCK, blocks - (reserved && blocks),
	    get_unaligned_be32(label + CMS1_BLOCK_SIZE));
}

int linux_layout(struct ckd_image *image, struct linux_layout *layout,
		 void (*warn)(const char *format, ...))
{
	struct scan scan = { image, layout, warn };
	struct label label;
	u64 blocks;
	int error;

	*layout = (struct linux_layout){ };
	error = find_layout(&scan) ?: label_read(image, &label);
	if (error)
		return error;
	if (!layout->layout)
		return ckd_fail(EMEDIUMTYPE,
				"%s: it is not formatted for Linux; 'ckdctl format' does that and erases it, and --block raw shows any volume",
				image->name);

	blocks = ckd_blocks_per_track(&image->geometry, layout->block_size);
	scan.track_size = blocks * layout->block_size;
	blocks *= image->geometry.primary_cylinders * image->geometry.heads;
	if (label.kind == LABEL_VOL1)
		return add_from_vtoc(&scan, label.data + VOL1_VTOC);
	if (label.kind == LABEL_LNX1 && label.data[LNX1_VERSION] == LNX1_HAS_BLOCKS)
		blocks = get_unaligned_be64(label.data + LNX1_BLOCKS);
	if (label.kind == LABEL_CMS1)
		add_cms(&scan, label.data);
	else if (layout->layout == CKD_LAYOUT_LDL)
		add(&scan, 1, LINUX_FIRST_BLOCK, blocks, layout->block_size);
	return 0;
}
