// SPDX-License-Identifier: MIT OR GPL-2.0-only
/* libFuzzer on the reader of channel programs as text. A refusal must be one line. */
#include <assert.h>
#include <string.h>

#include "libckd.h"
#include "text/result.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	struct ckd_ending ending = { .device_status = CKD_UNIT_CHECK,
				     .sense_size = CKD_SENSE_SIZE };
	struct text_file file;

	if (text_parse(&file, "input", data, size, 0)) {
		assert(strncmp(ckd_error(), "input", 5) == 0 && !strchr(ckd_error(), '\n'));
		return 0;
	}
	assert(file.count);
	for (const struct text_program *program = file.programs;
	     program < file.programs + file.count; program++) {
		assert(program->count);
		assert(program->start + (program->count + 2) * TEXT_CCW_SIZE <= file.storage_size);
		for (size_t i = 0; i < program->count; i++)
			assert(program->ccws[i].address + program->ccws[i].count <=
			       file.storage_size);
		ending.ccw = program->start;
		if (file.storage_size < 4096)
			json_object_put(text_result(program, file.storage, &ending));
	}
	text_free(&file);
	return 0;
}
