// SPDX-License-Identifier: MIT OR GPL-2.0-only
/* ckdctl dump: show the records of tracks, as hex beside EBCDIC. */
#include <ctype.h>
#include <stdio.h>

#include "base/error.h"
#include "ebcdic/hexdump.h"
#include "image/salvage.h"
#include "image/slot.h"
#include "imaging.h"

static const char *record_text, *codepage_name;
static struct codepage codepage;

static void print_record(const u8 *slot, const struct ckd_record *record)
{
	printf("Record %u: CCHH %08x, key length %u, data length %u%s\n", record->count[4],
	       get_unaligned_be32(record->count), record->key_length, record->data_length,
	       record->overflow ? ", overflows" : record->data_length ? "" : ", end of file");
	hexdump(&codepage, "key", slot + ckd_key_offset(record), record->key_length);
	hexdump(&codepage, "data", slot + ckd_data_offset(record), record->data_length);
}

/* @only is a record number, or -1 for all. Of a damaged track, all that is left is shown. */
static int dump_track(struct ckd_image *image, u32 track, int only)
{
	const struct ckd_geometry *geometry = &image->geometry;
	u32 offset = CKD_HOME_ADDRESS_SIZE;
	u8 slot[CKD_MAX_SLOT_SIZE];
	struct ckd_record record;
	enum ckd_found found;
	bool shown = only < 0;
	int error = ckd_image_check_track(image, track, slot);

	if (error && error != -EBADMSG)
		return error;
	printf("Track %u (cylinder %u, head %u): home address %02x %08x\n", track,
	       track / geometry->heads, track % geometry->heads, slot[0],
	       get_unaligned_be32(slot + 1));
	while ((found = ckd_slot_record(geometry, slot, offset, &record)) == CKD_FOUND_RECORD &&
	       !(error && ckd_all_zero(record.count, CKD_COUNT_SIZE))) {
		if (only < 0 || only == record.count[4]) {
			print_record(slot, &record);
			shown = true;
		}
		offset = ckd_end_offset(&record);
	}
	if (found != CKD_FOUND_MARKER && only < 0) {
		printf("Not a record, from offset %u:\n", offset);
		hexdump(&codepage, "rest", slot + offset, geometry->slot_size - offset);
	}
	if (!error && !shown)
		return ckd_fail(ENOENT, "%s: track %u has no record %d; leave out --record",
				image->name, track, only);
	return error;
}

/* A track number or CYLINDER/HEAD. Returns what follows it, or NULL. */
static const char *parse_track(const struct ckd_geometry *geometry, const char *text, u32 *track)
{
	unsigned long number, head;
	char *end;

	if (!isdigit((unsigned char)*text))
		return NULL;
	number = strtoul(text, &end, 10);
	if (*end == '/' && isdigit((unsigned char)end[1])) {
		head = strtoul(end + 1, &end, 10);
		if (number >= geometry->cylinders || head >= geometry->heads)
			return NULL;
		number = number * geometry->heads + head;
	}
	*track = number;
	return number < geometry->tracks ? end : NULL;
}

static enum exit_status dump_range(struct ckd_image *image, const char *range, int only)
{
	const struct ckd_geometry *geometry = &image->geometry;
	enum exit_status status = EXIT_OK;
	u32 first = 0, last;
	const char *rest = parse_track(geometry, range, &first);

	last = first;
	if (rest && *rest == '-')
		rest = parse_track(geometry, rest + 1, &last);
	if (!rest || *rest || last < first)
		return unable(
			"%s: '%s' is not on it; give a track from 0 to %u, CYLINDER/HEAD up to %u/%u, or FIRST-LAST",
			image->name, range, geometry->tracks - 1, geometry->cylinders - 1,
			geometry->heads - 1);
	for (u32 track = first; track <= last && !ferror(stdout); track++)
		status = max(status, conclude(dump_track(image, track, only)));
	return status;
}

static enum exit_status dump(char **operands)
{
	struct ckd_image *image = NULL;
	enum exit_status status;
	uint64_t record = 0;

	if (record_text && !parse_number("--record", record_text, 0, UINT8_MAX, &record))
		return EXIT_UNABLE;
	status = conclude(codepage_load(&codepage, codepage_name ?: "037") ?:
			  open_image(&image, operands[0], NULL));
	if (image)
		status = dump_range(image, operands[1] ?: "0", record_text ? (int)record : -1);
	ckd_image_close(image);
	return status;
}

static const struct flag flags[] = {
	{ "record", "N", "only this record", &record_text },
	{ "codepage", "NAME", "for the text; the default is 037", &codepage_name },
	SHADOW_FLAG,
	{ }
};

COMMAND(dump,
	.operands = "TARGET [TRACK[-TRACK]]",
	.min_operands = 1,
	.max_operands = 2,
	.summary = "Show a track's records in hex and EBCDIC; TRACK may be CYLINDER/HEAD",
	.example = "ckdctl dump --record 3 demo.ckd 0/0",
	.flags = flags,
	.run = dump);
