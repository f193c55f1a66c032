// SPDX-License-Identifier: MIT OR GPL-2.0-only
/*
 * Take turns with the other hosts of a shared volume, in a thread of its own.
 *
 * The host that has locked CKD_BYTE_TURN has the whole volume. It keeps that
 * lock, and so its cached pages, from program to program: taking a lock makes
 * NFS forget all of a file. A host that wants the turn locks CKD_BYTE_NEXT first.
 * The holder looks for that, and must pass the same way to come back, so none
 * starves. Every write is stable before it ends, so a turn leaves nothing dirty.
 */
#include <linux/delay.h>
#include <linux/kthread.h>
#include <linux/pagemap.h>
#include <linux/sched/mm.h>
#include <linux/statfs.h>

#include "engine/volume/abroad.h"
#include "engine/volume/hold.h"
#include "engine/volume/reservation.h"
#include "lock.h"
#include "turns.h"

#define TURN_MS		20	/* between two looks at the others, and so the least of a turn */
#define RETRY_MS	2	/* between two tries for the turn */
#define LONGEST_MS	200	/* a slow link stretches both, up to this */
#define IDLE_MS		2000	/* a turn that is not used ends, and so do the looks */
#define BEAT_MS		1000
#define TRUST_MS	5000	/* half the shortest lease that Linux's server grants */

/**
 * struct turns - the thread's state
 * @abroad: the engine's side
 * @backing: the volume's file
 * @thread: alone works on @abroad's path, and on the locks
 * @beat_at: when the last call to the server that came back had begun
 * @trip_us: how long a try for a lock takes, on average
 */
struct turns {
	struct ckd_abroad abroad;
	struct ckd_file *backing;
	struct task_struct *thread;
	u64 beat_at;
	u32 trip_us;
};

static struct ckd_volume *volume_of(const struct turns *turns)
{
	return turns->abroad.path.volume;
}

static void pause_ms(unsigned int ms)
{
	usleep_range_state(ms * USEC_PER_MSEC, ms * USEC_PER_MSEC * 5 / 4, TASK_IDLE);
}

/* A change of turns costs round trips. So where one takes over 1 ms, a pause is @ms of them. */
static void pause_for_link(const struct turns *turns, unsigned int ms)
{
	pause_ms(clamp_t(u32, ms * turns->trip_us / USEC_PER_MSEC, ms, LONGEST_MS));
}

static int try_lock(struct turns *turns, enum ckd_lock_byte byte)
{
	ktime_t began = ktime_get();
	int err = ckd_lock_byte(turns->backing->file, byte);
	u32 took = min_t(s64, ktime_us_delta(ktime_get(), began), LONGEST_MS * USEC_PER_MSEC);

	turns->trip_us = (7 * turns->trip_us + took) / 8;
	return err;
}

/* NFS reads under the lock's own name, and fails if the server no longer knows that. */
static int check_lock(struct turns *turns)
{
	u8 byte;

	invalidate_inode_pages2_range(turns->backing->mapping, 0, 0);
	return ckd_file_read(turns->backing, 0, &byte, 1);
}

/* A client may answer for locks by itself, but never for free space. So that renews the lease. */
static int beat(struct turns *turns)
{
	u64 began = ckd_uptime();
	struct kstatfs status;
	int err;

	if (turns->beat_at && began - turns->beat_at < BEAT_MS)
		return 0;
	err = vfs_statfs(&turns->backing->file->f_path, &status);
	if (!err && ckd_uptime() >= turns->abroad.trusted_until)
		err = check_lock(turns);
	if (err)
		return err;
	turns->beat_at = began;
	WRITE_ONCE(turns->abroad.trusted_until, began + TRUST_MS);
	wake_up_all(&volume_of(turns)->wait);
	return 0;
}

static bool is_wanted(struct turns *turns)
{
	struct ckd_volume *volume = volume_of(turns);
	bool wanted;

	spin_lock(&volume->lock);
	wanted = ckd_abroad_is_wanted_here(volume);
	spin_unlock(&volume->lock);
	return wanted;
}

/* What the last look found, when it was, and the last question before it. */
struct look {
	bool reserved;
	u64 at;
	u32 asked;
};

/* The holder takes a moment to withdraw its word, so only two looks in a row give an answer. */
static int look_for_reservation(struct turns *turns, struct look *last)
{
	struct ckd_volume *volume = volume_of(turns);
	u32 asked = READ_ONCE(turns->abroad.asked);
	int reserved;

	if (ckd_uptime() - last->at < TURN_MS)
		return 0;
	reserved = ckd_byte_is_locked(turns->backing->file, CKD_BYTE_RESERVED);
	if (reserved < 0)
		return reserved;
	spin_lock(&volume->lock);
	WRITE_ONCE(turns->abroad.reserved, reserved);
	if (reserved && last->reserved)
		turns->abroad.answered = last->asked;
	spin_unlock(&volume->lock);
	wake_up_all(&volume->wait);
	*last = (struct look){ reserved, ckd_uptime(), asked };
	return 0;
}

/* Return: 0 with the turn, -EBUSY if it is no longer wanted, or another errno. */
static int fetch_turn(struct turns *turns)
{
	struct file *file = turns->backing->file;
	struct look look = { .at = ckd_uptime() };
	int next = -EBUSY, err = -EBUSY;

	while (err == -EBUSY && is_wanted(turns) && !kthread_should_stop()) {
		next = next ? try_lock(turns, CKD_BYTE_NEXT) : 0;
		err = next ?: try_lock(turns, CKD_BYTE_TURN);
		if (err != -EBUSY)
			break;
		err = look_for_reservation(turns, &look) ?: -EBUSY;
		pause_for_link(turns, look.reserved ? TURN_MS : RETRY_MS);
	}
	WRITE_ONCE(turns->abroad.reserved, false);
	return (next ? 0 : ckd_unlock_byte(file, CKD_BYTE_NEXT)) ?: err;
}

