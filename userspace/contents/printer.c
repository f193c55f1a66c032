// SPDX-License-Identifier: MIT OR GPL-2.0-only
/* Records as the bytes of a file. */
#include "base/error.h"
#include "printer.h"

#define EBCDIC_TAB	0x05

static struct printer *printer_of(struct record_sink *sink)
{
	return container_of(sink, struct printer, sink);
}

static int output_state(const struct printer *printer)
{
	return ferror_unlocked(printer->out) ? ckd_fail_errno(printer->out_name) : 0;
}

static int put_bytes(struct record_sink *sink, const u8 *bytes, u32 length, bool last)
{
	fwrite_unlocked(bytes, 1, length, printer_of(sink)->out);
	return output_state(printer_of(sink));
}

static int put_line(struct record_sink *sink, const u8 *bytes, u32 length, bool last)
{
	const struct printer *printer = printer_of(sink);

	while (printer->padded && last && length && bytes[length - 1] == EBCDIC_BLANK)
		length--;
	for (u32 i = 0; i < length; i++)
		for (const char *c = printer->codepage.text[bytes[i]]; *c; c++)
			putc_unlocked(*c, printer->out);
	if (last)
		putc_unlocked('\n', printer->out);
	return output_state(printer);
}

static int put_with_rdw(struct record_sink *sink, const u8 *bytes, u32 length, bool last)
{
	struct printer *printer = printer_of(sink);

	if (length > sizeof(printer->record) - DESCRIPTOR_SIZE - printer->held)
		return ckd_fail(EFBIG, "a record is too long for a descriptor word; use --blocks");
	memcpy(printer->record + DESCRIPTOR_SIZE + printer->held, bytes, length);
	printer->held += length;
	if (!last)
		return 0;
	length = DESCRIPTOR_SIZE + printer->held;
	printer->held = 0;
	put_unaligned_be32(length << 16, printer->record);
	return put_bytes(sink, printer->record, length, true);
}

int printer_init(struct printer *printer, enum record_form form, const char *codepage)
{
	int error = form == FORM_TEXT ? codepage_load(&printer->codepage, codepage) : 0;

	printer->sink = (struct record_sink){
		form == FORM_TEXT ? put_line : form == FORM_RDW ? put_with_rdw : put_bytes,
		form == FORM_BLOCKS,
	};
	if (!error && form == FORM_TEXT && printer->codepage.control[EBCDIC_TAB])
		memcpy(printer->codepage.text[EBCDIC_TAB], "\t", sizeof("\t"));
	return error;
}

void printer_start(struct printer *printer, FILE *out, const char *out_name, bool padded)
{
	printer->out = out;
	printer->out_name = out_name;
	printer->padded = padded;
	printer->held = 0;
}
