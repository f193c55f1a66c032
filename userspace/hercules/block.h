/* SPDX-License-Identifier: MIT OR GPL-2.0-only */
/* Fields of Hercules' device block. In an unknown block, nothing is read or written. */
#ifndef HERCULES_BLOCK_H
#define HERCULES_BLOCK_H

#include <stdbool.h>

#include "host.h"

/* Find out whether this Hercules has the block that we know. Call it first. */
bool block_identify(herc_check_fn check);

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

#endif
