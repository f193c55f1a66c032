// SPDX-License-Identifier: MIT OR GPL-2.0-only
/*
 * Run a guest's program on the volume.
 *
 * It gets a head start, straight on guest storage, before Hercules' channel looks
 * at it. That channel then begins where the head start stopped: with a CCW that
 * has run, whose ending it is given, or with one that has not. Any more go by
 * steps. So Hercules makes the interruption, and judges all that is unusual.
 */
#include <time.h>

#include "block.h"
#include "disk.h"
#include "platform.h"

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

static void sense_broken(struct ckd_step *step)
{
	size_t size = min_t(size_t, step->count, sizeof(broken));

	memcpy(u64_to_user_ptr(step->data), broken, size);
	step->more = size < sizeof(broken);
	step->ending.device_status = ENDED;
	step->ending.residual = step->count - size;
}

static void give_up_head_starts(struct disk *disk, const char *cause)
{
	static bool told;

	disk->path.by_steps = true;
	if (!xchg(&told, true))
		logmsg("HHCKD009W %s, so programs go one CCW at a time, which is slower\n", cause);
}

static void take_head_start(struct disk *disk)
{
	struct ckd_head_start *start = &disk->head_start;
	int error;

	*start = (struct ckd_head_start){ .flags = disk->path.flags, .limit = CPU_THREAD_CCWS };
	error = block_get_program(disk->block, start);
	if (error == -ENOTSUP)
		give_up_head_starts(disk, "guest storage cannot be found in this Hercules");
	if (error)
		return;
	watcher_pass_reset(disk);
	error = ckd_head_start(disk->path.ckd, start);
	if (error == -ENOTTY) {
		give_up_head_starts(disk, "the loaded ckd module is an older one");
		return;
	}
	disk->path.used = true;
	/* After a failure nobody knows how much has run, so nothing more may. */
	disk->chaining = error || start->ending.device_status != CKD_BUSY;
	if (error) {
		logmsg("HHCKD004E %s\n", ckd_error());
		return;
	}
	block_set_start(disk->block, start->ending.ccw);
	disk->path.running = start->ending.state != CKD_ENDED;
	disk->has_run = disk->chaining && start->ending.state != CKD_HANDED_BACK;
}

/* The guest may have changed the CCW since it ran. Then the ending is not that CCW's. */
static void repeat_ending(struct disk *disk, struct ckd_step *step)
{
	const struct ckd_head_start *start = &disk->head_start;

	disk->has_run = false;
	if (block_ccw_address(disk->block) != start->ending.ccw || step->code != start->code ||
	    step->count != start->count) {
		report_broken(disk, step);
		return;
	}
	step->ending = start->ending;
	step->more = start->more;
	if (!(step->code & 1))
		block_store_nothing(disk->block);
}

/* Without a head start, the program begins with its first CCW: Hercules may start an empty one. */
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

static void take_step(struct disk *disk, struct ckd_step *step)
{
	bool failed = disk->failed;

	disk->failed = false;
	if (disk->has_run) {
		repeat_ending(disk, step);
	} else if (failed && step->code == COMMAND_SENSE) {
		sense_broken(step);
	} else if (!disk->path.ckd || (disk->chaining && !disk->path.running)) {
		/* The rest of a program must never run as a new one, without its file mask. */
		report_broken(disk, step);
	} else if (pass_on(disk, step)) {
		logmsg("HHCKD004E %s\n", ckd_error());
		report_broken(disk, step);
	}
	if (unlikely(step->ending.reason) && disk->path.ckd)
		report_unit_check(disk, &step->ending);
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

/*
 * A gathered write may be longer than a step. Its last piece is the longest,
 * so that the command can end anywhere within the guest's own last CCW.
 */
static uint32_t take_steps(struct disk *disk, struct ckd_step *step, uint32_t count)
{
	uint8_t flags = step->ccw_flags;

	do {
		step->count = count > U16_MAX ? (count - 1) % U16_MAX + 1 : count;
		count -= step->count;
		step->ccw_flags = count ? CKD_CCW_CD : flags;
		take_step(disk, step);
		step->data += step->count;
	} while (count && step->ending.state == CKD_GOING_ON);
	return count + step->ending.residual;
}

void program_execute_gathered(struct herc_block *block, uint8_t code, uint8_t flags,
			      uint8_t chained, uint32_t count, uint8_t previous, int sequence,
			      uint8_t *buffer, uint8_t *more, uint8_t *status, uint32_t *residual)
{
	struct disk *disk = disk_of(block);
	struct ckd_step step = {
		.data = (uintptr_t)buffer,
		.code = code,
		.ccw_flags = flags & (CKD_CCW_CD | CKD_CCW_CC | CKD_CCW_SLI | CKD_CCW_SKIP),
	};
	uint32_t left;

	pthread_mutex_lock(&disk->lock);
	if (unlikely(disk->halted)) {
		*status = ENDED;
		goto out;
	}
	if (disk->ccws >= CPU_THREAD_CCWS && !(chained & CKD_CCW_CD) &&
	    block_leave_cpu_thread(block))
		goto out;

	left = take_steps(disk, &step, count);
	disk->ccws++;
	/* Busy comes before any command that uses the volume, so a new program loses nothing. */
	disk->chaining = step.ending.device_status != CKD_BUSY;
	if (!disk->chaining) {
		*status = wait_out_busy(disk);
		goto out;
	}
	*more = step.more;
	*status = step.ending.device_status;
	*residual = left;
	if (*status & CKD_UNIT_CHECK)
		block_set_sense(block, step.ending.sense, step.ending.sense_size);
out:
	pthread_mutex_unlock(&disk->lock);
}

void program_execute(struct herc_block *block, uint8_t code, uint8_t flags, uint8_t chained,
		     uint16_t count, uint8_t previous, int sequence, uint8_t *buffer,
		     uint8_t *more, uint8_t *status, uint16_t *residual)
{
	uint32_t left = count;

	program_execute_gathered(block, code, flags, chained, count, previous, sequence, buffer,
				 more, status, &left);
	*residual = left;
}

static void end_locked(struct disk *disk)
{
	if (disk->path.running && ckd_end(disk->path.ckd))
		logmsg("HHCKD004E %s\n", ckd_error());
	disk->path.running = false;
	disk->ccws = 0;
	disk->chaining = false;
	disk->has_run = false;
	disk->halted = false;
}

/* This ends any program that Hercules abandoned. */
void program_start(struct herc_block *block)
{
	struct disk *disk = disk_of(block);

	pthread_mutex_lock(&disk->lock);
	end_locked(disk);
	disk->started = true;
	if (disk->path.ckd && !disk->path.by_steps && !disk->failed)
		take_head_start(disk);
	pthread_mutex_unlock(&disk->lock);
}

/* Also at a suspension: the control unit sees the chain end, and others may use the volume. */
void program_end(struct herc_block *block)
{
	struct disk *disk = disk_of(block);

	pthread_mutex_lock(&disk->lock);
	end_locked(disk);
	disk->started = false;
	pthread_mutex_unlock(&disk->lock);
}

/* Hyperion tells the guest at once, while its channel may run on. So nothing more may happen. */
void program_halt(struct herc_block *block)
{
	struct disk *disk = disk_of(block);
	bool under_way;

	pthread_mutex_lock(&disk->lock);
	under_way = disk->started || disk->ccws;
	end_locked(disk);
	disk->halted = under_way;
	pthread_cond_broadcast(&disk->freed);
	pthread_mutex_unlock(&disk->lock);
}
