/* SPDX-License-Identifier: MIT OR GPL-2.0-only */
/* What a head start adds to the channel: storage keys, and a look at each CCW before it runs. */
#ifndef CKD_GUARD_H
#define CKD_GUARD_H

#include "ccw.h"

/* The longest count, in blocks of 2 KiB, if it starts within one. */
#define CKD_MAX_SPANS		33

/* Runs of blocks that may await their change bits. */
#define CKD_MAX_CHANGED		32

struct ckd_blocks {
	u64 first;
	u32 count;
};

struct ckd_span {
	u64 address;
	u32 size;
	bool skip;
};

/**
 * struct ckd_guard - the state of a head start
 * @keys: the caller's address of the storage keys, or 0
 * @left: commands that may still run
 * @key: the program's
 * @shift: from an address to its key
 * @referenced: for CCWs and for data, the last block that has been marked so
 * @list_end: of the IDAWs or MIDAWs of the command in hand
 * @span_count: entries of @spans
 * @taken: those that the transfer has had
 * @changed_count: entries of @changed
 * @last: the last CCW that has run
 * @last.address: in guest storage
 * @last.count: as it had it
 * @last.residual: as it ended
 * @last.code: its command
 * @last.more: the device had, or wanted, more
 * @spans: all the storage of the command in hand, found once and then checked
 * @changed: what has been stored into and not yet marked, so that one barrier serves many
 */
struct ckd_guard {
	u64 keys;
	u32 left;
	u8 key;
	u8 shift;
	u64 referenced[2];
	u64 list_end;
	u32 span_count;
	u32 taken;
	u32 changed_count;
	struct {
		u32 address;
		u16 count;
		u16 residual;
		u8 code;
		bool more;
	} last;
	struct ckd_span spans[CKD_MAX_SPANS];
	struct ckd_blocks changed[CKD_MAX_CHANGED];
};

void ckd_guard_init(struct ckd_guard *guard, const struct ckd_head_start *start);

/* The walker has fetched a command from @address, perhaps by way of a TIC that stands there. */
bool ckd_guard_passes(struct ckd_guard *guard, struct ckd_walker *walker, u32 address);
int ckd_guard_mark(struct ckd_guard *guard, struct ckd_walker *walker, u32 address);

/* Set the change bits that are owed. It is called however the head start ends. */
int ckd_guard_settle(struct ckd_guard *guard, const struct ckd_memory *memory);

#endif
