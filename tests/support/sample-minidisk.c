// SPDX-License-Identifier: MIT OR GPL-2.0-only
/*
 * CMS minidisks in a sample volume. The offsets are spelled out here, so as not
 * to share a mistake with the reader. Those of EDF are the ones of IBM's cmsfs-fuse.
 */
#include <err.h>

#include "sample-minidisk.h"

#define MAX_BLOCKS	2000

static struct {
	u32 size, count, used;
	u8 *blocks[MAX_BLOCKS + 1];
} disk;

static u32 new_block(void)
{
	if (disk.used == disk.count)
		errx(1, "the sample minidisk is full");
	return ++disk.used;
}

/* Returns how many blocks the records take. */
static u32 write_records(u32 *list, bool fixed, u32 records)
{
	u32 at = 0;

	for (u32 record = 0; record < records; record++) {
		u32 length = fixed ? 80 : 1 + record % 99;

		for (int i = fixed ? 0 : -2; i < (int)length; i++, at++) {
			if (at % disk.size == 0)
				list[at / disk.size] = new_block();
			disk.blocks[list[at / disk.size]][at % disk.size] =
				i == -2 ? 0 : i == -1 ? length : record;
		}
	}
	return DIV_ROUND_UP(at, disk.size);
}

/* The first chain link lies in the third quarter of its block. */
static void link_old(u8 *fst, const u32 *list, u32 count, u32 records)
{
	u32 first = new_block(), link = 0;
	u8 *quarter = disk.blocks[first] + 400;

	for (u32 i = 0; i < count; i++) {
		if (i >= 60 && (i - 60) % 400 == 0) {
			link = new_block();
			put_unaligned_be16(link, quarter + (i - 60) / 400 * 2);
		}
		put_unaligned_be16(list[i], i < 60 ? quarter + 80 + 2 * i :
						     disk.blocks[link] + (i - 60) % 400 * 2);
	}
	memcpy(fst + 16, "\x02\x29", 2);
	put_unaligned_be16(records, fst + 26);
	put_unaligned_be16(0x8000 | first, fst + 28);
	put_unaligned_be16(count, fst + 36);
	memcpy(fst + 38, "\xf2\xf4", 2);
}

static void link_extended(u8 *fst, u32 *list, u32 count, u32 records, u32 pointer_size)
{
	u32 pointers = disk.size / pointer_size;

	put_unaligned_be32(count, fst + 44);
	put_unaligned_be32(records, fst + 48);
	for (; count > 1; count = DIV_ROUND_UP(count, pointers), fst[52]++) {
		for (u32 i = 0, block = 0; i < count; i++) {
			block = i % pointers ? block : new_block();
			put_unaligned_be32(list[i],
					   disk.blocks[block] + i % pointers * pointer_size);
			list[i / pointers] = block;
		}
	}
	put_unaligned_be32(list[0], fst + 40);
	fst[53] = pointer_size;
	memcpy(fst + 54, "\x24\x02\x29", 3);
}

static void add_file(u8 *fst, bool fixed, u32 records)
{
	static u32 list[MAX_BLOCKS];
	u32 count = write_records(list, fixed, records);

	ebcdic_field(fst, 16, fixed ? "FIXED   DATA" : "LINES   TEXT");
	ebcdic_field(fst + 24, 2, "A1");
	fst[30] = fixed ? 0xc6 : 0xe5;
	fst[35] = fixed ? 80 : 99;
	if (disk.size == 800)
		link_old(fst, list, count, records);
	else
		link_extended(fst, list, count, records, fixed ? 4 : 12);
}

void sample_minidisk(struct sample_volume *volume, u32 cylinder, u32 block_size, u32 records)
{
	const struct ckd_geometry *geometry = &volume->image.geometry;
	u32 on_track = min(ckd_records_per_track(geometry, 0, block_size),
			   (geometry->slot_size - 29) / (block_size + 8));
	u8 *label, *directory;

	disk = (typeof(disk)){ block_size, .used = 5 };
	for (u32 track = cylinder * geometry->heads; track < geometry->tracks; track++)
		for (u32 i = 0; i < on_track && disk.count < MAX_BLOCKS; i++)
			disk.blocks[++disk.count] =
				sample_volume_add(volume, track, 0, block_size, NULL);
	label = disk.blocks[3];
	directory = disk.blocks[5];
	ebcdic_field(label, 10, block_size == 800 ? "CMS=SAMPLE" : "CMS1SAMPLE");
	if (block_size == 800) {
		memcpy(disk.blocks[4], "\0\5\xff\xff", 4);
		add_file(directory, true, records);
		add_file(directory + 80, false, records);
		return;
	}
	put_unaligned_be32(block_size, label + 12);
	put_unaligned_be32(5, label + 16);
	directory[3] = 1;
	directory[30] = 0xc6;
	directory[35] = 64;
	link_extended(directory, (u32[]) { 5 }, 1, 4, 4);
	directory[64 + 3] = 2;
	add_file(directory + 128, true, records);
	add_file(directory + 192, false, records);
}
