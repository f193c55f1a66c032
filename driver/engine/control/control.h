/* SPDX-License-Identifier: MIT OR GPL-2.0-only */
/* The control unit, as one path sees it. The channel calls it; it calls the track. */
#ifndef CKD_CONTROL_H
#define CKD_CONTROL_H

#include "state.h"

#define CKD_NORMAL_END		(CKD_CHANNEL_END | CKD_DEVICE_END)
#define CKD_PROGRAM_FLAGS	(CKD_WAIT | CKD_KEEP_SENSE | CKD_ALLEGIANCE | CKD_CAPACITY_IMAGE | \
				 CKD_LOG_DATA)

int ckd_control_open(struct ckd_control *cu, struct ckd_volume *volume, struct ckd_view *view,
		     bool writable);
void ckd_control_close(struct ckd_control *cu);
void ckd_control_reset(struct ckd_control *cu, enum ckd_signal_kind kind);

void ckd_control_start(struct ckd_control *cu, u32 flags, bool may_defer);
int ckd_control_execute(struct ckd_control *cu, u8 code, struct ckd_transfer *transfer);
int ckd_control_try(struct ckd_control *cu, u8 code, struct ckd_transfer *transfer);
u8 ckd_control_unchain(struct ckd_control *cu, u8 status);
u8 ckd_control_settle(struct ckd_control *cu, u8 status);
void ckd_control_finish(struct ckd_control *cu, struct ckd_ending *ending);
void ckd_control_trace(const struct ckd_control *cu, u8 status, struct ckd_trace *trace);

#endif
