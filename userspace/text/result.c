// SPDX-License-Identifier: MIT OR GPL-2.0-only
/* The result of a channel program, as JSON. */
#include <stdio.h>
#include <stdlib.h>

#include "libckd.h"
#include "result.h"

unsigned int text_ccw_number(const struct text_program *program, uint32_t address)
{
	return address < program->start ? 0 : (address - program->start) / TEXT_CCW_SIZE;
}

bool text_failed(const struct ckd_ending *ending)
{
	return (ending->device_status & CKD_UNIT_CHECK) || ending->subchannel_status;
}

struct json_object *text_hex(const uint8_t *bytes, size_t size)
{
	static const char digits[] = "0123456789abcdef";
	char *text = malloc(2 * size + 1);
	struct json_object *string;

	if (!text)
		abort();
	for (size_t i = 0; i < size; i++) {
		text[2 * i] = digits[bytes[i] >> 4];
		text[2 * i + 1] = digits[bytes[i] & 0xf];
	}
	text[2 * size] = 0;
	string = json_object_new_string(text);
	free(text);
	return string;
}

struct json_object *text_result(const struct text_program *program, const uint8_t *storage,
				const struct ckd_ending *ending)
{
	struct json_object *result = json_object_new_object(), *data = json_object_new_object();
	bool checked = ending->device_status & CKD_UNIT_CHECK;

	for (size_t i = 0; i < program->count; i++) {
		const struct text_ccw *ccw = &program->ccws[i];
		char number[24];

		snprintf(number, sizeof(number), "%zu", i);
		if (ccw->reported)
			json_object_object_add(data, number,
					       text_hex(storage + ccw->address, ccw->count));
	}
	json_object_object_add(result, "ccw",
			       json_object_new_int64(text_ccw_number(program, ending->ccw)));
	json_object_object_add(result, "dstat", text_hex(&ending->device_status, 1));
	json_object_object_add(result, "cstat", text_hex(&ending->subchannel_status, 1));
	json_object_object_add(result, "residual", json_object_new_int(ending->residual));
	json_object_object_add(result, "sense",
			       text_hex(ending->sense, checked ? CKD_SENSE_SIZE : 0));
	if (ending->reason)
		json_object_object_add(result, "reason",
				       json_object_new_string(ckd_reason_text(ending->reason)));
	json_object_object_add(result, "data", data);
	return result;
}
