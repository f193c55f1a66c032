/* SPDX-License-Identifier: MIT OR GPL-2.0-only */
/* The rig in RAM, for the suites that look inside the engine or make its backing fail. */
#ifndef CKD_TEST_RAM_H
#define CKD_TEST_RAM_H

#include "engine/channel/subchannel.h"
#include "rows.h"

#define RAM_CHUNKS	96

enum ram_call { RAM_MAP, RAM_WRITE, RAM_FLUSH, RAM_READ_AHEAD, RAM_CHECK, RAM_CALLS };

struct ram_path {
	struct ckd_subchannel subchannel;
	struct ckd_view view;
	struct rig *rig;
};

/**
 * struct rig - a volume whose chunks are made when they are first used
 * @volume: the engine's
 * @paths: those that are open
 * @chunks: those that exist
 * @chunk_count: how many
 * @written: a bit for each of the first tracks that the engine wrote to
 * @calls: how often the engine made each call
 * @failing: the call that is to fail
 * @fail_at: with this number in @calls
 * @error: and this positive errno, unless it is 0
 */
struct rig {
	struct ckd_volume volume;
	struct ram_path *paths[RIG_PATHS];
	struct {
		u64 position;
		u8 *bytes;
	} chunks[RAM_CHUNKS];
	u32 chunk_count;
	u64 written[2];
	u32 calls[RAM_CALLS];
	enum ram_call failing;
	u32 fail_at;
	int error;
};

/* The byte of the image at @position, or NULL without memory. */
u8 *ram_byte(struct rig *rig, u64 position);
struct ckd_subchannel *ram_subchannel(struct rig *rig, u32 path);

void ram_fail(struct kunit *test, struct rig *rig, const struct op *op);
void ram_expect_calls(struct kunit *test, struct rig *rig, const struct op *op);
void ram_expect_counter(struct kunit *test, struct rig *rig, const struct op *op);
void ram_unmap_guest(struct kunit *test, struct rig *rig, const struct op *op);

/* Items of a row. FAIL() lets @after such calls succeed first. */
#define FAIL(call, after, number) \
	CALL(ram_fail, .code = RAM_##call, .count = after, .at = number)
#define CALLS(call, n)			CALL(ram_expect_calls, .code = RAM_##call, .count = n)
#define COUNTED(counter, n)		CALL(ram_expect_counter, .code = CKD_##counter, .count = n)
#define UNMAPPED(address)		CALL(ram_unmap_guest, .at = 0x##address)

#endif
