// SPDX-License-Identifier: MIT OR GPL-2.0-only
/* Tell the operator why a guest got a unit check. */
#include "disk.h"
#include "engine/channel/journal.h"
#include "text/rejected.h"

static void save_rejected(struct disk *disk)
{
	FILE *out = fopen(disk->log, "we");
	int result = out ? text_print_rejected(out, disk->path.ckd) : 0;

	if (out && !fclose(out) && result >= 0)
		return;
	logmsg("HHCKD008W %s: %s; rejected programs are not saved\n", disk->log,
	       result < 0 ? ckd_error() : strerror(errno));
	free(disk->log);
	disk->log = NULL;
}

static void hint_at_capacity(struct disk *disk)
{
	struct ckd_info info;

	if (disk->path.hinted || ckd_info(disk->path.ckd, &info) ||
	    !(info.volume_flags & CKD_CAPACITY_REFUSED))
		return;
	disk->path.hinted = true;
	logmsg("HHCKD006W %s: a write overfilled a real track; Hercules would take it, and so does capacity=image\n",
	       disk->name);
}

/* Guests probe for commands and extents, so each reason is told only once. */
void report_unit_check(struct disk *disk, const struct ckd_ending *ending)
{
	u64 reason = 1ULL << ending->reason % 64;

	if (ending->error)
		logmsg("HHCKD005E %s: %s: %s\n", disk->name, ckd_reason_text(ending->reason),
		       ckd_backing_error(disk->path.ckd, (int)ending->error));
	if (ending->reason == CKD_TRACK_FULL)
		hint_at_capacity(disk);
	if (ckd_is_routine(ending->reason))
		return;
	if (disk->log)
		save_rejected(disk);
	if (!(disk->path.told & reason) && !ending->error)
		logmsg("HHCKD007I %s: the guest got \"%s\"; %s%s\n", disk->name,
		       ckd_reason_text(ending->reason),
		       disk->log ? "see " : "log=FILE would save the program", disk->log ?: "");
	disk->path.told |= reason;
}
