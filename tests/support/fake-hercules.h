/* SPDX-License-Identifier: MIT OR GPL-2.0-only */
/* A stand-in for Hercules, 3.13 or Hyperion, which calls a plug-in as the channel would. */
#ifndef SUPPORT_HERCULES_H
#define SUPPORT_HERCULES_H

#include <stdbool.h>
#include <stddef.h>

#include "hercules/host.h"

/* Offsets in a device block on x86-64. */
struct hercules_kind {
	const char *name;
	bool is_hyperion;
	size_t size;
	size_t storage;		/* its address, that of its keys, and its last byte */
	size_t descriptor;
	size_t handler;
	size_t orb;
	size_t scsw;		/* after the PMCW */
	size_t sense;		/* after a 32-bit count */
};

/* 3.13 from its machine code, and then each layout that Hyperion's headers have had. */
#define HERCULES_KINDS		5
extern const struct hercules_kind hercules_kinds[HERCULES_KINDS];

#define HERCULES_PATH_GROUP	585	/* from the sense */
#define HERCULES_STORAGE_SIZE	65536

struct hercules_ending {
	uint8_t status;
	uint8_t more;
	uint32_t residual;
};

/* The plug-in's functions but for execute, its device types, and its messages since its load. */
extern const struct herc_handler *hercules_handler;
extern void (*hercules_halt)(struct herc_block *block);
extern char hercules_types[128];
extern char hercules_log[4096];

/* The channel's buffer, and guest storage with a key for each 2 KiB. */
extern uint8_t hercules_buffer[1 << 17];
extern uint8_t hercules_storage[HERCULES_STORAGE_SIZE];
extern uint8_t hercules_keys[HERCULES_STORAGE_SIZE / 2048];

/* Load "hdtckd" or "ckddasd" into a Hercules of that kind. */
void hercules_load(const char *plugin, const struct hercules_kind *kind);

/* A new device block, as Hercules has it before init. */
struct herc_block *hercules_block(void);

/* As a Start Subchannel with format-1 CCWs. Returns the address that the channel begins at. */
uint32_t hercules_start(struct herc_block *block, uint8_t key, uint32_t address);

/* Give init the words of @line. */
int hercules_attach(struct herc_block *block, const char *line);

/* One CCW, whose @data may be NULL. */
struct hercules_ending hercules_ccw(struct herc_block *block, uint8_t code, uint8_t flags,
				    uint32_t count, const void *data);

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

/* And these, by which it finds guest storage and Hercules' own disk. */
extern uint64_t sysblk[512];
extern const char s370_device_attention;
extern struct herc_handler ckddasd_device_hndinfo, ckd_dasd_device_hndinfo;

/* Run a shell command that must succeed, and return the first line of its output. */
const char *hercules_shell(const char *format, ...) __attribute__((format(printf, 1, 2)));

#endif
