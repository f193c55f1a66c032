// SPDX-License-Identifier: MIT OR GPL-2.0-only
/* What whole programs and stepped ones share: a path's life, its signals, and endings. */
#include "subchannel.h"

/* @subchannel is zeroed. */
int ckd_subchannel_open(struct ckd_subchannel *subchannel, struct ckd_volume *volume,
			struct ckd_view *view, const struct ckd_memory *memory, bool writable)
{
	subchannel->memory = memory;
	return ckd_control_open(&subchannel->cu, volume, view, writable);
}

void ckd_subchannel_close(struct ckd_subchannel *subchannel)
{
	ckd_subchannel_end(subchannel);
	ckd_control_close(&subchannel->cu);
	kvfree(subchannel->pieces.buffer);
}

int ckd_subchannel_info(struct ckd_subchannel *subchannel, struct ckd_info *info)
{
	const struct ckd_path *path = &subchannel->cu.path;
	const struct ckd_volume *volume = path->volume;

	if (info->size != sizeof(*info) || info->flags)
		return -EINVAL;
	*info = (struct ckd_info){
		.size = sizeof(*info),
		.volume_flags = volume->flags | READ_ONCE(volume->refusals),
		.number = volume->number,
		.device_type = volume->geometry.model->type,
		.cylinders = volume->geometry.cylinders,
		.heads = volume->geometry.heads,
		.slot_size = volume->geometry.slot_size,
		.first_track = path->first_track,
		.last_track = path->last_track,
		.writes = path->writes,
	};
	snprintf(info->model, sizeof(info->model), "%s", volume->geometry.model->name);
	snprintf(info->control_unit, sizeof(info->control_unit), "%s", volume->unit->name);
	return 0;
}

/* Nothing that the path took before outlasts the restriction. */
int ckd_subchannel_restrict(struct ckd_subchannel *subchannel,
			    const struct ckd_restriction *restriction)
{
	struct ckd_path *path = &subchannel->cu.path;
	int err = ckd_path_check_restriction(path, restriction);

	if (err)
		return err;
	ckd_subchannel_end(subchannel);
	ckd_end_allegiance(path, false);
	if (!path->restricted)
		ckd_reset_reservation(path);
	ckd_path_restrict(path, restriction);
	return 0;
}

/* A new program ends any that is under way. */
void ckd_subchannel_start(struct ckd_subchannel *subchannel, u32 flags, bool may_defer)
{
	ckd_subchannel_end(subchannel);
	ckd_control_start(&subchannel->cu, flags, may_defer);
	subchannel->journal.count = 0;
	subchannel->pieces.open = false;
}

/* End the program. @err, if not 0, is what cut it short. Returns the ioctl's result. */
int ckd_subchannel_finish(struct ckd_subchannel *subchannel, struct ckd_ending *ending, int err)
{
	ckd_control_finish(&subchannel->cu, ending);
	if (unlikely(ending->reason))
		ckd_journal_reject(&subchannel->journal, &subchannel->cu, &subchannel->walker,
				   ending);
	subchannel->activity = CKD_IDLE;
	subchannel->cu.path.deadline = 0;
	if (err != -ECANCELED && err != -ETIMEDOUT)
		return err;
	ending->state = err == -ECANCELED ? CKD_HALTED : CKD_TIMED_OUT;
	return 0;
}

/* A program that is left between two calls has nothing staged, so this cannot fail. */
void ckd_subchannel_end(struct ckd_subchannel *subchannel)
{
	if (subchannel->activity != CKD_IDLE) {
		struct ckd_ending unheard = { };

		ckd_subchannel_finish(subchannel, &unheard, 0);
	}
}

int ckd_subchannel_signal(struct ckd_subchannel *subchannel, const struct ckd_signal *signal)
{
	struct ckd_path *path = &subchannel->cu.path;

	if (signal->size != sizeof(*signal) || signal->flags || signal->reserved ||
	    signal->kind > CKD_SIGNAL_RESET)
		return -EINVAL;
	atomic_inc(&path->halts);
	wake_up_all(&path->volume->wait);
	return 0;
}

/* With a NULL @signal, the caller gave up waiting for its turn. */
void ckd_subchannel_signalled(struct ckd_subchannel *subchannel, const struct ckd_signal *signal)
{
	atomic_dec(&subchannel->cu.path.halts);
	if (signal) {
		ckd_subchannel_end(subchannel);
		ckd_control_reset(&subchannel->cu, signal->kind);
	}
}
