// SPDX-License-Identifier: MIT OR GPL-2.0-only
/*
 * Locks on runs of tracks.
 *
 * Holds that conflict are granted in order of arrival, so no writer starves.
 * A holder can stall for ever: between two steps, in a page fault, or in a
 * loop. So a waiter revokes a hold that has kept it waiting for the volume's
 * limit. The holder learns of it after its command, and can write nothing more.
 * Time counts only while somebody waits, and the holder does not wait for storage.
 */
#include "hold.h"
#include "reservation.h"

static bool conflict(const struct ckd_hold *a, const struct ckd_hold *b)
{
	return a->first <= b->last && b->first <= a->last && (a->exclusive || b->exclusive);
}

static unsigned long read_clock(const struct ckd_hold *hold)
{
	unsigned long clock = READ_ONCE(hold->clock);

	return clock & 1 ? clock - 1 : 2 * jiffies - clock;
}

/* A waiter looks often, so a long gap between two looks is one in which it did not run. */
static bool still_holds(const struct ckd_volume *volume, struct ckd_hold *hold, bool watched)
{
	unsigned long now = read_clock(hold), gap = msecs_to_jiffies(4 * CKD_WAIT_SLICE_MS);

	if (hold->watched && watched && time_after(now, hold->seen_at))
		hold->kept += min((now - hold->seen_at) >> 1, gap);
	hold->seen_at = now;
	hold->watched = true;
	if (hold->kept > msecs_to_jiffies(READ_ONCE(volume->hold_limit_ms)))
		WRITE_ONCE(hold->revoked, true);
	return !hold->revoked || hold->pinned;
}

/* @watched: this path or another has been waiting. */
static inline bool try_grant(struct ckd_path *path, bool watched)
{
	struct ckd_volume *volume = path->volume;
	bool earlier = true, blocked = false;
	struct ckd_hold *other;

	if (ckd_is_shut_out(path))
		return false;
	list_for_each_entry(other, &volume->holds, link) {
		if (other == &path->hold)
			earlier = false;
		else if (!conflict(other, &path->hold))
			continue;
		else if (other->granted)
			blocked |= still_holds(volume, other, watched);
		else if (earlier)	/* but a reserver does not wait for those who wait for it */
			blocked |= !ckd_is_shut_out(container_of(other, struct ckd_path, hold));
	}
	if (blocked)
		return false;
	path->hold.granted = true;
	volume->waiting_holds--;
	return true;
}

static bool grant(struct ckd_path *path)
{
	return try_grant(path, true);
}

/* The path has no hold yet. Return: 0, or as ckd_path_stopped(). */
int ckd_hold(struct ckd_path *path, u32 first, u32 last, unsigned int flags)
{
	struct ckd_volume *volume = path->volume;
	struct ckd_hold *hold = &path->hold;
	bool granted;
	int err;

	hold->first = first;
	hold->last = last;
	hold->kept = 0;
	hold->watched = false;
	hold->exclusive = flags & CKD_HOLD_EXCLUSIVE;
	hold->pinned = flags & CKD_HOLD_PINNED;

	spin_lock(&volume->lock);
	list_add_tail(&hold->link, &volume->holds);
	volume->waiting_holds++;
	granted = try_grant(path, volume->waiting_holds > 1);
	spin_unlock(&volume->lock);
	if (likely(granted))
		return 0;

	ckd_count(path, CKD_WAITS, 1);
	if (volume->abroad)
		wake_up_all(&volume->wait);
	err = ckd_path_wait(path, grant);
	if (err)
		ckd_unhold(path);
	return err;
}

static void unlock_and_wake(struct ckd_volume *volume)
	__releases(&volume->lock)
{
	bool waiters = volume->waiting_holds;

	spin_unlock(&volume->lock);
	if (waiters)
		wake_up_all(&volume->wait);
}

void ckd_unhold(struct ckd_path *path)
{
	spin_lock(&path->volume->lock);
	list_del(&path->hold.link);
	if (!path->hold.granted)
		path->volume->waiting_holds--;
	path->hold.granted = false;
	WRITE_ONCE(path->hold.revoked, false);
	unlock_and_wake(path->volume);
}

/* Keep the tracks until ckd_hold_unpin(). Returns false if they are lost already. */
bool ckd_hold_pin(struct ckd_path *path)
{
	spin_lock(&path->volume->lock);
	path->hold.pinned = !path->hold.revoked;
	spin_unlock(&path->volume->lock);
	return path->hold.pinned;
}

void ckd_hold_unpin(struct ckd_path *path)
{
	spin_lock(&path->volume->lock);
	path->hold.pinned = false;
	unlock_and_wake(path->volume);
}
