/* SPDX-License-Identifier: MIT OR GPL-2.0-only */
/* Fetch CCWs from a window of guest storage, and follow their data addresses. */
#ifndef CKD_CCW_H
#define CKD_CCW_H

#include "engine/transfer.h"

#define CKD_CCW_SIZE		8
#define CKD_CCWS_AHEAD		16

/* The channel has found the program at fault. */
#define CKD_EPROGRAM		EPROTO

struct ckd_ccw {
	u8 code;
	u8 flags;
	u16 count;
	u32 data;
};

/**
 * struct ckd_walker - the channel's place in a program
 * @transfer: the data of the command in hand
 * @window: the caller's address of guest storage
 * @window_size: its bytes
 * @flags: CKD_RUN_*
 * @address: of the CCW in hand
 * @ccw: that CCW
 * @count: those of its bytes that no span has had yet
 * @next: the guest address of the next span, or of its IDAW or MIDAW
 * @storing: the command stores into guest storage
 * @last_midaw: the list of MIDAWs has ended
 * @pci: a CCW had that flag
 * @guard: of a head start, while that hands out the spans
 * @ahead_address: where @ahead came from
 * @ahead_size: its valid bytes. A store into them, or a TIC, drops them.
 * @ahead: CCWs, fetched several at a time
 */
struct ckd_walker {
	struct ckd_transfer transfer;
	u64 window;
	u64 window_size;
	u32 flags;
	u32 address;
	struct ckd_ccw ccw;
	u32 count;
	u64 next;
	bool storing;
	bool last_midaw;
	bool pci;
	struct ckd_guard *guard;
	u32 ahead_address;
	u32 ahead_size;
	u8 ahead[CKD_CCWS_AHEAD * CKD_CCW_SIZE];
};

void ckd_walker_init(struct ckd_walker *walker, const struct ckd_memory *memory,
		     const struct ckd_run *run);
int ckd_fetch_command(struct ckd_walker *walker, u32 address);
int ckd_chain_data(struct ckd_walker *walker);
int ckd_walker_advance(struct ckd_transfer *transfer, u32 wanted);

static inline u32 ckd_residual(const struct ckd_walker *walker)
{
	return walker->count + walker->transfer.left;
}

#endif