static int begin_turn(struct turns *turns)
{
	int err;

	/* A page that is on its way in cannot be dropped yet. */
	while (invalidate_inode_pages2(turns->backing->mapping) && !kthread_should_stop())
		pause_ms(RETRY_MS);
	ckd_index_forget_all(&volume_of(turns)->index);
	err = beat(turns);
	if (!err)
		ckd_release(&turns->abroad.path);
	return err;
}

static u64 work_done(struct ckd_volume *volume)
{
	return ckd_volume_counter(volume, CKD_COMMANDS) +
	       ckd_volume_counter(volume, CKD_BYTES_READ) +
	       ckd_volume_counter(volume, CKD_BYTES_WRITTEN);
}

/* Until another host wants it, or nobody here does. Those who asked get their chance first. */
static int keep_turn(struct turns *turns)
{
	struct ckd_volume *volume = volume_of(turns);
	u64 done = work_done(volume), used_at = ckd_uptime();
	int result = 0;

	while (!result && !kthread_should_stop() && ckd_uptime() - used_at < IDLE_MS) {
		pause_for_link(turns, TURN_MS);
		result = beat(turns);
		if (!result && !READ_ONCE(turns->abroad.asking))
			result = ckd_byte_is_locked(turns->backing->file, CKD_BYTE_NEXT);
		if (READ_ONCE(volume->reserver) || done != work_done(volume)) {
			done = work_done(volume);
			used_at = ckd_uptime();
		}
	}
	return min(result, 0);
}

static void set_deadline(struct ckd_path *path, unsigned int ms)
{
	path->deadline = (jiffies + msecs_to_jiffies(ms)) ?: 1;
}

/*
 * Queue behind a reservation of this host. If that lasts, the others are to tell
 * their paths busy.
 */
static int take_from_paths(struct turns *turns)
{
	struct ckd_path *path = &turns->abroad.path;
	struct file *file = turns->backing->file;
	int err;

	set_deadline(path, TURN_MS);
	if (!ckd_reserve(path, CKD_QUEUE))
		return 0;
	/* Only the holder of the turn locks this byte. */
	err = ckd_lock_byte(file, CKD_BYTE_RESERVED);
	err = err == -EBUSY ? -ENOLCK : err;
	while (!err) {
		set_deadline(path, BEAT_MS);
		if (!ckd_reserve(path, CKD_QUEUE))
			return ckd_unlock_byte(file, CKD_BYTE_RESERVED);
		err = beat(turns);
	}
	return err;
}

/* Return: whether the programs that had tracks have ended, or lost them by the hold limit. */
static bool drained(struct turns *turns)
{
	struct ckd_path *path = &turns->abroad.path;

	set_deadline(path, BEAT_MS);
	if (ckd_hold(path, 0, path->last_track, CKD_HOLD_EXCLUSIVE))
		return false;
	ckd_unhold(path);
	return true;
}

static int end_turn(struct turns *turns)
{
	int err = take_from_paths(turns);

	while (!err && !drained(turns))
		err = beat(turns);
	return err ?: ckd_unlock_byte(turns->backing->file, CKD_BYTE_TURN);
}

/* The locks go only when no path can write, since a write without any would be let through. */
static void give_up(struct turns *turns, int err)
{
	struct ckd_volume *volume = volume_of(turns);

	WRITE_ONCE(turns->abroad.lost, true);
	pr_err("ckd%u: the lock on its shared image is lost (error %d); detach it, and attach it again\n",
	       volume->number, err);
	ckd_reserve_unconditionally(&turns->abroad.path, CKD_GIVE_UP);
	while (!drained(turns))
		;
	for (enum ckd_lock_byte byte = CKD_BYTE_TURN; byte <= CKD_BYTE_RESERVED; byte++)
		ckd_unlock_byte(turns->backing->file, byte);
	ckd_release(&turns->abroad.path);
}

static int take_turns(void *data)
{
	struct turns *turns = data;
	struct ckd_volume *volume = volume_of(turns);
	unsigned int flags = memalloc_noio_save();
	int err = 0;

	while (!kthread_should_stop() && (!err || err == -EBUSY)) {
		wait_event_idle(volume->wait, kthread_should_stop() || is_wanted(turns));
		err = fetch_turn(turns) ?: begin_turn(turns) ?: keep_turn(turns) ?: end_turn(turns);
	}
	if (err && err != -EBUSY)
		give_up(turns, err);
	memalloc_noio_restore(flags);
	wait_event_idle(volume->wait, kthread_should_stop());
	return 0;
}

int ckd_turns_start(struct ckd_volume *volume, struct ckd_file *backing)
{
	struct turns *turns = kzalloc(sizeof(*turns), GFP_KERNEL_ACCOUNT);

	if (!turns)
		return -ENOMEM;
	turns->backing = backing;
	turns->thread = kthread_create(take_turns, turns, "ckd-turns");
	if (IS_ERR(turns->thread)) {
		kfree(turns);
		return -ENOMEM;
	}
	ckd_path_open(&turns->abroad.path, volume, true);
	volume->abroad = &turns->abroad;
	volume->reserver = &turns->abroad.path;
	wake_up_process(turns->thread);
	return 0;
}

void ckd_turns_stop(struct ckd_volume *volume)
{
	struct turns *turns;

	if (!volume->abroad)
		return;
	turns = container_of(volume->abroad, struct turns, abroad);
	kthread_stop(turns->thread);
	ckd_path_close(&turns->abroad.path);
	kfree(turns);
}
