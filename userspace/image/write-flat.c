// SPDX-License-Identifier: MIT OR GPL-2.0-only
/* Write the formats that give each track the same room: plain and raw. */
#include <unistd.h>

#include "writer.h"

/* A file starts as one hole. A device must be large enough before any of it is overwritten. */
static int set_size(struct ckd_writer *writer, u64 size)
{
	const struct ckd_image_file *file = &writer->output->file;

	if (file->size && file->size < size)
		return ckd_fail(ENOSPC,
				"%s: it has %llu bytes, and the volume needs %llu; use a larger one",
				file->name, (unsigned long long)file->size,
				(unsigned long long)size);
	if (!writer->output->stream && ftruncate(file->fd, size))
		return ckd_fail_errno(file->name);
	return 0;
}

/* Of the @room bytes at @bytes, those after the first @length are zeros. */
static int put(const struct ckd_writer *writer, const u8 *bytes, u32 length, u32 room, u64 position)
{
	const struct ckd_output *output = writer->output;

	return output->stream ? ckd_io_write(&output->file, bytes, room, CKD_IO_NEXT) :
				ckd_io_fill(&output->file, bytes, length, position);
}

static int start_plain(struct ckd_writer *writer)
{
	const struct ckd_geometry *geometry = &writer->image->geometry;
	u8 header[CKD_HEADER_SIZE];

	ckd_image_header(writer->image, "CKD_P370", header);
	return set_size(writer, ckd_slot_position(geometry, geometry->tracks)) ?:
	       put(writer, header, sizeof(header), sizeof(header), 0);
}

/* What follows the end marker has no meaning. Without a marker, any byte may have. */
static int prepare_plain(const struct ckd_writer *writer, struct ckd_packer *packer,
			 struct ckd_piece *piece)
{
	if (piece->length && writer->output->stream)
		memset(piece->bytes + piece->length, 0,
		       writer->image->geometry.slot_size - piece->length);
	return 0;
}

static int put_plain(struct ckd_writer *writer, const struct ckd_piece *piece)
{
	const struct ckd_geometry *geometry = &writer->image->geometry;

	return put(writer, piece->bytes, piece->length ?: geometry->slot_size, geometry->slot_size,
		   ckd_slot_position(geometry, piece->track));
}

const struct ckd_write_format ckd_write_plain = {
	start_plain, prepare_plain, put_plain, .fixed_places = true,
};

static int start_raw(struct ckd_writer *writer)
{
	return set_size(writer, (u64)writer->image->geometry.tracks * CKD_RAW_TRACK_SIZE);
}

static int prepare_raw(const struct ckd_writer *writer, struct ckd_packer *packer,
		       struct ckd_piece *piece)
{
	return ckd_check_packable(writer->image, piece->track, piece->bytes) ?:
	       prepare_plain(writer, packer, piece);
}

static int put_raw(struct ckd_writer *writer, const struct ckd_piece *piece)
{
	return put(writer, piece->bytes + CKD_HOME_ADDRESS_SIZE,
		   piece->length - CKD_HOME_ADDRESS_SIZE, CKD_RAW_TRACK_SIZE,
		   (u64)piece->track * CKD_RAW_TRACK_SIZE);
}

const struct ckd_write_format ckd_write_raw = {
	start_raw, prepare_raw, put_raw, .fixed_places = true,
};
