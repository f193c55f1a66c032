/* SPDX-License-Identifier: MIT OR GPL-2.0-only */
/* The result of a channel program, for a person. */
#ifndef CKDCTL_REPORT_H
#define CKDCTL_REPORT_H

#include <linux/ckd.h>

#include "text/program.h"

/* @run has ended, and its window is @file's storage. */
void report_program(const struct text_file *file, const struct text_program *program,
		    const struct ckd_run *run, unsigned int heads);

/* The entries of @run's trace, as an array for --json. */
struct json_object *report_trace_json(const struct text_program *program,
				      const struct ckd_run *run, unsigned int heads);

#endif
