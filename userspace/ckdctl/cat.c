// SPDX-License-Identifier: MIT OR GPL-2.0-only
/* ckdctl cat: copy a sequential data set or a member to standard output. */
#include <stdio.h>
#include <unistd.h>

#include "base/error.h"
#include "imaging.h"
#include "vtoc/records.h"

#define EBCDIC_TAB	0x05
#define RDW_SIZE	4

static const char *text, *codepage_name, *with_rdw, *as_blocks;

struct printer {
	struct record_sink sink;
	struct codepage codepage;
	bool padded;		/* trailing blanks only fill the record */
	u32 held;
	u8 record[UINT16_MAX];	/* from its descriptor word on */
};

static int output_state(void)
{
	return ferror(stdout) ? ckd_fail_errno("standard output") : 0;
}

static int put_bytes(struct record_sink *sink, const u8 *bytes, u32 length, bool last)
{
	fwrite_unlocked(bytes, 1, length, stdout);
	return output_state();
}

static int put_line(struct record_sink *sink, const u8 *bytes, u32 length, bool last)
{
	const struct printer *printer = container_of(sink, struct printer, sink);

	while (printer->padded && length && bytes[length - 1] == EBCDIC_BLANK)
		length--;
	for (u32 i = 0; i < length; i++)
		for (const char *c = printer->codepage.text[bytes[i]]; *c; c++)
			putchar_unlocked(*c);
	if (last)
		putchar_unlocked('\n');
	return output_state();
}

static int put_with_rdw(struct record_sink *sink, const u8 *bytes, u32 length, bool last)
{
	struct printer *printer = container_of(sink, struct printer, sink);

	if (length > sizeof(printer->record) - RDW_SIZE - printer->held)
		return ckd_fail(EFBIG, "a record is too long for a descriptor word; use --blocks");
	memcpy(printer->record + RDW_SIZE + printer->held, bytes, length);
	printer->held += length;
	if (!last)
		return 0;
	length = RDW_SIZE + printer->held;
	printer->held = 0;
	put_unaligned_be32(length << 16, printer->record);
	return put_bytes(sink, printer->record, length, true);
}

static int set_up(struct printer *printer)
{
	int error;

	if (!!(text || codepage_name) + !!with_rdw + !!as_blocks > 1)
		return ckd_fail(EINVAL, "--text, --rdw and --blocks exclude each other; give one");
	if (!text && !codepage_name) {
		printer->sink.put = with_rdw ? put_with_rdw : put_bytes;
		printer->sink.whole_blocks = as_blocks;
		if (isatty(STDOUT_FILENO))
			return ckd_fail(EINVAL,
					"standard output is a terminal; give --text, or send the bytes to a file");
		return 0;
	}
	printer->sink.put = put_line;
	error = codepage_load(&printer->codepage, codepage_name ?: "037");
	if (printer->codepage.control[EBCDIC_TAB])
		strcpy(printer->codepage.text[EBCDIC_TAB], "\t");
	return error;
}

/* Cut NAME(MEMBER) in two. */
static char *split_member(char *name)
{
	char *open = strchr(name, '('), *end = strchr(name, '\0');

	if (!open || end[-1] != ')')
		return NULL;
	*open = '\0';
	end[-1] = '\0';
	return open + 1;
}

static int print(struct printer *printer, struct ckd_image *image, char *name)
{
	const char *member = split_member(name);
	struct data_set set;
	struct vtoc vtoc;
	int error = vtoc_open(&vtoc, image) ?: vtoc_find(&vtoc, name, &set);

	if (error)
		return error;
	printer->padded = (set.dscb[DS1RECFM] & RECFM_KIND) == RECFM_FIXED;
	error = records_read(image, &set, member, &printer->sink);
	if (!error && printer->sink.doubt)
		warning("%s: %s: %s", image->name, set.name, printer->sink.doubt);
	return error;
}

static enum exit_status cat(char **operands)
{
	static struct printer printer;
	struct ckd_image *image = NULL;
	int error = set_up(&printer) ?: open_image(&image, operands[0], NULL) ?:
		    print(&printer, image, operands[1]);

	ckd_image_close(image);
	/* main() reports a failure of standard output. */
	return ferror(stdout) ? EXIT_UNABLE : conclude(error);
}

static const struct flag flags[] = {
	{ "text", NULL, "one line of UTF-8 for each record", &text },
	{ "codepage", "NAME", "the same from this code page, not 037", &codepage_name },
	{ "rdw", NULL, "put a record descriptor word before each record", &with_rdw },
	{ "blocks", NULL, "give the blocks as they are on the volume", &as_blocks },
	SHADOW_FLAG,
	{ }
};

COMMAND(cat,
	.operands = "TARGET 'NAME[(MEMBER)]'",
	.min_operands = 2,
	.max_operands = 2,
	.summary = "Copy a sequential data set or a PDS member to standard output",
	.example = "ckdctl cat --text demo.ckd DEMO.TEXT",
	.flags = flags,
	.run = cat);
