// SPDX-License-Identifier: MIT OR GPL-2.0-only
/* Pass each CCW from Hercules' channel to the volume, and its ending back. */
#include <string.h>
#include <time.h>

#include "block.h"
#include "disk.h"

#define ENDED			(CKD_CHANNEL_END | CKD_DEVICE_END)
#define COMMAND_SENSE		0x04
#define EQUIPMENT_CHECK		0x10

/* The longest that a halt or clear goes unseen while the volume is busy. */
#define BUSY_WAIT_NS		200000000
#define NS_PER_SECOND		1000000000

/* A program this long may be a loop, which only a running CPU can halt. */
#define CPU_THREAD_CCWS		4096

/* When the volume cannot be reached at all, the guest hears of a broken unit. */
static const uint8_t broken[CKD_SENSE_SIZE] = { EQUIPMENT_CHECK };

static void report_broken(struct disk *disk, struct ckd_step *step)
{
	step->more = 0;
	step->ending = (struct ckd_ending){
		.device_status = ENDED | CKD_UNIT_CHECK,
		.residual = step->count,
		.sense_size = sizeof(broken),
	};
	memcpy(step->ending.sense, broken, sizeof(broken));
	disk->failed = true;
}

static void sense_broken(struct ckd_step *step, uint8_t *buffer)
{
	size_t size = step->count < sizeof(broken) ? step->count : sizeof(broken);

	memcpy(buffer, broken, size);
	step->more = size < sizeof(broken);
	step->ending.device_status = ENDED;
	step->ending.residual = step->count - size;
}

/* The program begins with its first CCW, because Hercules may start one that has none. */
static int pass_on(struct disk *disk, struct ckd_step *step)
{
	int error;

	if (!disk->path.running) {
		watcher_pass_reset(disk);
		error = ckd_begin(disk->path.ckd, disk->path.flags);
		if (error)
			return error;
		disk->path.used = true;
		disk->path.running = true;
	}
	error = ckd_step(disk->path.ckd, step);
	if (!error && step->ending.state != CKD_GOING_ON)
		disk->path.running = false;
	return error;
}

static void explain_full_track(struct disk *disk)
{
	struct ckd_info info;

	if (disk->path.capacity_told || ckd_info(disk->path.ckd, &info) ||
	    !(info.volume_flags & CKD_CAPACITY_REFUSED))
		return;
	disk->path.capacity_told = true;
	logmsg("HHCKD006W %s: a record was refused that does not fit a real track; %s\n",
	       disk->name, "with capacity=image on the device line it would be written");
}

static void take_step(struct disk *disk, struct ckd_step *step, uint8_t *buffer)
{
	bool failed = disk->failed;

	disk->failed = false;
	if (failed && step->code == COMMAND_SENSE) {
		sense_broken(step, buffer);
	} else if (!disk->path.ckd || (disk->chaining && !disk->path.running)) {
		/* The rest of a program must never run as a new one, without its file mask. */
		report_broken(disk, step);
	} else if (pass_on(disk, step)) {
		logmsg("HHCKD004E %s\n", ckd_error());
		report_broken(disk, step);
	} else if (step->ending.error) {
		logmsg("HHCKD005E %s: %s: %s\n", disk->name, ckd_reason_text(step->ending.reason),
		       strerror((int)step->ending.error));
	} else if (step->ending.reason == CKD_TRACK_FULL) {
		explain_full_track(disk);
	}
}

/*
 * A channel subsystem keeps a program pending while the device is busy, and
 * guests count on that. Command retry does the same, and lets Hercules act on
 * a halt or clear. When the retries run out, the guest gets the busy, and
 * later its device end.
 */
static uint8_t wait_out_busy(struct disk *disk)
{
	struct timespec until;

	disk->path.waiting = disk->ccws <= HERC_MAX_RETRIES;
	if (!disk->path.waiting)
		return CKD_BUSY;
	if (block_leave_cpu_thread(disk->block))
		return 0;
	clock_gettime(CLOCK_MONOTONIC, &until);
	until.tv_nsec += BUSY_WAIT_NS;
	until.tv_sec += until.tv_nsec / NS_PER_SECOND;
	until.tv_nsec %= NS_PER_SECOND;
	pthread_cond_clockwait(&disk->freed, &disk->lock, CLOCK_MONOTONIC, &until);
	return HERC_COMMAND_RETRY;
}

void program_execute(struct herc_block *block, uint8_t code, uint8_t flags, uint8_t chained,
		     uint16_t count, uint8_t previous, int sequence, uint8_t *buffer,
		     uint8_t *more, uint8_t *status, uint16_t *residual)
{
	struct disk *disk = disk_of(block);
	struct ckd_step step = {
		.data = (uintptr_t)buffer,
		.count = count,
		.code = code,
		.ccw_flags = flags & (CKD_CCW_CD | CKD_CCW_CC | CKD_CCW_SKIP),
	};

	pthread_mutex_lock(&disk->lock);
	if (disk->ccws >= CPU_THREAD_CCWS && !(chained & CKD_CCW_CD) &&
	    block_leave_cpu_thread(block))
		goto out;

	take_step(disk, &step, buffer);
	disk->ccws++;
	/* Busy comes before any command that uses the volume, so a new program loses nothing. */
	disk->chaining = step.ending.device_status != CKD_BUSY;
	if (!disk->chaining) {
		*status = wait_out_busy(disk);
		goto out;
	}
	*more = step.more;
	*status = step.ending.device_status;
	*residual = step.ending.residual;
	if (*status & CKD_UNIT_CHECK)
		block_set_sense(block, step.ending.sense, step.ending.sense_size);
out:
	pthread_mutex_unlock(&disk->lock);
}

/* Also at a suspension: the control unit sees the chain end, and others may use the volume. */
void program_end(struct herc_block *block)
{
	struct disk *disk = disk_of(block);

	pthread_mutex_lock(&disk->lock);
	if (disk->path.running && ckd_end(disk->path.ckd))
		logmsg("HHCKD004E %s\n", ckd_error());
	disk->path.running = false;
	disk->ccws = 0;
	disk->chaining = false;
	pthread_mutex_unlock(&disk->lock);
}
