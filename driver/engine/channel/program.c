// SPDX-License-Identifier: MIT OR GPL-2.0-only
/* Run a whole channel program: command chaining, incorrect length, PCI and suspension. */
#include "engine/control/table.h"
#include "subchannel.h"

#define START_FLAGS	(CKD_PROGRAM_FLAGS | CKD_RUN_FORMAT_0 | CKD_RUN_IDAW_64 |	\
			 CKD_RUN_IDAW_2K | CKD_RUN_MIDAW)
#define RUN_FLAGS	(START_FLAGS | CKD_RUN_SUSPEND | CKD_RUN_IMMEDIATE_SLI |	\
			 CKD_RUN_STOP_AT_PCI | CKD_RUN_RESUME)

/* Commands between two looks at signals, the clock and the scheduler. */
#define BREATHER	32

static int trace(struct ckd_subchannel *subchannel, struct ckd_run *run, u32 address)
{
	struct ckd_trace entry = { .ccw = address };

	ckd_control_trace(&subchannel->cu, run->ending.device_status, &entry);
	if (subchannel->observe)
		subchannel->observe(subchannel, &entry);
	if (!run->trace || run->traced == U32_MAX || run->traced++ >= run->trace_size)
		return 0;
	return ckd_store(subchannel->memory, run->trace + (u64)(run->traced - 1) * sizeof(entry),
			 &entry, sizeof(entry));
}

static inline bool has_incorrect_length(const struct ckd_walker *walker, u8 code)
{
	if (likely(!ckd_residual(walker) && !walker->transfer.truncated))
		return false;
	if ((walker->ccw.flags & (CKD_CCW_SLI | CKD_CCW_CD)) == CKD_CCW_SLI)
		return false;
	return !ckd_control_is_immediate(code) ||
	       !(walker->flags & (CKD_RUN_IMMEDIATE_SLI | CKD_RUN_FORMAT_0));
}

/* Run the command that has been fetched, and put its status in the ending. */
static inline int run_command(struct ckd_subchannel *subchannel, struct ckd_run *run)
{
	struct ckd_walker *walker = &subchannel->walker;
	struct ckd_ending *ending = &run->ending;
	bool traced = run->trace || subchannel->observe;
	u32 address = walker->address;
	u8 code = walker->ccw.code;
	int status, err = 0;

	walker->transfer.repeats &= !traced;
	status = ckd_control_execute(&subchannel->cu, code, &walker->transfer);
	ending->device_status = status < 0 ? CKD_NORMAL_END : status;
	ckd_journal_ccw(&subchannel->journal, address, ending->device_status);
	if (unlikely(status < 0 || status == CKD_BUSY))
		return min(status, 0);

	/* The next CCW of a data chain takes over as soon as a count has run out. */
	if (unlikely(walker->ccw.flags & CKD_CCW_CD) && !ckd_residual(walker))
		err = ckd_chain_data(walker);
	if (!err && has_incorrect_length(walker, code))
		ending->subchannel_status = CKD_INCORRECT_LENGTH;
	if (!(walker->ccw.flags & (CKD_CCW_CC | CKD_CCW_CD)))
		ending->device_status = ckd_control_unchain(&subchannel->cu, status);
	return err ?: unlikely(traced) ? trace(subchannel, run, address) : 0;
}

static inline bool chains(const struct ckd_walker *walker, const struct ckd_ending *ending)
{
	return (walker->ccw.flags & (CKD_CCW_CC | CKD_CCW_CD)) == CKD_CCW_CC &&
	       (ending->device_status & ~CKD_STATUS_MODIFIER) == CKD_NORMAL_END &&
	       !ending->subchannel_status;
}

/* Stop between two commands. What has been written so far is told of, so commit it. */
static void pause_at(struct ckd_subchannel *subchannel, struct ckd_ending *ending, u32 address,
		     enum ckd_state state)
{
	ending->device_status = ckd_control_settle(&subchannel->cu, 0);
	if (!ending->device_status) {
		ending->state = state;
		subchannel->resume_at = address;
	}
}

/* A program that loops for ever keeps neither other tasks waiting, nor the machine awake. */
static int breathe(struct ckd_path *path)
{
	cond_resched();
	if (unlikely(freezing(current)) && !path->at_once) {
		ckd_hold_switch_clock(path);
		try_to_freeze();
		ckd_hold_switch_clock(path);
	}
	return ckd_path_stopped(path);
}

/* With a @guard, each command that it does not pass is left to the caller. */
static __always_inline int run_chain(struct ckd_subchannel *subchannel, struct ckd_run *run,
				     u32 address, struct ckd_guard *guard)
{
	struct ckd_walker *walker = &subchannel->walker;
	struct ckd_ending *ending = &run->ending;

	for (u32 commands = 1; ; commands++) {
		int err = ckd_fetch_command(walker, address);

		if (guard && (err || !ckd_guard_passes(guard, walker, address))) {
			pause_at(subchannel, ending, address, CKD_HANDED_BACK);
			return 0;
		}
		if (unlikely(err)) {
			ending->device_status = 0;
			if (err > 0)
				pause_at(subchannel, ending, walker->address, CKD_SUSPENDED);
			return min(err, 0);
		}
		if (!guard && unlikely(subchannel->cu.path.at_once) &&
		    !ckd_attempt_passes(&subchannel->attempt, walker, address))
			return -EAGAIN;
		err = run_command(subchannel, run);
		if (guard)
			err = ckd_guard_mark(guard, walker, address) ?: err;
		if (err || !chains(walker, ending))
			return err;

		/* Status modifier skips one CCW. */
		address = walker->address +
			  (ending->device_status & CKD_STATUS_MODIFIER ? 2 : 1) * CKD_CCW_SIZE;
		if (unlikely(walker->pci) && (run->flags & CKD_RUN_STOP_AT_PCI)) {
			pause_at(subchannel, ending, address, CKD_INTERMEDIATE);
			return 0;
		}
		if (unlikely(commands % BREATHER == 0 || atomic_read(&subchannel->cu.path.halts))) {
			err = breathe(&subchannel->cu.path);
			if (err)
				return err;
		}
	}
}

