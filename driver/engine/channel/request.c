// SPDX-License-Identifier: MIT OR GPL-2.0-only
/* Answer the requests of <linux/ckd.h>, whether they come by ioctl or by a call. */
#include "subchannel.h"

static int take_status(struct ckd_subchannel *subchannel, struct ckd_status *status)
{
	if (status->size != sizeof(*status) || status->flags ||
	    memchr_inv(status->reserved, 0, sizeof(status->reserved)))
		return -EINVAL;
	status->device_status = ckd_take_status(&subchannel->cu.path);
	return 0;
}

/*
 * Any request on one structure, which is in the engine's own memory. Only info,
 * status and the log may be asked for while another thread works on the path.
 */
int ckd_subchannel_request(struct ckd_subchannel *subchannel, unsigned int number, void *argument)
{
	switch (number) {
	case CKD_IOC_RUN:
		return ckd_subchannel_run(subchannel, argument);
	case CKD_IOC_HEAD_START:
		return ckd_subchannel_head_start(subchannel, argument);
	case CKD_IOC_STEP:
		return ckd_subchannel_step(subchannel, argument);
	case CKD_IOC_BEGIN:
		return ckd_subchannel_begin(subchannel, argument);
	case CKD_IOC_END:
		ckd_subchannel_end(subchannel);
		return 0;
	case CKD_IOC_SIGNAL:
		ckd_subchannel_signalled(subchannel, argument);
		return 0;
	case CKD_IOC_RESTRICT:
		return ckd_subchannel_restrict(subchannel, argument);
	case CKD_IOC_INFO:
		return ckd_subchannel_info(subchannel, argument);
	case CKD_IOC_REJECTED:
		return ckd_journal_recall(&subchannel->cu.path, argument);
	case CKD_IOC_STATUS:
		return take_status(subchannel, argument);
	default:
		return -ENOTTY;
	}
}

/* @run runs the program at a caller's address, and gives its &enum ckd_state or an errno. */
int ckd_subchannel_batch(struct ckd_subchannel *subchannel, struct ckd_batch *batch,
			 int (*run)(struct ckd_subchannel *subchannel, u64 address))
{
	int state = CKD_ENDED;

	batch->done = 0;
	if (batch->size != sizeof(*batch) || batch->flags)
		return -EINVAL;
	if (batch->count > CKD_MAX_BATCH)
		return -E2BIG;
	while (batch->done < batch->count && state == CKD_ENDED) {
		state = ckd_path_stopped(&subchannel->cu.path) ?:
			run(subchannel, batch->runs + batch->done * sizeof(struct ckd_run));
		batch->done += state >= 0;
		cond_resched();
	}
	return min(state, 0);
}
