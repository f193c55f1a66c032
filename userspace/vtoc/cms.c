// SPDX-License-Identifier: MIT OR GPL-2.0-only
/* The files of a CMS minidisk, in the 800-byte format or in EDF. */
#include <stdio.h>

#include "cms.h"

/* Offsets in a file status table. EDF's is the old one with a second part. */
enum {
	FST_TYPE = 8, FST_DATE = 16, FST_MODE = 24, FST_ITEMS = 26, FST_LINK = 28, FST_FORMAT = 30,
	FST_FLAGS = 31, FST_LRECL = 32, FST_BLOCKS = 36, FST_YEAR = 38, FST_OLD_SIZE = 40,
	FST_ORIGIN = 40, FST_ALL_BLOCKS = 44, FST_ALL_ITEMS = 48, FST_LEVELS = 52, FST_POINTER = 53,
	FST_FULL_DATE = 54, FST_SIZE = 64,
};

#define FORMAT_FIXED		0xc6
#define MAX_LEVELS		5

/* The first chain link is a quarter of a block: the other links, and then the first data blocks. */
#define MASTER_BLOCK		4
#define MASTER_END		0xfffd	/* or above */
#define LINK_SIZE		200
#define LINK_QUARTER_SHIFT	14
#define LINKS			40
#define FIRST_LINK_BLOCKS	60
#define LINK_BLOCKS		(CMS_OLD_BLOCK / 2)

/* A file's bytes in order. Its records go on from block to block. */
struct stream {
	const struct minidisk *disk;
	const struct cms_file *file;
	u32 next_block;
	u32 offset;
	u8 bytes[CMS_MAX_BLOCK];
};

static int find_old_block(const struct stream *stream, u32 index, u32 *block)
{
	u32 origin = stream->file->origin, link;
	u8 bytes[CMS_OLD_BLOCK];
	const u8 *first = bytes + (size_t)(origin >> LINK_QUARTER_SHIFT) * LINK_SIZE;
	int error = minidisk_read(stream->disk, origin % BIT(LINK_QUARTER_SHIFT), bytes);

	if (error || index < FIRST_LINK_BLOCKS) {
		*block = error ? 0 : get_unaligned_be16(first + 2UL * (LINKS + index));
		return error;
	}
	index -= FIRST_LINK_BLOCKS;
	link = index / LINK_BLOCKS;
	if (link >= LINKS)
		return minidisk_damaged(stream->disk, stream->file->name,
					"it is longer than any file");
	error = minidisk_read(stream->disk, get_unaligned_be16(first + 2UL * link), bytes);
	*block = get_unaligned_be16(bytes + 2UL * (index % LINK_BLOCKS));
	return error;
}

static int find_extended_block(const struct stream *stream, u32 index, u32 *block)
{
	const struct cms_file *file = stream->file;
	u32 pointers = stream->disk->block_size / max_t(u32, file->pointer_size, 4);
	u8 bytes[CMS_MAX_BLOCK];
	u64 covered = 1;
	int error = 0;

	for (int level = 0; level < file->levels && level < MAX_LEVELS; level++)
		covered *= pointers;
	if (file->levels > MAX_LEVELS || index >= covered)
		return minidisk_damaged(stream->disk, file->name,
					"it is longer than its pointers reach");
	*block = file->origin;
	for (int level = 0; level < file->levels && !error; level++) {
		covered /= pointers;
		error = minidisk_read(stream->disk, *block, bytes);
		*block = get_unaligned_be32(bytes +
					    index / covered % pointers * file->pointer_size);
	}
	return error;
}

/* Point at the next bytes, and cut *@length at the end of their block. */
static int take(struct stream *stream, const u8 **bytes, u32 *length)
{
	const struct minidisk *disk = stream->disk;

	if (stream->offset == disk->block_size || !stream->next_block) {
		u32 block = 0, index = stream->next_block++;
		int error = (disk->extended ? find_extended_block : find_old_block)(stream, index,
										    &block);

		/* Only a file of fixed records may be sparse, and none is larger than its disk. */
		if (!error && ((!block && !stream->file->fixed) ||
			       index / disk->unit_blocks >= disk->image->geometry.tracks))
			error = minidisk_damaged(disk, stream->file->name,
						 "it ends before its last record");
		error = error ?: minidisk_read(disk, block, stream->bytes);
		if (error)
			return error;
		stream->offset = 0;
	}
	*bytes = stream->bytes + stream->offset;
	*length = min(*length, disk->block_size - stream->offset);
	stream->offset += *length;
	return 0;
}

static int gather(struct stream *stream, u8 *to, u32 length)
{
	for (u32 part; length; length -= part, to += part) {
		const u8 *bytes;
		int error;

		part = length;
		error = take(stream, &bytes, &part);
		if (error)
			return error;
		memcpy(to, bytes, part);
	}
	return 0;
}

