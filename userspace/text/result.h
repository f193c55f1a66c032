/* SPDX-License-Identifier: MIT OR GPL-2.0-only */
/* The result of a channel program, as JSON (docs/ccw-text.md). */
#ifndef TEXT_RESULT_H
#define TEXT_RESULT_H

#include <json.h>
#include <linux/ckd.h>

#include "program.h"

/* The number, in @program, of the CCW at @address. */
unsigned int text_ccw_number(const struct text_program *program, uint32_t address);

/* Whether a program ended with unit check or any subchannel status. */
bool text_failed(const struct ckd_ending *ending);

/* A string of lower-case hex digits. */
struct json_object *text_hex(const uint8_t *bytes, size_t size);

/* @storage is guest storage after the run. The caller puts the object. */
struct json_object *text_result(const struct text_program *program, const uint8_t *storage,
				const struct ckd_ending *ending);

#endif
