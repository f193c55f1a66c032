/* SPDX-License-Identifier: MIT OR GPL-2.0-only */
/* What Hercules 3.13 or SDL Hyperion and a device-handler plug-in expect of each other. */
#ifndef HERCULES_HOST_H
#define HERCULES_HOST_H

#include <stdint.h>

/* Hercules' block for one device. Only block.c and identity.c look inside. */
struct herc_block;

/*
 * Called for each CCW but TIC, and so for each piece of a data chain. @chained
 * has the chaining flags of the CCW before. On entry *@more and *@status are 0,
 * and *@residual is @count.
 */
typedef void herc_execute_fn(struct herc_block *block, uint8_t code, uint8_t flags, uint8_t chained,
			     uint16_t count, uint8_t previous, int sequence, uint8_t *buffer,
			     uint8_t *more, uint8_t *status, uint16_t *residual);

/* Hyperion gathers a data-chained write, and gives it the flags of its last CCW. */
typedef void hyperion_execute_fn(struct herc_block *block, uint8_t code, uint8_t flags,
				 uint8_t chained, uint32_t count, uint8_t previous, int sequence,
				 uint8_t *buffer, uint8_t *more, uint8_t *status,
				 uint32_t *residual);

typedef int herc_init_fn(struct herc_block *block, int argc, char **argv);
typedef void herc_query_fn(struct herc_block *block, const char **class, int size, char *text);

/**
 * struct herc_handler - the functions of one device type, in 3.13
 * @init: at attach and devinit, with the words after the type; negative fails
 * @execute: see herc_execute_fn
 * @close: at devinit, and at detach if the block holds a descriptor
 * @query: for devlist; @size may be 0
 * @start: before a channel program, whose address is only then taken from the ORB
 * @end: after it, however it ended
 * @resume: after a suspension
 * @suspend: before one
 * @unused: eleven more, which may be null
 */
struct herc_handler {
	herc_init_fn *init;
	herc_execute_fn *execute;
	int (*close)(struct herc_block *block);
	herc_query_fn *query;
	void (*start)(struct herc_block *block);
	void (*end)(struct herc_block *block);
	void (*resume)(struct herc_block *block);
	void (*suspend)(struct herc_block *block);
	void *unused[11];
};

/* The same in Hyperion 4.1 to 4.9. Its @query may get no block, and @halt comes from any thread. */
struct hyperion_handler {
	herc_init_fn *init;
	hyperion_execute_fn *execute;
	int (*close)(struct herc_block *block);
	herc_query_fn *query;
	void *extended_query;
	void (*start)(struct herc_block *block);
	void (*end)(struct herc_block *block);
	void (*resume)(struct herc_block *block);
	void (*suspend)(struct herc_block *block);
	void (*halt)(struct herc_block *block);
	void *unused[15];
};

/* Returns 0 if Hercules' structure @name has this version and size. */
typedef int herc_check_fn(const char *name, const char *version, int size);
typedef void herc_add_fn(const char *type, const void *handler);

/* A plug-in exports these. 3.13 calls them at load, at load, and at unload or quit. */
int hdl_depc(herc_check_fn check);
void hdl_ddev(herc_add_fn add);
int hdl_fini(void);

/* Hyperion calls these in their place. */
int hdl_check_depends_ep(herc_check_fn check);
void hdl_define_devtypes_ep(herc_add_fn add);
int hdl_on_module_unload_ep(void);

/* Both export these. */
void logmsg(const char *format, ...) __attribute__((format(printf, 1, 2)));
int device_attention(struct herc_block *block, uint8_t status);

/* From device_attention(): the subchannel is in use, so ask again later. */
#define HERC_TRY_LATER		1

/* The status that makes the channel repeat a CCW, within the first 254 of a program. */
#define HERC_COMMAND_RETRY	0x4e
#define HERC_MAX_RETRIES	254

#endif