int ckd_subchannel_run(struct ckd_subchannel *subchannel, struct ckd_run *run)
{
	struct ckd_walker *walker = &subchannel->walker;
	enum ckd_activity was = subchannel->activity;
	struct ckd_ending *ending = &run->ending;
	bool resume = run->flags & CKD_RUN_RESUME;
	int err;

	if (run->size != sizeof(*run) || (run->flags & ~RUN_FLAGS) ||
	    run->window + run->window_size < run->window || (run->trace_size && !run->trace))
		return -EINVAL;
	if (resume && was != CKD_PAUSED_AT_PCI && was != CKD_PAUSED_AT_SUSPEND)
		return -ESRCH;
	if (!resume || was == CKD_PAUSED_AT_SUSPEND)
		ckd_subchannel_start(subchannel, run->flags, true);
	if (run->timeout_ms)
		subchannel->cu.path.deadline = (jiffies + msecs_to_jiffies(run->timeout_ms)) ?: 1;
	*ending = (struct ckd_ending){ };
	run->traced = 0;

	ckd_walker_init(walker, subchannel->memory, run);
	err = run_chain(subchannel, run, resume ? subchannel->resume_at : run->start, NULL);
	ending->ccw = walker->address;
	ending->residual = ckd_residual(walker);
	if (walker->pci)
		ending->subchannel_status |= CKD_PCI;
	if (err == -CKD_EPROGRAM) {
		ending->subchannel_status |= CKD_PROGRAM_CHECK;
		err = 0;
	}

	if (ending->state == CKD_INTERMEDIATE) {
		subchannel->activity = CKD_PAUSED_AT_PCI;
		subchannel->cu.path.deadline = 0;
		return 0;
	}
	err = ckd_subchannel_finish(subchannel, ending, err);
	if (ending->state == CKD_SUSPENDED)
		subchannel->activity = CKD_PAUSED_AT_SUSPEND;
	return err;
}

int ckd_subchannel_attempt(struct ckd_subchannel *subchannel, struct ckd_run *run)
{
	struct ckd_control *cu = &subchannel->cu;
	u64 counters[CKD_COUNTERS];
	u32 last_track = cu->last_track;
	int err;

	if (subchannel->activity != CKD_IDLE || cu->reason || run->trace || subchannel->observe)
		return -EAGAIN;
	memcpy(counters, cu->path.counters, sizeof(counters));
	ckd_attempt_init(&subchannel->attempt);
	cu->path.at_once = true;
	err = ckd_subchannel_run(subchannel, run);
	cu->path.at_once = false;
	if (err == -EAGAIN) {
		cu->last_track = last_track;
		for (int i = 0; i < CKD_COUNTERS; i++)
			WRITE_ONCE(cu->path.counters[i], counters[i]);
	}
	return err;
}

/* The caller's channel has the last word on a length, so the program may yet go on. */
static void leave_open_if_chained(struct ckd_subchannel *subchannel, struct ckd_ending *ending)
{
	ending->subchannel_status = 0;
	if (!chains(&subchannel->walker, ending))
		return;
	ending->device_status = ckd_control_settle(&subchannel->cu, ending->device_status);
	if (!(ending->device_status & CKD_UNIT_CHECK))
		ending->state = CKD_GOING_ON;
}

int ckd_subchannel_head_start(struct ckd_subchannel *subchannel, struct ckd_head_start *start)
{
	struct ckd_run run = {
		.flags = start->flags, .window = start->window, .window_size = start->window_size,
	};
	struct ckd_guard *guard = &subchannel->guard;
	struct ckd_ending *ending = &run.ending;
	int err;

	if (start->size != sizeof(*start) || (start->flags & ~START_FLAGS) || start->reserved ||
	    start->window + start->window_size < start->window || !start->limit ||
	    (start->key & ~CKD_KEY_ACCESS) || (start->key_shift != 11 && start->key_shift != 12))
		return -EINVAL;
	ckd_subchannel_start(subchannel, start->flags, true);
	ckd_walker_init(&subchannel->walker, subchannel->memory, &run);
	ckd_guard_init(guard, start);
	err = run_chain(subchannel, &run, start->start, guard);
	err = ckd_guard_settle(guard, subchannel->memory) ?: err;
	if (!err && ending->subchannel_status)
		leave_open_if_chained(subchannel, ending);
	ending->subchannel_status = 0;
	ending->ccw = ending->state == CKD_HANDED_BACK ? subchannel->resume_at :
							 guard->last.address;
	ending->residual = guard->last.residual;
	start->code = guard->last.code;
	start->more = guard->last.more;
	start->count = guard->last.count;

	if (err || ending->state == CKD_ENDED) {
		err = ckd_subchannel_finish(subchannel, ending, err);
	} else {
		subchannel->activity = CKD_STEPPING;
		subchannel->cu.may_defer = false;
	}
	start->ending = *ending;
	return err;
}
