/* SPDX-License-Identifier: MIT OR GPL-2.0-only */
/* A device line: its options, and the volume that it names. */
#ifndef HERCULES_LINE_H
#define HERCULES_LINE_H

#include <limits.h>

#include "libckd/open.h"

/**
 * struct flavour - what tells the two plug-ins apart
 * @types: the device types of its lines, ending with NULL
 * @stands_in: those are Hercules' own, and a line means what it does to Hercules
 */
extern const struct flavour {
	const char *types[12];
	bool stands_in;
} flavour;

/**
 * struct line - what a device line asks for
 * @target: a device, an image, or "BASE,sf=PATTERN"
 * @how: to open it
 * @log: where rejected programs are saved, or NULL
 * @own_thread: nosyncio
 * @by_steps: Hercules' channel is to run every CCW
 */
struct line {
	char target[2 * PATH_MAX];
	struct ckd_opening how;
	const char *log;
	bool own_thread;
	bool by_steps;
};

/* Both set ckd_error(). With -ENOTSUP, Hercules' own disk may do better. */
int line_parse(struct line *line, int argc, char **argv);
int line_open(const struct line *line, struct ckd **ckd, struct ckd_info *info);

#endif
