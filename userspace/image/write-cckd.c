// SPDX-License-Identifier: MIT OR GPL-2.0-only
/* Write a compressed image, little-endian and without free space. */
#include <unistd.h>

#include "writer.h"

static struct cckd_family family_of(const struct ckd_writer *writer)
{
	return cckd_family(writer->options->type == CKD_IMAGE_CCKD64);
}

static u32 count_tables(const struct ckd_writer *writer)
{
	return DIV_ROUND_UP(writer->image->geometry.tracks, CCKD_L2_ENTRIES);
}

static void put_number(u8 *bytes, u32 width, u64 value)
{
	for (u32 i = 0; i < width; i++)
		bytes[i] = value >> 8 * i;
}

static void set_entry(struct ckd_writer *writer, u32 index, u64 position, u32 length)
{
	u32 width = family_of(writer).width;
	u8 *entry = writer->table + index * 2 * width;

	put_number(entry, width, position);
	put_unaligned_le16(length, entry + width);
	put_unaligned_le16(length, entry + width + 2);	/* its room */
}

static void clear_table(struct ckd_writer *writer)
{
	writer->table_position = 0;
	for (u32 i = 0; i < CCKD_L2_ENTRIES; i++)
		set_entry(writer, i, 0, CCKD_NULL_EMPTY);
}

static int start_cckd(struct ckd_writer *writer)
{
	const struct ckd_geometry *geometry = &writer->image->geometry;

	if (geometry->slot_size != ckd_usual_slot_size(geometry->model))
		return ckd_fail(EINVAL,
				"%s: Hercules reads no compressed %04x with tracks of %u bytes; use --format plain",
				writer->image->name, geometry->model->type, geometry->slot_size);
	if (writer->output->stream)
		return ckd_fail(ESPIPE,
				"%s: a compressed image must go to a file; name one, or use --format raw",
				writer->output->file.name);
	writer->size = CCKD_L1_POSITION + count_tables(writer) * family_of(writer).width;
	clear_table(writer);
	return 0;
}

static int prepare_cckd(const struct ckd_writer *writer, struct ckd_packer *packer,
			struct ckd_piece *piece)
{
	return ckd_check_packable(writer->image, piece->track, piece->bytes) ?:
	       ckd_piece_pack(writer->image, piece, packer, writer->options->codec,
			      BIT(CCKD_NULL_FORMATS) - 1);
}

/* Returns 0 if a 32-bit file has no more room. */
static u64 reserve(struct ckd_writer *writer, u32 size)
{
	writer->size += size;
	if (family_of(writer).width == 4 && writer->size > UINT32_MAX)
		return 0;
	return writer->size - size;
}

static int end_table(struct ckd_writer *writer, u32 index)
{
	const struct ckd_image_file *file = &writer->output->file;
	u32 width = family_of(writer).width;
	u8 entry[CCKD_MAX_WIDTH];
	int error;

	if (!writer->table_position)
		return 0;
	put_number(entry, width, writer->table_position);
	error = ckd_io_write(file, writer->table, CCKD_L2_ENTRIES * 2 * width,
			     writer->table_position) ?:
		ckd_io_write(file, entry, width, CCKD_L1_POSITION + index * width);
	clear_table(writer);
	return error;
}

static int put_cckd(struct ckd_writer *writer, const struct ckd_piece *piece)
{
	const struct ckd_image_file *file = &writer->output->file;
	u32 index = piece->track % CCKD_L2_ENTRIES;
	u64 position;
	int error;

	if (!writer->table_position && (piece->stored || piece->null_format != CCKD_NULL_EMPTY))
		writer->table_position =
			reserve(writer, CCKD_L2_ENTRIES * 2 * family_of(writer).width);
	position = reserve(writer, piece->stored);
	if (!position)
		return ckd_fail(EFBIG,
				"%s: a 32-bit compressed image cannot pass 4 GiB; use --format cckd64",
				file->name);
	if (piece->stored)
		set_entry(writer, index, position, piece->stored);
	else
		set_entry(writer, index, 0, piece->null_format);
	error = ckd_io_fill(file, piece->bytes, piece->stored, position);
	if (error ||
	    (index + 1 < CCKD_L2_ENTRIES && piece->track + 1 < writer->image->geometry.tracks))
		return error;
	return end_table(writer, piece->track / CCKD_L2_ENTRIES);
}

static int finish_cckd(struct ckd_writer *writer)
{
	static const u8 version[] = { 0, 3, 1 };
	const struct ckd_image_file *file = &writer->output->file;
	u8 headers[CCKD_L1_POSITION] = { }, *header = headers + CKD_HEADER_SIZE;
	struct cckd_family family = family_of(writer);

	ckd_image_header(writer->image, family.width == 4 ? "CKD_C370" : "CKD_C064", headers);
	memcpy(header + CCKD_VERSION, version, sizeof(version));
	header[CCKD_OPTIONS] = CCKD_NO_SLACK;
	put_unaligned_le32(count_tables(writer), header + CCKD_L1_COUNT);
	put_unaligned_le32(CCKD_L2_ENTRIES, header + CCKD_L2_COUNT);
	put_unaligned_le32(writer->image->geometry.cylinders, header + family.cylinders);
	put_number(header + family.file_size, family.width, writer->size);
	put_number(header + family.file_size + family.width, family.width, writer->size);
	header[family.null_format] = CCKD_NULL_EMPTY;
	header[family.null_format + 1] = writer->options->codec;
	put_unaligned_le16(-1, header + family.null_format + 2);	/* the default level */
	if (ftruncate(file->fd, writer->size))
		return ckd_fail_errno(file->name);
	return ckd_io_write(file, headers, sizeof(headers), 0);
}

const struct ckd_write_format ckd_write_cckd = { start_cckd, prepare_cckd, put_cckd, finish_cckd };
