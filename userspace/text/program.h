/* SPDX-License-Identifier: MIT OR GPL-2.0-only */
/* Channel programs as text (docs/ccw-text.md), and their place in guest storage. */
#ifndef TEXT_PROGRAM_H
#define TEXT_PROGRAM_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define TEXT_MAX_SIZE		(64 << 20)	/* bytes of a file */
#define TEXT_MAX_CCWS		1000000
#define TEXT_MAX_STORAGE	(1 << 30)	/* bytes of all buffers */

#define TEXT_CCW_SIZE		8

/**
 * struct text_ccw - one CCW of a program
 * @line: in the file, from 1
 * @address: of its buffer; for a TIC, of its target
 * @count: bytes of the buffer
 * @code: command code
 * @flags: CKD_CCW_CD and its kin
 * @tic: it was written as "TIC LABEL"
 * @reported: it has no data of its own and is no TIC, so a result shows its buffer
 */
struct text_ccw {
	unsigned int line;
	uint32_t address;
	uint16_t count;
	uint8_t code;
	uint8_t flags;
	bool tic;
	bool reported;
};

/**
 * struct text_program - one channel program
 * @ccws: in order
 * @count: of @ccws, at least 1
 * @start: address of its first CCW. Two invalid CCWs follow its last.
 * @expectations: the words after each "=>", joined by blanks; or NULL
 */
struct text_program {
	struct text_ccw *ccws;
	size_t count;
	uint32_t start;
	char *expectations;
};

/**
 * struct text_file - the programs of one file, ready to run
 * @programs: in order
 * @count: of @programs, at least 1
 * @storage: guest storage from address 0, with format-1 CCWs and their buffers
 * @storage_size: its bytes
 * @device_type: from a line "#! volume TYPE CYLINDERS"; by default "3390"
 * @cylinders: from that line; by default 10
 */
struct text_file {
	struct text_program *programs;
	size_t count;
	uint8_t *storage;
	size_t storage_size;
	char device_type[16];
	unsigned int cylinders;
};

/*
 * Read the file @name ("-" for standard input), or parse @size bytes that stand
 * for it. Storage below @base, a multiple of 8, is left zero for the caller.
 * They return 0, or a negative errno and a message in ckd_error().
 */
int text_load(struct text_file *file, const char *name, uint32_t base);
int text_parse(struct text_file *file, const char *name, const void *bytes, size_t size,
	       uint32_t base);
void text_free(struct text_file *file);

#endif
