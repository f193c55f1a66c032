/* SPDX-License-Identifier: MIT OR GPL-2.0-only */
/* The commands of the program in hand, for the volume's log in case it is rejected. */
#ifndef CKD_JOURNAL_H
#define CKD_JOURNAL_H

#include "ccw.h"
#include "engine/control/state.h"

/* The first commands set the extent and the mask, so they stay when the others go round. */
#define CKD_JOURNAL_HEAD	2
#define CKD_JOURNAL_RING	(CKD_LOGGED_COMMANDS - CKD_JOURNAL_HEAD)

/* In place of a CCW's address: the command came as a step. */
#define CKD_STEPPED		U32_MAX

/**
 * struct ckd_journal - the last commands, each in its slot
 * @count: of commands so far; a search that is repeated is one
 * @slot: of the last
 * @ccws: where each stands in guest storage, which is read only after a fault
 * @commands: the status of each; and all else of one that is CKD_STEPPED
 */
struct ckd_journal {
	u32 count;
	u32 slot;
	u32 ccws[CKD_LOGGED_COMMANDS];
	struct ckd_logged commands[CKD_LOGGED_COMMANDS];
};

static inline void ckd_journal_add(struct ckd_journal *journal, u32 address)
{
	if (!journal->count++)
		journal->slot = 0;
	else if (++journal->slot == CKD_LOGGED_COMMANDS)
		journal->slot = CKD_JOURNAL_HEAD;
	journal->ccws[journal->slot] = address;
}

static inline void ckd_journal_ccw(struct ckd_journal *journal, u32 address, u8 status)
{
	if (!journal->count || journal->ccws[journal->slot] != address)
		ckd_journal_add(journal, address);
	journal->commands[journal->slot].device_status = status;
}

/* Programs count on these in their normal course. */
static inline bool ckd_is_routine(enum ckd_reason reason)
{
	return reason == CKD_NO_RECORD_FOUND || reason == CKD_END_OF_CYLINDER ||
	       reason == CKD_MASK_FORBIDS_SEEK || reason == CKD_RESET_NOTIFICATION;
}

void ckd_journal_step(struct ckd_journal *journal, const struct ckd_memory *memory,
		      const struct ckd_step *step, bool continued, u8 status);
void ckd_journal_reject(const struct ckd_journal *journal, const struct ckd_control *cu,
			const struct ckd_walker *walker, const struct ckd_ending *ending);
int ckd_journal_recall(struct ckd_path *path, struct ckd_rejected *rejected);

#endif
