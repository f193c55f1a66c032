/* SPDX-License-Identifier: MIT OR GPL-2.0-only */
/* An input of the engine's fuzzer: this header, then the start of guest storage. */
#ifndef FUZZ_ENGINE_H
#define FUZZ_ENGINE_H

#include <stdint.h>

enum {
	FUZZ_SYNC = 1 << 0,
	FUZZ_RESTRICTED = 1 << 1,
	FUZZ_READ_ONLY = 1 << 2,
	FUZZ_TRACED = 1 << 3,
	FUZZ_TWO_PATHS = 1 << 4,	/* the second program runs on a path of its own */
	FUZZ_CHANGED_LATE = 1 << 5,	/* the patch comes between the programs, as from outside */
};

struct fuzz_program {
	uint8_t start;		/* in CCWs */
	uint8_t stepped;
	uint8_t path_flags;	/* bits 0 to 7 of a run's flags */
	uint8_t run_flags;	/* bits 8 to 15 */
	uint8_t signal;		/* to send afterwards, plus 1 */
};

struct fuzz_header {
	uint8_t kind;
	uint8_t slot;
	uint8_t options;
	uint8_t first, last, writes;	/* the restriction */
	uint8_t backing_fails_at;	/* 0 for never */
	uint8_t memory_fails_at;
	struct fuzz_program programs[2];
	uint8_t patch_track;		/* makes one track hostile */
	uint8_t patch_offset[2];
	uint8_t patch_size;
	uint8_t patch[26];
};

static inline uint32_t fuzz_slot_size(const struct fuzz_header *header)
{
	static const uint32_t sizes[] = { 1024, 2048, 5120, 1536, 1024, 2048, 9216, 65536 };

	return sizes[header->slot % 8];
}

#endif
