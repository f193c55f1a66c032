/* SPDX-License-Identifier: MIT OR GPL-2.0-only */
/* A stand-in for Hercules, which loads build/hdtckd.so and calls it as the channel would. */
#ifndef SUPPORT_HERCULES_H
#define SUPPORT_HERCULES_H

#include <stdbool.h>
#include <stddef.h>

#include "hercules/host.h"

/* Debian's Hercules 3.13 for x86-64: from its lsdep command and its machine code. */
#define HERCULES_BLOCK_SIZE	7656
#define HERCULES_DESCRIPTOR	4236
#define HERCULES_SENSE		4652	/* after a 32-bit count */
#define HERCULES_PATH_GROUP	5237

struct hercules_ending {
	uint8_t status;
	uint8_t more;
	uint16_t residual;
};

/* The plug-in's table, its messages since hercules_load(), and the channel's buffer. */
extern const struct herc_handler *hercules_handler;
extern char hercules_log[4096];
extern uint8_t hercules_buffer[65536];

/* Load the plug-in into a Hercules with such a device block. */
void hercules_load(int block_size, size_t sense_offset);

/* A new device block. Any access to a sealed one is a crash. */
struct herc_block *hercules_block(bool sealed);

/* Give init the words of @line. */
int hercules_attach(struct herc_block *block, const char *line);

/* One CCW, whose @data may be NULL. */
struct hercules_ending hercules_ccw(struct herc_block *block, uint8_t code, uint8_t flags,
				    uint16_t count, const void *data);

/* A program of one CCW with SLI and a count of 32. Returns its status. */
uint8_t hercules_program(struct herc_block *block, uint8_t code);

/* Refuse this many calls of device_attention() as busy. */
void hercules_refuse_attention(int times);

/* Wait up to ten seconds for the status of a call that was accepted; 0 if none came. */
uint8_t hercules_await_attention(void);
unsigned int hercules_attentions(void);

/* Hercules' disk code exports this, and the plug-in calls it to see where sense lies. */
void ckd_build_sense(void *block, uint8_t byte0, uint8_t byte1, uint8_t byte2, uint8_t format,
		     uint8_t message);

/* Run a shell command that must succeed, and return the first line of its output. */
const char *hercules_shell(const char *format, ...) __attribute__((format(printf, 1, 2)));

#endif
