/* SPDX-License-Identifier: MIT OR GPL-2.0-only */
/* What Hercules 3.13 and a device-handler plug-in expect of each other. */
#ifndef HERCULES_HOST_H
#define HERCULES_HOST_H

#include <stdint.h>

/* Hercules' block for one device. Only block.c looks inside. */
struct herc_block;

/*
 * Called for each CCW but TIC, and so for each piece of a data chain. @chained
 * has the chaining flags of the CCW before. On entry *@more and *@status are 0,
 * and *@residual is @count.
 */
typedef void herc_execute_fn(struct herc_block *block, uint8_t code, uint8_t flags, uint8_t chained,
			     uint16_t count, uint8_t previous, int sequence, uint8_t *buffer,
			     uint8_t *more, uint8_t *status, uint16_t *residual);

/**
 * struct herc_handler - the functions of one device type
 * @init: at attach and devinit, with the words after the type; negative fails
 * @execute: see herc_execute_fn
 * @close: at devinit, and at detach if the block holds a descriptor
 * @query: for devlist; @size may be 0
 * @start: before a channel program
 * @end: after it, however it ended
 * @resume: after a suspension
 * @suspend: before one
 * @unused: eleven more, which may be null
 */
struct herc_handler {
	int (*init)(struct herc_block *block, int argc, char **argv);
	herc_execute_fn *execute;
	int (*close)(struct herc_block *block);
	void (*query)(struct herc_block *block, const char **class, int size, char *text);
	void (*start)(struct herc_block *block);
	void (*end)(struct herc_block *block);
	void (*resume)(struct herc_block *block);
	void (*suspend)(struct herc_block *block);
	void *unused[11];
};

/* Returns 0 if Hercules' structure @name has this version and size. */
typedef int herc_check_fn(const char *name, const char *version, int size);
typedef int herc_add_fn(const char *type, const struct herc_handler *handler);

/* A plug-in exports these. Hercules calls them at load, at load, and at unload or quit. */
int hdl_depc(herc_check_fn check);
void hdl_ddev(herc_add_fn add);
int hdl_fini(void);

/* Hercules exports these. */
void logmsg(const char *format, ...) __attribute__((format(printf, 1, 2)));
int device_attention(struct herc_block *block, uint8_t status);

/* From device_attention(): the subchannel is in use, so ask again later. */
#define HERC_TRY_LATER		1

/* The status that makes the channel repeat a CCW, within the first 254 of a program. */
#define HERC_COMMAND_RETRY	0x4e
#define HERC_MAX_RETRIES	254

#endif
