/* SPDX-License-Identifier: MIT OR GPL-2.0-only */
/* One path, and the two ways of running programs on it. */
#ifndef CKD_SUBCHANNEL_H
#define CKD_SUBCHANNEL_H

#include "attempt.h"
#include "engine/control/control.h"
#include "guard.h"
#include "journal.h"

enum ckd_activity {
	CKD_IDLE,
	CKD_PAUSED_AT_PCI,
	CKD_PAUSED_AT_SUSPEND,	/* to the device, the program has ended */
	CKD_STEPPING,
};

/**
 * struct ckd_pieces - a command that comes in data-chained steps
 * @buffer: its data; allocated at the first such command
 * @size: bytes in @buffer
 * @used: of a read, those that have been handed out
 * @wanted: a write is tried again once @size has reached this
 * @code: the command
 * @status: its ending status, held back for the last piece; 0 until it has run
 * @open: more pieces are to come
 */
struct ckd_pieces {
	u8 *buffer;
	u32 size;
	u32 used;
	u32 wanted;
	u8 code;
	u8 status;
	bool open;
};

/**
 * struct ckd_subchannel - one path; its owner lets in one thread at a time
 * @cu: the control unit's side
 * @memory: the caller's
 * @observe: if not NULL, is shown each command as it ends
 * @activity: what the path is in the middle of
 * @resume_at: the next CCW of a paused program
 * @walker: for whole programs
 * @guard: for a head start
 * @attempt: for a program that must not wait
 * @pieces: for stepping
 * @journal: the commands of the program in hand
 */
struct ckd_subchannel {
	struct ckd_control cu;
	const struct ckd_memory *memory;
	void (*observe)(const struct ckd_subchannel *subchannel, const struct ckd_trace *trace);
	enum ckd_activity activity;
	u32 resume_at;
	struct ckd_walker walker;
	struct ckd_guard guard;
	struct ckd_attempt attempt;
	struct ckd_pieces pieces;
	struct ckd_journal journal;
};

int ckd_subchannel_open(struct ckd_subchannel *subchannel, struct ckd_volume *volume,
			struct ckd_view *view, const struct ckd_memory *memory, bool writable);
void ckd_subchannel_close(struct ckd_subchannel *subchannel);

int ckd_subchannel_request(struct ckd_subchannel *subchannel, unsigned int number, void *argument);
int ckd_subchannel_batch(struct ckd_subchannel *subchannel, struct ckd_batch *batch,
			 int (*run)(struct ckd_subchannel *subchannel, u64 address));

/* These answer the ioctls of the same names, on structures that have been copied in. */
int ckd_subchannel_info(struct ckd_subchannel *subchannel, struct ckd_info *info);
int ckd_subchannel_restrict(struct ckd_subchannel *subchannel,
			    const struct ckd_restriction *restriction);
int ckd_subchannel_run(struct ckd_subchannel *subchannel, struct ckd_run *run);
int ckd_subchannel_head_start(struct ckd_subchannel *subchannel, struct ckd_head_start *start);
int ckd_subchannel_begin(struct ckd_subchannel *subchannel, const struct ckd_begin *begin);
int ckd_subchannel_step(struct ckd_subchannel *subchannel, struct ckd_step *step);
void ckd_subchannel_end(struct ckd_subchannel *subchannel);

/* As ckd_subchannel_run(), or -EAGAIN if that is to be called where it may wait. */
int ckd_subchannel_attempt(struct ckd_subchannel *subchannel, struct ckd_run *run);

/* Any thread may call the first. It then waits for its turn on the path, and calls the second. */
int ckd_subchannel_signal(struct ckd_subchannel *subchannel, const struct ckd_signal *signal);
void ckd_subchannel_signalled(struct ckd_subchannel *subchannel, const struct ckd_signal *signal);

/* For program.c and step.c. */
void ckd_subchannel_start(struct ckd_subchannel *subchannel, u32 flags, bool may_defer);
int ckd_subchannel_finish(struct ckd_subchannel *subchannel, struct ckd_ending *ending, int err);

#endif
