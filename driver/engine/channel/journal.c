// SPDX-License-Identifier: MIT OR GPL-2.0-only
/* The commands of the program in hand, and the volume's log of those that were rejected. */
#include "engine/control/table.h"
#include "journal.h"

#define NOTED_FLAGS	(CKD_CCW_SLI | CKD_CCW_SKIP)

static bool is_search(u8 code)
{
	return (code & 1) && (ckd_commands[code].flags & CKD_COUNTS_INDEX);
}

/* How much of what a command sends is the program's own, and no user's key or data. */
static u32 parameter_size(u8 code)
{
	const struct ckd_command *command = &ckd_commands[code];

	if (!(code & 1) || !command->run || command->class == CKD_CLASS_UPDATE)
		return 0;
	if (command->class)
		return command->flags & CKD_WRITES_HOME ? CKD_LOGGED_BYTES : CKD_COUNT_SIZE;
	return command->flags & CKD_SEARCHES_KEY ? 0 : CKD_LOGGED_BYTES;
}

/* A step's buffer will be used again, so its first bytes are taken now. */
void ckd_journal_step(struct ckd_journal *journal, const struct ckd_memory *memory,
		      const struct ckd_step *step, bool continued, u8 status)
{
	struct ckd_logged *last = &journal->commands[journal->slot];
	u32 size;

	if (!continued) {
		if (!journal->count || journal->ccws[journal->slot] != CKD_STEPPED ||
		    last->code != step->code || !is_search(step->code) ||
		    (last->device_status & CKD_STATUS_MODIFIER))
			ckd_journal_add(journal, CKD_STEPPED);
		last = &journal->commands[journal->slot];
		last->code = step->code;
		last->count = 0;
		last->kept = 0;
	}
	size = last->code & 1 ? min_t(u32, step->count, CKD_LOGGED_BYTES - last->kept) : 0;
	if (size && !ckd_fetch(memory, last->bytes + last->kept, step->data, size))
		last->kept += size;
	last->count = min_t(u32, last->count + step->count, U16_MAX);
	last->ccw_flags = step->ccw_flags & NOTED_FLAGS;
	last->device_status = status;
}

/* As guest storage has it now. */
static void read_back(struct ckd_walker walker, u32 address, struct ckd_logged *command)
{
	int kept = 0, rest;

	walker.transfer.advance = ckd_walker_advance;
	walker.ahead_size = 0;
	if (ckd_fetch_command(&walker, address))
		return;
	command->code = walker.ccw.code;
	if (command->code & 1)
		kept = ckd_receive(&walker.transfer, command->bytes, CKD_LOGGED_BYTES);
	command->kept = max(kept, 0);
	rest = ckd_receive(&walker.transfer, NULL, U16_MAX - command->kept);
	command->count = command->kept + max(rest, 0);
	command->ccw_flags = walker.ccw.flags & NOTED_FLAGS;
}

/* @rejected is zeroed. */
static void describe(const struct ckd_journal *journal, const struct ckd_walker *walker,
		     bool with_data, struct ckd_rejected *rejected)
{
	rejected->count = min_t(u32, journal->count, CKD_LOGGED_COMMANDS);
	rejected->left_out = journal->count - rejected->count;
	for (u32 i = 0; i < rejected->count; i++) {
		struct ckd_logged *command = &rejected->commands[i];
		u32 slot = i < CKD_JOURNAL_HEAD ? i : CKD_JOURNAL_HEAD +
			   (i - CKD_JOURNAL_HEAD + rejected->left_out) % CKD_JOURNAL_RING;

		if (journal->ccws[slot] == CKD_STEPPED)
			*command = journal->commands[slot];
		else
			read_back(*walker, journal->ccws[slot], command);
		command->device_status = journal->commands[slot].device_status;
		if (!with_data)
			command->kept = min_t(u32, command->kept, parameter_size(command->code));
		memset(command->bytes + command->kept, 0, CKD_LOGGED_BYTES - command->kept);
	}
}

static struct ckd_rejected *log_of(struct ckd_volume *volume)
{
	struct ckd_rejected *log = READ_ONCE(volume->rejected);

	if (!log) {
		log = kvmalloc_array(CKD_MAX_LOGGED, sizeof(*log), GFP_KERNEL_ACCOUNT);
		if (log && cmpxchg(&volume->rejected, NULL, log))
			kvfree(log);
	}
	return READ_ONCE(volume->rejected);
}

/* The program has ended with a unit check, and holds no track. Without memory it is not logged. */
void ckd_journal_reject(const struct ckd_journal *journal, const struct ckd_control *cu,
			const struct ckd_walker *walker, const struct ckd_ending *ending)
{
	struct ckd_volume *volume = cu->path.volume;
	struct ckd_rejected *log, *rejected;

	if (ckd_is_routine(ending->reason))
		return;
	log = log_of(volume);
	rejected = kzalloc(sizeof(*rejected), GFP_KERNEL_ACCOUNT | __GFP_NOWARN);
	if (log && rejected) {
		describe(journal, walker, (cu->flags | volume->flags) & CKD_LOG_DATA, rejected);
		rejected->size = sizeof(*rejected);
		rejected->ending = *ending;
		spin_lock(&volume->lock);
		rejected->number = ++volume->rejections;
		log[rejected->number % CKD_MAX_LOGGED] = *rejected;
		spin_unlock(&volume->lock);
	}
	kfree(rejected);
}

int ckd_journal_recall(struct ckd_path *path, struct ckd_rejected *rejected)
{
	struct ckd_volume *volume = path->volume;
	u32 age = rejected->age;
	int err = 0;

	if (rejected->size != sizeof(*rejected) || rejected->flags)
		return -EINVAL;
	spin_lock(&volume->lock);
	if (path->restricted)
		err = -EPERM;
	else if (age >= min_t(u32, volume->rejections, CKD_MAX_LOGGED))
		err = -ENOENT;
	else
		*rejected = volume->rejected[(volume->rejections - age) % CKD_MAX_LOGGED];
	spin_unlock(&volume->lock);
	rejected->age = age;
	return err;
}
