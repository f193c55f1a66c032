// SPDX-License-Identifier: MIT OR GPL-2.0-only
/* Read a compressed image, through its shadow files if it has any. */
#include "cckd.h"
#include "codec.h"
#include "formats.h"
#include "shadow.h"

#define LINUX_BLOCKS		12
#define LINUX_BLOCK_SIZE	4096
#define CODEC_MASK		3

/* Where a track is. With position 0 it is a null track, and length has its format. */
struct place {
	const struct cckd_layer *layer;
	u64 position;
	u32 length;
};

u32 ckd_cckd_null_track(const struct ckd_geometry *geometry, u32 track, u8 *slot,
			enum cckd_null_format format)
{
	struct ckd_slot built = ckd_slot_start(geometry, track, slot);

	if (format == CCKD_NULL_END_OF_FILE)
		ckd_slot_add(&built, 0, 0);
	for (int i = 0; format == CCKD_NULL_LINUX && i < LINUX_BLOCKS; i++)
		if (!ckd_slot_add(&built, 0, LINUX_BLOCK_SIZE))
			return 0;
	return built.end + CKD_MARKER_SIZE;
}

/* Read what the tables say is at @position. Bytes that the file lacks come as zeros. */
static int read_stored(struct ckd_image *image, const struct cckd_layer *layer, u32 track,
		       const char *what, u8 *bytes, u32 size, u64 position)
{
	int count = ckd_io_read(layer->file, bytes, size,
				position < layer->tables_end ? layer->file->size : position);

	if (count >= 0 && count < size)
		return ckd_image_damaged(image, track, "its %s, at offset %llu, lies outside %s%s",
					 what, (unsigned long long)position,
					 position < layer->tables_end ? "the stored part of " : "",
					 image->file_count > 1 ? layer->file->name : "the file");
	return min(count, 0);
}

static int look_up(struct ckd_image *image, const struct cckd_layer *layer, u32 track,
		   struct place *place)
{
	const struct cckd_stack *stack = image->state;
	u32 width = stack->family.width;
	u8 entry[2 * CCKD_MAX_WIDTH];
	u64 table;
	int error;

	error = ckd_io_read(layer->file, entry, width,
			    CCKD_L1_POSITION + track / CCKD_L2_ENTRIES * width);
	if (error < (int)width)
		return error < 0 ? error : ckd_image_damaged(image, track, "the file has shrunk");
	table = cckd_position(layer, entry, width);
	/* The newest file's default counts for all. */
	*place = (struct place){ layer, table, stack->layers[image->file_count - 1].null_format };
	if (!table || table == CCKD_BELOW)
		return 0;

	if (table >= layer->tables_end && table < layer->file->size)
		table += track % CCKD_L2_ENTRIES * 2 * width;
	error = read_stored(image, layer, track, "table", entry, 2 * width, table);
	place->position = cckd_position(layer, entry, width);
	place->length = cckd_get(layer, entry + width, 2);
	return error;
}

static int locate(struct ckd_image *image, u32 track, struct place *place)
{
	const struct cckd_stack *stack = image->state;

	for (int i = image->file_count - 1; i >= 0; i--) {
		int error = look_up(image, &stack->layers[i], track, place);

		if (error || place->position != CCKD_BELOW)
			return error;
	}
	return ckd_image_damaged(image, track, "the base file points to a file below itself");
}

static int read_null(struct ckd_image *image, u32 track, u8 *slot, u32 format)
{
	const struct cckd_stack *stack = image->state;
	u32 usual = stack->layers[image->file_count - 1].null_format;

	if (format >= CCKD_NULL_FORMATS ||
	    (format == CCKD_NULL_END_OF_FILE && usual == CCKD_NULL_LINUX))
		format = usual;
	if (!ckd_cckd_null_track(&image->geometry, track, slot, format))
		return ckd_image_damaged(image, track, "its null format does not fit this device");
	return 0;
}

static int unpack_as(const struct ckd_image *image, enum ckd_codec codec, const u8 *packed,
		     u32 packed_size, u8 *slot)
{
	u32 size = image->geometry.slot_size - CKD_HOME_ADDRESS_SIZE, length = size;
	u8 *records = slot + CKD_HOME_ADDRESS_SIZE;
	int error = ckd_codec_unpack(codec, packed + CKD_HOME_ADDRESS_SIZE,
				     packed_size - CKD_HOME_ADDRESS_SIZE, records, &length);

	memset(records + length, 0, size - length);
	return error;
}

/* Hercules reads a track that names the wrong codec, by trying the others. */
static int unpack(const struct ckd_image *image, const u8 *packed, u32 packed_size, u8 *slot)
{
	enum ckd_codec named = packed[0] & CODEC_MASK;
	int error = unpack_as(image, named, packed, packed_size, slot);

	if (error == -ENOMEM ||
	    (!error && (named != CKD_CODEC_NONE || ckd_slot_length(&image->geometry, slot))))
		return error;
	for (enum ckd_codec codec = CKD_CODEC_NONE; codec <= CKD_CODEC_BZIP2; codec++) {
		u32 length = codec == named || unpack_as(image, codec, packed, packed_size, slot) ?
				     0 :
				     ckd_slot_length(&image->geometry, slot);

		if (length && (codec != CKD_CODEC_NONE || length == packed_size))
			return 0;
	}
	return unpack_as(image, named, packed, packed_size, slot);
}

