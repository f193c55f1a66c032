// SPDX-License-Identifier: MIT OR GPL-2.0-only
/*
 * Run a program on the chance that it needs no waiting.
 *
 * If it does, another thread runs it again from the start. Leaving it half run
 * would not do: io_uring may cancel it on the way to that thread, and says
 * nothing. So an attempt changes nothing that the program or the path goes by.
 */
#include "attempt.h"
#include "engine/control/table.h"

#define MAX_COMMANDS	256
#define USUAL_FLAGS	(CKD_CCW_CC | CKD_CCW_SLI | CKD_CCW_SKIP)

void ckd_attempt_init(struct ckd_attempt *attempt)
{
	*attempt = (struct ckd_attempt){ { U64_MAX }, { U64_MAX }, MAX_COMMANDS };
}

static void cover(struct ckd_range *range, u64 address, u32 size)
{
	range->from = min(range->from, address);
	range->to = max(range->to, address + size);
}

static bool touches(const struct ckd_range *range, u64 address, u32 size)
{
	return address < range->to && address + size > range->from;
}

static bool may_try(struct ckd_ccw ccw)
{
	const struct ckd_command *command = &ckd_commands[ccw.code];

	/* Nothing can wait after it, and others may be waiting for it with every thread. */
	if (ccw.code == CKD_DEVICE_RELEASE)
		return !(ccw.flags & CKD_CCW_CC);
	return !command->class && (command->flags & (CKD_ADDRESSES | CKD_NEEDS_POSITION |
						     CKD_NEEDS_EXTENT | CKD_ONLY_IN_DOMAIN));
}

bool ckd_attempt_passes(struct ckd_attempt *attempt, const struct ckd_walker *walker, u32 address)
{
	const struct ckd_ccw ccw = walker->ccw;

	if (!attempt->left-- || (ccw.flags & ~USUAL_FLAGS) || !may_try(ccw))
		return false;
	cover(&attempt->ccws, address, CKD_CCW_SIZE);
	cover(&attempt->ccws, walker->address, CKD_CCW_SIZE);
	if (!walker->storing)
		cover(&attempt->parameters, ccw.data, ccw.count);
	return !walker->storing || (!touches(&attempt->ccws, ccw.data, ccw.count) &&
				    !touches(&attempt->parameters, ccw.data, ccw.count));
}
