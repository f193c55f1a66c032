/* SPDX-License-Identifier: MIT OR GPL-2.0-only */
/* Fields of Hercules' device block. In an unknown block, none is used. */
#ifndef HERCULES_BLOCK_H
#define HERCULES_BLOCK_H

#include <linux/ckd.h>
#include <stdbool.h>
#include <stddef.h>

#include "host.h"

/* Larger than any block, for one that only Hercules' own disk code gets to see. */
#define BLOCK_SCRATCH_SIZE	65536

/* Call one of these at load, and then block_survey() with each block at its init. */
void block_expect_3(herc_check_fn check, const struct herc_handler *handler);
void block_expect_hyperion(const struct hyperion_handler *handler);
bool block_survey(struct herc_block *block);

bool block_is_hyperion(void);

/* The table of Hercules' own CKD disk, or NULL. Its first four entries are the same in both. */
const struct herc_handler *block_own_handler(void);

/* Leave the device to that. Returns false if the block is unknown. */
bool block_disown(struct herc_block *block);

/* Where the block has its handler and its PMCW's device number; 0 if it is unknown. */
size_t block_handler_offset(void);
size_t block_number_offset(void);

/* Hercules closes a device at detach only if its block holds a descriptor. */
void block_set_descriptor(struct herc_block *block, int fd);

/* The bytes that the channel hands to a guest that asked for concurrent sense. */
void block_set_sense(struct herc_block *block, const uint8_t *sense, uint32_t size);

/* Whether Hercules has reset the device since the last call. */
bool block_was_reset(struct herc_block *block);

/* Let channel programs run in the CPU's thread, which saves two thread switches. */
void block_allow_cpu_thread(struct herc_block *block, bool allow);

/* If this is the CPU's thread, have a device thread repeat the CCW, and return true. */
bool block_leave_cpu_thread(struct herc_block *block);

/*
 * Describe the program that is being started. Returns 0; -EAGAIN if Hercules
 * must run all of this one itself; or -ENOTSUP if that holds for all.
 */
int block_get_program(struct herc_block *block, struct ckd_head_start *start);

/* Have the channel begin at this CCW. */
void block_set_start(struct herc_block *block, uint32_t address);

/* The CCW that the channel has fetched. */
uint32_t block_ccw_address(struct herc_block *block);

/* Keep the channel from storing data for the command in hand. */
void block_store_nothing(struct herc_block *block);

#endif