/* A stored track is its home address, with the codec for a flag, and then the packed rest. */
static int read_packed(struct ckd_image *image, u32 track, u8 *slot, const struct place *place)
{
	u32 cchh = ckd_cchh(&image->geometry, track);
	u8 packed[UINT16_MAX];
	int unread, error;

	if (place->length <= CKD_HOME_ADDRESS_SIZE)
		return ckd_image_damaged(image, track, "its stored length is only %u",
					 place->length);
	unread = read_stored(image, place->layer, track, "data", packed, place->length,
			     place->position);
	if (unread && unread != -EBADMSG)
		return unread;
	if (get_unaligned_be32(packed + 1) != cchh)
		return unread ?:
		       ckd_image_damaged(image, track, "its table entry leads to other data");

	ckd_make_home_address(slot, cchh);
	error = unpack(image, packed, place->length, slot);
	if (error == -ENOMEM)
		return ckd_fail(ENOMEM, "%s: out of memory", image->name);
	if (unread || !error)
		return unread;
	if (error == -EFBIG)
		return ckd_image_damaged(image, track, "it expands past the track size of %u bytes",
					 image->geometry.slot_size);
	return ckd_image_damaged(image, track, "its compressed data is corrupt");
}

static int read_cckd(struct ckd_image *image, u32 track, u8 *slot)
{
	struct place place = { };
	int error = locate(image, track, &place);

	memset(slot, 0, image->geometry.slot_size);
	if (error)
		return error;
	return place.position ? read_packed(image, track, slot, &place) :
				read_null(image, track, slot, place.length);
}

static void check_state(struct ckd_image *image, const struct cckd_layer *layer, const u8 *header)
{
	const struct cckd_stack *stack = image->state;
	const char *name = layer->file->name;

	if (header[CCKD_OPTIONS] & CCKD_NOT_CLOSED)
		ckd_image_warn(image,
			       "%s: it is in use or was not closed cleanly; its last writes may be missing",
			       name);
	if (header[CCKD_OPTIONS] & CCKD_SPACE_ERRORS)
		ckd_image_warn(image,
			       "%s: Hercules saw errors in its free space; 'ckdctl convert' makes a clean copy",
			       name);
	if (cckd_get(layer, header + stack->family.file_size, stack->family.width) >
	    layer->file->size)
		ckd_image_warn(image, "%s: it is shorter than its header says; it may be truncated",
			       name);
}

int ckd_cckd_open_layer(struct ckd_image *image, const u8 *base_header, unsigned int index)
{
	struct cckd_stack *stack = image->state;
	struct cckd_layer *layer = &stack->layers[index];
	struct ckd_image_file *file = &image->files[index];
	u8 header[CKD_HEADER_SIZE];
	u32 cylinders, tables;
	int error = ckd_io_read(file, header, sizeof(header), CKD_HEADER_SIZE);

	if (error < 0)
		return error;
	layer->file = file;
	layer->big_endian = header[CCKD_OPTIONS] & CCKD_BIG_ENDIAN;
	/* As Hercules takes them. */
	layer->null_format = header[stack->family.null_format];
	if (layer->null_format >= CCKD_NULL_FORMATS)
		layer->null_format = CCKD_NULL_END_OF_FILE;
	layer->codec = header[stack->family.null_format + 1];
	if (layer->codec > CKD_CODEC_BZIP2)
		layer->codec = CKD_CODEC_ZLIB;
	tables = cckd_get(layer, header + CCKD_L1_COUNT, 4);
	layer->tables_end = CCKD_L1_POSITION + (u64)tables * stack->family.width;
	if (file->size < layer->tables_end)
		return ckd_fail(EBADMSG,
				"%s: it is truncated: it ends within its first table; get a whole copy",
				file->name);

	cylinders = get_unaligned_le32(header + stack->family.cylinders);
	error = index ? 0 : ckd_image_from_header(image, base_header, cylinders);
	if (error)
		return error;
	if (cylinders != image->geometry.cylinders)
		return ckd_fail(EINVAL,
				"%s: it has %u cylinders, and %s has %u; find the right shadow file",
				file->name, cylinders, image->name, image->geometry.cylinders);
	if (tables < DIV_ROUND_UP(image->geometry.tracks, CCKD_L2_ENTRIES))
		return ckd_fail(EBADMSG, "%s: its compression header is damaged; get a good copy",
				file->name);
	check_state(image, layer, header);
	return 0;
}

int ckd_cckd_open(struct ckd_image *image, const u8 *header,
		  const struct ckd_image_options *options)
{
	struct cckd_stack *stack = ckd_image_state(image, sizeof(*stack));
	bool wide = ckd_header_wide(header);
	int error;

	if (!stack)
		return -ENOMEM;
	stack->family = cckd_family(wide);
	image->type = wide ? CKD_IMAGE_CCKD64 : CKD_IMAGE_CCKD;
	image->format = wide ? "compressed 64-bit" : "compressed";
	image->read_track = read_cckd;
	error = ckd_shadows_open(image, header, options);
	for (unsigned int i = 0; !error && i < image->file_count; i++)
		error = ckd_cckd_open_layer(image, header, i);
	return error;
}