int cms_read(const struct minidisk *disk, const struct cms_file *file, struct record_sink *sink)
{
	struct stream stream = { disk, file };
	u8 record[UINT16_MAX];
	int error = 0;

	for (u32 left = file->records; left && !error; left--) {
		u32 length = file->lrecl;

		if (!file->fixed) {
			error = gather(&stream, record, 2);
			length = error ? 0 : get_unaligned_be16(record);
		}
		if (!error && !length)
			return minidisk_damaged(disk, file->name, "a record has no length");
		for (u32 part; length && !error; length -= part) {
			part = min_t(u32, length, sizeof(record));
			error = gather(&stream, record, part) ?:
				sink->put(sink, record, part, part == length);
		}
	}
	return error;
}

static int from_decimal(u8 digits)
{
	return (digits >> 4) * 10 + (digits & 15);
}

static void put_date(struct cms_file *file, int year, const u8 *month_and_day)
{
	int month = from_decimal(month_and_day[0]), day = from_decimal(month_and_day[1]);

	if (year <= 99 && month >= 1 && month <= 12 && day >= 1 && day <= 31)
		snprintf(file->changed, sizeof(file->changed), "%d-%02d-%02d",
			 year + (year < 64 ? 2000 : 1900), month, day);
}

static struct cms_file parse(const struct minidisk *disk, const u8 *fst)
{
	struct cms_file file = {
		.fixed = fst[FST_FORMAT] == FORMAT_FIXED,
		.lrecl = get_unaligned_be32(fst + FST_LRECL),
	};
	char *dot;

	ebcdic_exact_name(file.name, fst, CMS_NAME_LENGTH, ".(");
	dot = strchr(file.name, '\0');
	*dot = '.';
	ebcdic_exact_name(dot + 1, fst + FST_TYPE, CMS_NAME_LENGTH, "(");
	ebcdic_name(file.mode, fst + FST_MODE, 2);
	if (disk->extended) {
		file.records = get_unaligned_be32(fst + FST_ALL_ITEMS);
		file.blocks = get_unaligned_be32(fst + FST_ALL_BLOCKS);
		file.origin = get_unaligned_be32(fst + FST_ORIGIN);
		file.levels = fst[FST_LEVELS];
		file.pointer_size = fst[FST_POINTER];
		put_date(&file, from_decimal(fst[FST_FULL_DATE]), fst + FST_FULL_DATE + 1);
	} else {
		file.records = get_unaligned_be16(fst + FST_ITEMS);
		file.blocks = get_unaligned_be16(fst + FST_BLOCKS);
		file.origin = get_unaligned_be16(fst + FST_LINK);
		put_date(&file, (fst[FST_YEAR] & 15) * 10 + (fst[FST_YEAR + 1] & 15),
			 fst + FST_DATE);
	}
	return file;
}

static int visit_entry(const struct minidisk *disk, const u8 *fst,
		       int (*visit)(const struct cms_file *file, void *context), void *context)
{
	struct cms_file file;

	/* Unused, or one of EDF's own two files. */
	if (!fst[0])
		return 0;
	file = parse(disk, fst);
	return visit(&file, context);
}

/* The master block lists the directory's blocks. */
static int walk_old(const struct minidisk *disk,
		    int (*visit)(const struct cms_file *file, void *context), void *context)
{
	u8 master[CMS_OLD_BLOCK], bytes[CMS_OLD_BLOCK];
	int result = minidisk_read(disk, MASTER_BLOCK, master);

	for (u32 at = 0; !result && get_unaligned_be16(master + at) < MASTER_END; at += 2) {
		if (at + 2 == sizeof(master))
			return minidisk_damaged(disk, "its directory", "it has no end");
		result = minidisk_read(disk, get_unaligned_be16(master + at), bytes);
		for (u32 entry = 0; !result && entry < sizeof(bytes); entry += FST_OLD_SIZE)
			result = visit_entry(disk, bytes + entry, visit, context);
	}
	return result;
}

/* The directory is a file, whose first entry is its own. */
static int walk_extended(const struct minidisk *disk,
			 int (*visit)(const struct cms_file *file, void *context), void *context)
{
	struct cms_file directory;
	struct stream stream = { disk, &directory };
	u8 bytes[CMS_MAX_BLOCK];
	int result = minidisk_read(disk, disk->directory, bytes);

	if (result)
		return result;
	directory = parse(disk, bytes);
	if (!directory.fixed || directory.lrecl != FST_SIZE)
		return minidisk_damaged(disk, "its directory", "it is not where the label says");
	snprintf(directory.name, sizeof(directory.name), "its directory");
	for (u32 left = directory.records; left && !result; left--)
		result = gather(&stream, bytes, FST_SIZE) ?:
			 visit_entry(disk, bytes, visit, context);
	return result;
}

int cms_walk(const struct minidisk *disk, int (*visit)(const struct cms_file *file, void *context),
	     void *context)
{
	return (disk->extended ? walk_extended : walk_old)(disk, visit, context);
}
