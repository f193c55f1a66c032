// SPDX-License-Identifier: MIT OR GPL-2.0-only
/* Make the blocks of a data set out of a file's bytes. */
#include <ctype.h>

#include "base/error.h"
#include "blocking.h"
#include "text/decode.h"

#define USUAL_BLOCK		3120	/* every device and every old program takes it */
#define USUAL_FIXED		80
#define USUAL_VARIABLE		255
#define LENGTH_SIZE		2

/* @start is the place of the open block's length, if @open. */
struct blocker {
	struct source *source;
	struct record_format format;
	size_t start;
	bool open;
};

static u8 kind_of(struct record_format format)
{
	return format.recfm & RECFM_KIND;
}

static bool is_spanned(struct record_format format)
{
	return kind_of(format) == RECFM_VARIABLE && (format.recfm & RECFM_SPANNED);
}

int format_parse(struct record_format *format, const char *letters)
{
	static const char kinds[] = "VFU", marks[] = "MASB";
	const char *kind = *letters ? strchr(kinds, toupper((unsigned char)*letters)) : NULL;

	format->recfm = kind ? (kind - kinds + 1) << 6 : 0;
	for (const char *at = letters + 1; format->recfm && *at; at++) {
		const char *mark = strchr(marks, toupper((unsigned char)*at));

		format->recfm = mark ? format->recfm | 2 << (mark - marks) : 0;
	}
	return format->recfm ?
		       0 :
		       ckd_fail(
			       EINVAL,
			       "'%s' is not a record format; give F, FB, V, VB, VBS or U, and A or M after it",
			       letters);
}

int format_complete(struct record_format *format, const struct ckd_geometry *geometry)
{
	u32 most = min_t(u32, geometry->model->track->max_r1, MAX_BLOCK_SIZE), least = 1, usual;
	bool blocked;

	if (!kind_of(*format))
		format->recfm = RECFM_FIXED | RECFM_BLOCKED;
	blocked = format->recfm & RECFM_BLOCKED;
	usual = USUAL_BLOCK;
	if (kind_of(*format) == RECFM_FIXED) {
		format->lrecl = format->lrecl ?:
				blocked ? USUAL_FIXED :
			format->blksize ?:
				USUAL_FIXED;
		least = format->lrecl;
		usual = blocked ? max(usual / least, 1U) * least : least;
	} else if (kind_of(*format) == RECFM_VARIABLE) {
		format->lrecl = format->lrecl ?: USUAL_VARIABLE;
		least = is_spanned(*format) ? 2 * DESCRIPTOR_SIZE + 1 :
					      format->lrecl + DESCRIPTOR_SIZE;
		usual = blocked || is_spanned(*format) ? max(usual, least) : least;
		if (format->lrecl <= DESCRIPTOR_SIZE)
			return ckd_fail(
				EINVAL,
				"a variable record's length counts its descriptor word; give 5 or more");
	}
	format->blksize = format->blksize ?: min_t(u32, usual, U16_MAX);
	if (format->blksize > most)
		return ckd_fail(EINVAL,
				"a block of %u bytes is too long for a %04x; the most is %u",
				format->blksize, geometry->model->type, most);
	if (format->blksize < least)
		return ckd_fail(EINVAL,
				"a block of %u bytes is too short for its records; the least is %u",
				format->blksize, least);
	return 0;
}

static u32 used(const struct blocker *blocker)
{
	return blocker->open ? blocker->source->blocks.count - blocker->start - LENGTH_SIZE : 0;
}

/* Room for @length more bytes, in a new block unless @joins. */
static u8 *extend(struct blocker *blocker, u32 length, bool joins)
{
	bool variable = kind_of(blocker->format) == RECFM_VARIABLE;
	struct array *blocks = &blocker->source->blocks;
	u8 *added, *start;

	if (!blocker->open || !joins) {
		blocker->start = blocks->count;
		blocker->open = true;
		if (!ckd_array_add(blocks, 1, LENGTH_SIZE + variable * DESCRIPTOR_SIZE))
			return NULL;
	}
	added = ckd_array_add(blocks, 1, length);
	if (!added)
		return NULL;
	start = (u8 *)blocks->items + blocker->start;
	put_unaligned_be16(used(blocker), start);
	if (variable)
		put_unaligned_be16(used(blocker), start + LENGTH_SIZE);
	return added;
}

static bool has_room(const struct blocker *blocker, u32 length)
{
	return blocker->open && (blocker->format.recfm & RECFM_BLOCKED) &&
	       used(blocker) + length <= blocker->format.blksize;
}

