/* SPDX-License-Identifier: MIT OR GPL-2.0-only */
/* A small attached volume, and channel programs for it written as text. */
#ifndef SUPPORT_RIG_H
#define SUPPORT_RIG_H

#include <endian.h>
#include <errno.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stdint.h>
#include <stdio.h>

#include <cmocka.h>

#include "libckd.h"
#include "text/program.h"

/* A 3390 of three cylinders. Tracks 1 to 4 have two records of 16 bytes a1. */
struct rig {
	char image[256];
	char device[32];
	unsigned int number;
	struct ckd *a, *b;	/* two paths */
};

extern struct rig rig;

/* cmocka's set-up and tear-down. */
int rig_attach(void **state);
int rig_detach(void **state);

struct rig_program {
	struct text_file file;
	struct ckd_run run;
};

void rig_load(struct rig_program *program, unsigned int flags, const char *text);
const uint8_t *rig_data(const struct rig_program *program, size_t ccw);

/* Run @text on @path, and give how it ended. */
struct ckd_ending rig_run(struct ckd *path, unsigned int flags, const char *text);

/* Wait until the volume's counter of this name, as in sysfs, has reached @value. */
void rig_await(const char *counter, unsigned long value);
unsigned long rig_counter(const char *counter);

/* @track is four hex digits. These lead up to record 1. */
#define RIG_LOCATE(mask, operation, track)					\
	"63 CC 16 " mask " c0 0010 00000000 0000 " track " 0000 " track "\n"	\
	"47 CC 16 " operation " 00 00 01 0000 " track " 0000 " track " 01\n"
#define RIG_READ(track)		RIG_LOCATE("40", "06", track) "06 - 16\n"
#define RIG_WRITE(track, byte)	RIG_LOCATE("80", "01", track) "05 - 16 " byte "*16\n"
#define RIG_LOOP		"again: 03 CC 0\nTIC again\n"

#endif
