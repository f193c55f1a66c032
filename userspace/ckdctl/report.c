// SPDX-License-Identifier: MIT OR GPL-2.0-only
/* The result of a channel program, for a person. */
#include <stdio.h>

#include "ebcdic/hexdump.h"
#include "engine/env.h"
#include "libckd.h"
#include "report.h"
#include "text/result.h"

static const char * const device_bits[] = {
	"attention", "status modifier", "control unit end", "busy",
	"channel end", "device end", "unit check", "unit exception",
};

static const char * const subchannel_bits[] = {
	"program-controlled interruption", "incorrect length", "program check", "protection check",
	"channel data check", "channel control check", "interface control check", "chaining check",
};

static const char * const orientations[] = {
	[CKD_UNORIENTED] = "not oriented", [CKD_AT_INDEX] = "index",
	[CKD_AT_HOME_ADDRESS] = "home address", [CKD_AT_COUNT] = "count",
	[CKD_AT_KEY] = "key", [CKD_AT_DATA] = "data",
};

static void print_status(u8 device, u8 subchannel)
{
	const char *comma = "";

	for (int bit = 0; bit < 16; bit++) {
		if ((device << 8 | subchannel) & 0x8000 >> bit) {
			printf("%s%s", comma,
			       bit < 8 ? device_bits[bit] : subchannel_bits[bit - 8]);
			comma = ", ";
		}
	}
	putchar('\n');
}

/* A CCW that a data chain leads to carries on the command that began the chain. */
static const char *name_of(const struct text_program *program, size_t number)
{
	if (number >= program->count)
		return "past the last CCW";
	if (program->ccws[number].tic)
		return "TIC";
	while (number && (program->ccws[number - 1].flags & CKD_CCW_CD))
		number--;
	return ckd_command_name(program->ccws[number].code) ?: "unknown command";
}

static u32 entries_of(const struct ckd_run *run)
{
	return min(run->traced, run->trace_size);
}

static void print_trace(const struct text_program *program, const struct ckd_run *run,
			unsigned int heads)
{
	const struct ckd_trace *trace = ckd_pointer(run->trace);

	for (u32 i = 0; i < entries_of(run); i++, trace++) {
		char track[32] = "no track", place[32];

		if (trace->track != CKD_NO_TRACK)
			snprintf(track, sizeof(track), "cyl %u head %u", trace->track / heads,
				 trace->track % heads);
		snprintf(place, sizeof(place),
			 trace->orientation >= CKD_AT_COUNT ? "%s of R%u" : "%s",
			 orientations[trace->orientation], trace->record);
		printf("  CCW %-3u %-26s %-16s %-13s ", text_ccw_number(program, trace->ccw),
		       ckd_command_name(trace->code) ?: "unknown command", track, place);
		print_status(trace->device_status, 0);
	}
	if (run->traced > run->trace_size)
		printf("  and %u more commands\n", run->traced - run->trace_size);
}

struct json_object *report_trace_json(const struct text_program *program,
				      const struct ckd_run *run, unsigned int heads)
{
	const struct ckd_trace *trace = ckd_pointer(run->trace);
	struct json_object *array = json_object_new_array();

	for (u32 i = 0; i < entries_of(run); i++, trace++) {
		struct json_object *entry = json_object_new_object();

		json_object_object_add(entry, "ccw",
				       json_object_new_int64(text_ccw_number(program, trace->ccw)));
		json_object_object_add(entry, "code", text_hex(&trace->code, 1));
		json_object_object_add(entry, "dstat", text_hex(&trace->device_status, 1));
		if (trace->track != CKD_NO_TRACK) {
			json_object_object_add(entry, "cylinder",
					       json_object_new_int64(trace->track / heads));
			json_object_object_add(entry, "head",
					       json_object_new_int64(trace->track % heads));
		}
		json_object_object_add(entry, "orientation",
				       json_object_new_string(orientations[trace->orientation]));
		if (trace->orientation >= CKD_AT_COUNT)
			json_object_object_add(entry, "record", json_object_new_int(trace->record));
		json_object_array_add(array, entry);
	}
	return array;
}

static void print_sense(const struct ckd_ending *ending)
{
	printf("  %s", ckd_reason_text(ending->reason));
	if (ending->error)
		printf(" (%s)", strerror(ending->error));
	printf("\n  sense");
	for (int i = 0; i < ending->sense_size; i++)
		printf("%s%02x", i % 4 ? "" : " ", ending->sense[i]);
	putchar('\n');
}

/* The buffers of the reads that were reached. */
static void print_data(const struct text_file *file, const struct text_program *program,
		       const struct ckd_ending *ending, size_t last)
{
	static struct codepage codepage;

	/* Without iconv's tables, the hex stands alone. */
	if (!*codepage.text[EBCDIC_BLANK])
		codepage_load(&codepage, "037");
	for (size_t i = 0; i < program->count; i++) {
		const struct text_ccw *ccw = &program->ccws[i];
		const u8 *bytes = file->storage + ccw->address;
		size_t size = ccw->count - (i == last ? min(ending->residual, ccw->count) : 0);

		if (!ccw->reported || !size || (ccw->code & 1) || (ccw->flags & CKD_CCW_SKIP) ||
		    (i > last && !memchr_inv(bytes, 0, size)))
			continue;
		printf("  CCW %zu, %s, %zu bytes:\n", i, name_of(program, i), size);
		hexdump(&codepage, "", bytes, size);
	}
}

void report_program(const struct text_file *file, const struct text_program *program,
		    const struct ckd_run *run, unsigned int heads)
{
	const struct ckd_ending *ending = &run->ending;
	size_t last = text_ccw_number(program, ending->ccw);

	printf("Program %zu (line %u)\n", (size_t)(program - file->programs) + 1,
	       program->ccws[0].line);
	print_trace(program, run, heads);
	printf("  ended at CCW %zu (%s), residual %u: ", last, name_of(program, last),
	       ending->residual);
	print_status(ending->device_status, ending->subchannel_status);
	if (ending->device_status & CKD_UNIT_CHECK)
		print_sense(ending);
	print_data(file, program, ending, last);
}