static int add_variable(struct blocker *blocker, const u8 *bytes, u32 length)
{
	u8 place = 0;

	do {
		bool joins = has_room(blocker,
				      DESCRIPTOR_SIZE +
					      (is_spanned(blocker->format) ? !!length : length));
		u32 room = blocker->format.blksize - DESCRIPTOR_SIZE -
			   (joins ? used(blocker) : DESCRIPTOR_SIZE);
		u32 part = min(length, room);
		u8 *segment = extend(blocker, DESCRIPTOR_SIZE + part, joins);

		if (!segment)
			return -ENOMEM;
		put_unaligned_be16(DESCRIPTOR_SIZE + part, segment);
		segment[2] = place | (part < length ? SEGMENT_GOES_ON : 0);
		memcpy(segment + DESCRIPTOR_SIZE, bytes, part);
		place = SEGMENT_CONTINUES;
		bytes += part;
		length -= part;
	} while (length);
	return 0;
}

static u32 longest_record(struct record_format format)
{
	return kind_of(format) == RECFM_FIXED ? format.lrecl :
	       kind_of(format) == RECFM_VARIABLE ? format.lrecl - DESCRIPTOR_SIZE : format.blksize;
}

/* A short fixed record gets blanks. So does an empty undefined one, which would end the file. */
static int add_record(struct blocker *blocker, const u8 *bytes, u32 length)
{
	bool fixed = kind_of(blocker->format) == RECFM_FIXED;
	u32 size = fixed ? blocker->format.lrecl : length ?: 1;
	u8 *record;

	blocker->source->records++;
	if (kind_of(blocker->format) == RECFM_VARIABLE)
		return add_variable(blocker, bytes, length);
	record = extend(blocker, size, fixed && has_room(blocker, size));
	if (!record)
		return -ENOMEM;
	memset(mempcpy(record, bytes, length), EBCDIC_BLANK, size - length);
	return 0;
}

static int refuse_line(const struct blocker *blocker, size_t column, const char *cause)
{
	return ckd_fail(EINVAL, "%s:%u: column %zu: %s; nothing was written", blocker->source->name,
			blocker->source->records + 1, column, cause);
}

static int add_line(struct blocker *blocker, const char *text, const char *end,
		    const struct codepage *codepage)
{
	u32 most = longest_record(blocker->format), length = 0;
	u8 record[U16_MAX];

	while (kind_of(blocker->format) == RECFM_FIXED && end > text && end[-1] == ' ')
		end--;
	while (text < end) {
		int byte = codepage_encode(codepage, &text);

		if (byte < 0)
			return refuse_line(blocker, length + 1UL,
					   "this is not UTF-8, or the code page has no such character");
		if (length == most)
			return refuse_line(blocker, length + 1UL,
					   "the line is longer than a record");
		record[length++] = byte;
	}
	return add_record(blocker, record, length);
}

static int add_lines(struct blocker *blocker, const struct codepage *codepage)
{
	const struct source *source = blocker->source;
	char *text = text_lines(source->bytes, source->size);
	int error = 0;

	if (!text)
		return ckd_fail(errno, "%s: %s", source->name,
				errno == EILSEQ ? "not a text file; leave out --text" :
						  strerror(errno));
	for (const char *line = text, *end; *line && !error; line = end + !!*end) {
		end = strchrnul(line, '\n');
		error = add_line(blocker, line, end, codepage);
	}
	free(text);
	return error;
}

static int add_described(struct blocker *blocker)
{
	const struct source *source = blocker->source;
	u32 most = longest_record(blocker->format);
	int error = 0;

	for (size_t at = 0, size; at < source->size && !error; at += size) {
		size = source->size - at < DESCRIPTOR_SIZE ? 0 :
							     get_unaligned_be16(source->bytes + at);
		if (size < DESCRIPTOR_SIZE || size > source->size - at)
			return ckd_fail(
				EINVAL,
				"%s: record %u has no valid descriptor word; nothing was written",
				source->name, source->records + 1);
		if (size - DESCRIPTOR_SIZE > most ||
		    (kind_of(blocker->format) == RECFM_FIXED && size - DESCRIPTOR_SIZE != most))
			return ckd_fail(
				EINVAL,
				"%s: record %u has %zu bytes, and a record takes %u; nothing was written",
				source->name, source->records + 1, size - DESCRIPTOR_SIZE, most);
		error = add_record(blocker, source->bytes + at + DESCRIPTOR_SIZE,
				   size - DESCRIPTOR_SIZE);
	}
	return error;
}

static int add_bytes(struct blocker *blocker)
{
	const struct source *source = blocker->source;
	u32 most = longest_record(blocker->format);
	int error = 0;

	if (kind_of(blocker->format) == RECFM_FIXED && source->size % most)
		return ckd_fail(
			EINVAL,
			"%s: its %zu bytes are not whole records of %u; give --text if it is text",
			source->name, source->size, most);
	for (size_t at = 0; at < source->size && !error; at += most)
		error = add_record(blocker, source->bytes + at,
				   min_t(size_t, most, source->size - at));
	return error;
}

int source_block(struct source *source, struct record_format format, enum record_form form,
		 const struct codepage *codepage)
{
	struct blocker blocker = { source, format };

	return form == FORM_TEXT ? add_lines(&blocker, codepage) :
	       form == FORM_RDW ? add_described(&blocker) : add_bytes(&blocker);
}
