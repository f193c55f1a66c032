// SPDX-License-Identifier: MIT OR GPL-2.0-only
/* Run one command: the checks that commands share, its handler, and its ending status. */
#include "control.h"
#include "domain.h"
#include "engine/track/write.h"
#include "protect.h"
#include "sense.h"
#include "table.h"

static int check_outside_domain(const struct ckd_control *cu, const struct ckd_command *command)
{
	const struct ckd_chain *chain = &cu->chain;

	if (chain->only_next && chain->only_next != cu->code)
		return CKD_BAD_SEQUENCE;
	if (command->flags & CKD_ONLY_IN_DOMAIN)
		return CKD_NEEDS_DOMAIN;
	if ((command->flags & CKD_NEEDS_POSITION) && !chain->positioned)
		return CKD_NOT_POSITIONED;
	if ((command->flags & CKD_NEEDS_EXTENT) && !ckd_has_extent(chain))
		return CKD_NO_EXTENT;
	if (command->after && !(command->after & cu->led))
		return CKD_NOT_SEARCHED;
	if ((command->flags & CKD_ONLY_FIRST) &&
	    chain->commands > (chain->previous == CKD_SUSPEND_RECONNECTION))
		return CKD_BAD_SEQUENCE;
	if ((command->flags & CKD_UNRESTRICTED) && cu->path.restricted)
		return CKD_RESTRICTED_COMMAND;
	return 0;
}

/* What the state of the volume and the path may hold against a program's first commands. */
static int select_device(struct ckd_control *cu, const struct ckd_command *command)
{
	if (!(command->flags & CKD_DESPITE_BUSY)) {
		int err = ckd_admit(&cu->path, ckd_patience_of(cu));

		if (err)
			return err;
		cu->chain.admitted = true;
	}
	if (unlikely(cu->reset_pending)) {
		cu->reset_pending = false;
		if (cu->code != CKD_READ_IPL)	/* which drops it unreported (4-76) */
			return CKD_RESET_NOTIFICATION;
	}
	/* Contingent allegiance ends with any command but No-Operation (2-9). */
	if (cu->reason && !(command->flags & CKD_KEEPS_SENSE))
		ckd_drop_sense(cu);
	return 0;
}

static inline int check(struct ckd_control *cu, const struct ckd_command *command)
{
	int err = 0;

	if (unlikely(ckd_hold_revoked(&cu->path)))
		return CKD_HELD_TOO_LONG;
	if (!cu->chain.admitted || cu->reason)
		err = select_device(cu, command);
	if (err)
		return err;
	if (!command->run || (command->feature & ~cu->features))
		return CKD_INVALID_COMMAND;
	cu->in_domain = ckd_domain_governs(cu, command);
	err = cu->in_domain ? ckd_domain_enter(cu, command) : check_outside_domain(cu, command);
	if (!err && (command->flags & CKD_BEFORE_MASK))
		err = ckd_check_before_mask(cu);
	if (!err && command->class)
		err = ckd_may_write(cu, command->class);
	return err;
}

/* Whatever else went wrong, the loss of a write is the thing to report. */
static int commit(struct ckd_control *cu, int err, u32 commits_before)
{
	int lost = ckd_track_commit(&cu->track);

	if (cu->track.commits != commits_before)
		cu->chain.deferred = 0;
	return lost ?: err;
}

static u8 unit_check(struct ckd_control *cu, enum ckd_reason reason)
{
	ckd_make_sense(cu, reason, cu->sense);
	cu->reason = reason;
	ckd_count(&cu->path, CKD_UNIT_CHECKS, 1);
	return CKD_NORMAL_END | CKD_UNIT_CHECK;
}

static inline const struct ckd_command *meaning_of(const struct ckd_control *cu, u8 code)
{
	const struct ckd_command *command = &ckd_commands[code], *other = command->otherwise;
	const struct ckd_domain *domain = &cu->chain.domain;

	if (likely(!other) || (other->feature & ~cu->features))
		return command;
	if (command->feature & ~cu->features)
		return other;
	return domain->left && (command->domains & domain->operation) ? command : other;
}

/**
 * ckd_control_execute() - run the next command of the program
 * @cu: between ckd_control_start() and ckd_control_finish()
 * @code: the command code
 * @transfer: the command's data
 *
 * Return: the device status, or a negative errno from @transfer or as of
 * ckd_path_stopped(). Only after a normal end may another command follow.
 */
int ckd_control_execute(struct ckd_control *cu, u8 code, struct ckd_transfer *transfer)
{
	const struct ckd_command *command = meaning_of(cu, code);
	struct ckd_chain *chain = &cu->chain;
	u32 commits = cu->track.commits;
	int err;

	cu->command = command;
	cu->transfer = transfer;
	cu->code = code;
	cu->led = chain->lead;
	cu->in_domain = false;
	cu->status = 0;
	chain->lead = 0;
	if (!(command->flags & CKD_COUNTS_INDEX))
		chain->index_passes = 0;
	ckd_count(&cu->path, CKD_COMMANDS, 1);

	err = check(cu, command);
	if (!err && !command->class)
		err = ckd_track_commit(&cu->track);
	err = err ?: command->run(cu);
	if (unlikely(ckd_hold_revoked(&cu->path)) && err >= 0)
		err = CKD_HELD_TOO_LONG;
	if (unlikely(READ_ONCE(cu->track.view->lost)))
		err = CKD_FILE_SHRANK;

	/* In a domain, imprecise ending lets a write's error come with a later command (6-5). */
	if (!err && cu->track.staged && cu->may_defer && chain->domain.left)
		chain->deferred = cu->track.commits == commits ? chain->deferred + 1 : 1;
	else if (cu->track.staged || chain->deferred)
		err = commit(cu, err, commits);

	if (unlikely(err))
		return err > 0 ? unit_check(cu, err) : err == -EBUSY ? CKD_BUSY : err;
	if (cu->in_domain)
		ckd_domain_passed(chain);
	if (!(command->flags & CKD_COUNTS_INDEX))
		chain->index_passes = 0;
	chain->previous = code;
	chain->commands += chain->commands < 2;
	return CKD_NORMAL_END | cu->status;
}

/* Commit what was deferred, before @status is made known. Returns the status to give. */
u8 ckd_control_settle(struct ckd_control *cu, u8 status)
{
	int err;

	if (likely(!cu->track.staged))
		return status;
	cu->in_domain = false;
	err = commit(cu, 0, cu->track.commits);
	return err ? unit_check(cu, err > 0 ? err : CKD_WRITE_FAILED) : status;
}

/* The channel chains nothing to a command that ended with @status. Returns the status to give. */
u8 ckd_control_unchain(struct ckd_control *cu, u8 status)
{
	const struct ckd_domain *domain = &cu->chain.domain;

	/* Read IPL's own domain may stay unfinished. */
	if (likely(!domain->left) || (domain->admits & CKD_AFTER_IPL))
		return status;
	status = ckd_control_settle(cu, status);
	return status == CKD_NORMAL_END ? unit_check(cu, CKD_INCOMPLETE_DOMAIN) : status;
}

/*
 * As ckd_control_execute(), but if @transfer gives -EAGAIN, the command can be
 * issued again. Any records that it has updated by then get the same bytes again.
 */
int ckd_control_try(struct ckd_control *cu, u8 code, struct ckd_transfer *transfer)
{
	struct ckd_chain before = cu->chain;
	int status = ckd_control_execute(cu, code, transfer);

	if (status != -EAGAIN)
		return status;
	cu->chain = before;
	if (before.reached)
		ckd_track_select(&cu->track, before.track);
	return status;
}
