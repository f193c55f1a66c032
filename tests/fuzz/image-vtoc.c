// SPDX-License-Identifier: MIT OR GPL-2.0-only
/* Fuzz the readers of labels, VTOCs, partitions, directories and records. */
#include <stdio.h>

#include "image-input.h"
#include "vtoc/pds.h"
#include "vtoc/records.h"

#define MAX_TRACKS	30
#define MAX_READS	40	/* a directory may name one long member many times */

static struct {
	const u8 *bytes;
	size_t length;
} tracks[MAX_TRACKS];

static struct ckd_image volume;
static unsigned int reads;

static void warning(const char *format, ...)
{
}

static void require(bool holds, const char *what)
{
	if (holds)
		return;
	fprintf(stderr, "%s\n", what);
	abort();
}

static void require_safe(const char *text)
{
	for (const u8 *c = (const u8 *)text; *c; c++)
		require(*c >= ' ' && *c != 0x7f && (*c != 0xc2 || c[1] >= 0xa0),
			"a control character");
}

static int read_piece(struct ckd_image *image, u32 track, u8 *slot)
{
	memset(slot, 0, VTOC_SLOT_SIZE);
	if (!tracks[track].length)
		return ckd_image_damaged(image, track, "unreadable");
	memcpy(slot, tracks[track].bytes, min(tracks[track].length, VTOC_SLOT_SIZE));
	return 0;
}

static int put(struct record_sink *sink, const u8 *bytes, u32 length, bool last)
{
	static u8 copy[UINT16_MAX];

	memcpy(copy, bytes, length);
	return 0;
}

static int visit_member(const struct member *member, void *set)
{
	struct record_sink sink = { put };

	require_safe(member->name);
	records_read(&volume, set, member->name, &sink);
	return ++reads > MAX_READS;
}

static int visit_set(const struct data_set *set, void *context)
{
	struct record_sink sink = { put };
	char text[16];

	require_safe(set->name);
	for (unsigned int i = 0; i < set->extent_count; i++)
		require(set->extents[i].first <= set->extents[i].last &&
			set->extents[i].last < MAX_TRACKS, "an extent outside the volume");
	data_set_record_format(set, text);
	data_set_created(set, text);
	records_read(&volume, set, NULL, &sink);
	pds_walk(&volume, set, visit_member, (void *)set);
	return ++reads > MAX_READS;
}

static void try_partitions(void)
{
	struct linux_layout layout;
	u64 size;

	if (linux_layout(&volume, &layout, warning))
		return;
	size = (u64)MAX_TRACKS * ckd_blocks_per_track(&volume.geometry, layout.block_size) *
	       layout.block_size;
	for (unsigned int i = 0; i < layout.partition_count; i++) {
		const struct linux_partition *partition = &layout.partitions[i];

		require(partition->size && partition->start < size &&
				partition->size <= size - partition->start,
			"a partition outside the volume");
	}
}

int LLVMFuzzerTestOneInput(const u8 *data, size_t size)
{
	struct data_set set;
	struct vtoc vtoc;

	ckd_image_blank(&volume, "fuzz", ckd_image_model(VTOC_DEVICE), 1);
	volume.geometry.slot_size = VTOC_SLOT_SIZE;
	volume.read_track = read_piece;
	for (int track = 0; track < MAX_TRACKS; track++) {
		tracks[track].bytes = data;
		tracks[track].length = take_piece(&data, &size);
	}
	reads = 0;
	try_partitions();
	if (!vtoc_open(&vtoc, &volume)) {
		require_safe(vtoc.label.volser);
		vtoc_walk(&vtoc, visit_set, NULL);
		vtoc_find(&vtoc, "test.pds", &set);
	}
	return 0;
}
