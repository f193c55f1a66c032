// SPDX-License-Identifier: MIT OR GPL-2.0-only
/* The life of a path's side of the control unit, and of each program on it. */
#include "control.h"
#include "sense.h"

/* @cu is zeroed. */
int ckd_control_open(struct ckd_control *cu, struct ckd_volume *volume, struct ckd_view *view,
		     bool writable)
{
	int err;

	cu->features = ckd_unit_features(volume->unit, &volume->geometry);
	cu->rules = volume->unit->rules;
	ckd_path_open(&cu->path, volume, writable);
	err = ckd_track_init(&cu->track, &cu->path, view);
	if (err) {
		ckd_track_destroy(&cu->track);
		ckd_path_close(&cu->path);
	}
	return err;
}

/* No program is under way. Closing a path is a system reset. */
void ckd_control_close(struct ckd_control *cu)
{
	ckd_control_reset(cu, CKD_SIGNAL_RESET);
	ckd_track_destroy(&cu->track);
	ckd_path_close(&cu->path);
}

/* Selective and system reset (SA22-1025, 2-10). No program is under way. */
void ckd_control_reset(struct ckd_control *cu, enum ckd_signal_kind kind)
{
	if (kind == CKD_SIGNAL_HALT)
		return;
	ckd_drop_sense(cu);
	if (kind == CKD_SIGNAL_RESET) {
		ckd_reset_reservation(&cu->path);
		cu->multipath = false;
		cu->reset_pending = cu->features & CKD_SUBSYSTEM;
	}
	ckd_take_status(&cu->path);
}

/* A program starts with file mask 00, no extent and no orientation (3-2, 3-4). */
void ckd_control_start(struct ckd_control *cu, u32 flags, bool may_defer)
{
	cu->chain = (struct ckd_chain){
		.last = ckd_geometry_of(cu)->tracks - 1,
		.track = cu->last_track,
		.positioned = cu->rules & CKD_KEEPS_TRACK,
	};
	cu->flags = flags & CKD_PROGRAM_FLAGS;
	cu->may_defer = may_defer;
	cu->track.error = 0;
	ckd_count(&cu->path, CKD_PROGRAMS, 1);
}

/* End the program, however far it came. Adds the sense to the device status in @ending. */
void ckd_control_finish(struct ckd_control *cu, struct ckd_ending *ending)
{
	ending->device_status = ckd_control_settle(cu, ending->device_status);
	if (unlikely(ending->device_status & CKD_UNIT_CHECK)) {
		memcpy(ending->sense, cu->sense, CKD_SENSE_SIZE);
		ending->sense_size = cu->path.volume->unit->sense_size;
		ending->reason = cu->reason;
		ending->error = cu->track.error;
		if (cu->flags & CKD_ALLEGIANCE)
			ckd_begin_allegiance(&cu->path);
		else if (!(cu->flags & CKD_KEEP_SENSE))
			ckd_drop_sense(cu);
	}
	ckd_track_unhold(&cu->track);
}

/* Describe the command that has just ended; all but the CCW's address. */
void ckd_control_trace(const struct ckd_control *cu, u8 status, struct ckd_trace *trace)
{
	const struct ckd_chain *chain = &cu->chain;

	trace->track = chain->positioned ? chain->track : CKD_NO_TRACK;
	trace->code = cu->code;
	trace->device_status = status;
	trace->orientation = chain->orientation;
	trace->record = ckd_at_record(chain) ? chain->record.count[4] : 0;
}
