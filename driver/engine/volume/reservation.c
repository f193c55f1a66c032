// SPDX-License-Identifier: MIT OR GPL-2.0-only
/* Reservation, path groups, contingent allegiance, and the busy that they cause. */
#include "abroad.h"
#include "reservation.h"

static bool same_group(const struct ckd_path *a, const struct ckd_path *b)
{
	return a->grouping == CKD_GROUPED && b->grouping == CKD_GROUPED &&
	       !a->restricted && !b->restricted &&
	       memcmp(a->group_id, b->group_id, CKD_GROUP_ID_SIZE) == 0;
}

/* The holder is the path group, or the path if it has none (SA22-1025, 4-118). */
static bool holds_reservation(const struct ckd_path *path)
{
	const struct ckd_path *reserver = path->volume->reserver;

	return reserver && (reserver == path || same_group(reserver, path));
}

/* The caller has the volume's lock. */
bool ckd_is_shut_out(const struct ckd_path *path)
{
	const struct ckd_volume *volume = path->volume;

	return (volume->reserver && !holds_reservation(path)) ||
	       (volume->allegiant && volume->allegiant != path);
}

static bool has_turn(struct ckd_path *path)
{
	const struct ckd_volume *volume = path->volume;

	if (ckd_is_shut_out(path))
		return false;
	return volume->reserver || volume->allegiant || list_empty(&volume->queue) ||
	       volume->queue.next == &path->queued;
}

/* Unlock after a change, and tell those for whom the volume is no longer busy. */
static void announce(struct ckd_volume *volume)
	__releases(&volume->lock)
{
	struct ckd_path *path;

	list_for_each_entry(path, &volume->paths, link) {
		if (path->owed_device_end && has_turn(path)) {
			path->owed_device_end = false;
			WRITE_ONCE(path->status, CKD_DEVICE_END);
		}
	}
	spin_unlock(&volume->lock);
	wake_up_all(&volume->wait);
}

static bool take_reservation(struct ckd_path *path)
{
	if (!has_turn(path))
		return false;
	WRITE_ONCE(path->volume->reserver, path);
	return true;
}

static int await_turn(struct ckd_path *path, enum ckd_patience patience,
		      bool (*ready)(struct ckd_path *path))
{
	struct ckd_volume *volume = path->volume;
	int err;

	spin_lock(&volume->lock);
	err = volume->abroad ? ckd_abroad_ask(path) : 0;
	if (err || ready(path)) {
		spin_unlock(&volume->lock);
		return err;
	}
	if (patience == CKD_TELL_BUSY) {
		path->owed_device_end = true;
	} else if (patience == CKD_QUEUE) {
		list_add_tail(&path->queued, &volume->queue);
		spin_unlock(&volume->lock);
		ckd_count(path, CKD_WAITS, 1);
		err = ckd_path_wait(path, ready);
		spin_lock(&volume->lock);
		list_del_init(&path->queued);
		announce(volume);
		return err;
	}
	spin_unlock(&volume->lock);
	return -EBUSY;
}

int ckd_admit_contended(struct ckd_path *path, enum ckd_patience patience)
{
	return await_turn(path, patience, has_turn);
}

int ckd_reserve(struct ckd_path *path, enum ckd_patience patience)
{
	return await_turn(path, patience, take_reservation);
}

static bool seize(struct ckd_path *path)
{
	struct ckd_volume *volume = path->volume;
	struct ckd_hold *hold;

	if (ckd_is_abroad(volume) && volume->reserver != path)
		return false;
	WRITE_ONCE(volume->reserver, path);
	WRITE_ONCE(volume->allegiant, NULL);
	list_for_each_entry(hold, &volume->holds, link)
		if (hold->granted && ckd_is_shut_out(container_of(hold, struct ckd_path, hold)))
			WRITE_ONCE(hold->revoked, true);
	return true;
}

/*
 * Breaks any allegiance or reservation of this host, and any chain that holds
 * tracks (4-121). A file system breaks no lock of a host that is alive.
 */
int ckd_reserve_unconditionally(struct ckd_path *path, enum ckd_patience patience)
{
	int err = await_turn(path, patience, seize);

	spin_lock(&path->volume->lock);
	announce(path->volume);
	return err;
}

void ckd_release(struct ckd_path *path)
{
	spin_lock(&path->volume->lock);
	if (holds_reservation(path))
		WRITE_ONCE(path->volume->reserver, NULL);
	announce(path->volume);
}

enum ckd_reserved ckd_reserved(struct ckd_path *path)
{
	enum ckd_reserved reserved = CKD_NOT_RESERVED;

	spin_lock(&path->volume->lock);
	if (ckd_is_reserved(path->volume))
		reserved = holds_reservation(path) ? CKD_RESERVED_HERE : CKD_RESERVED_ELSEWHERE;
	spin_unlock(&path->volume->lock);
	return reserved;
}

/* A group's reservation stays with its remaining members, if it has any (4-126). */
static void hand_over(struct ckd_path *path)
{
	struct ckd_volume *volume = path->volume;
	struct ckd_path *member;

	if (volume->reserver != path)
		return;
	list_for_each_entry(member, &volume->paths, link)
		if (member != path && same_group(member, path))
			WRITE_ONCE(volume->reserver, member);
}

static void disband(struct ckd_path *path)
{
	struct ckd_volume *volume = path->volume;
	struct ckd_path *member;

	if (holds_reservation(path))
		WRITE_ONCE(volume->reserver, path);
	list_for_each_entry(member, &volume->paths, link)
		if (member != path && same_group(member, path))
			member->grouping = CKD_UNGROUPED;
}

/* System characteristics belong to the path group (4-57). */
static void share_characteristics(struct ckd_path *path, bool set)
{
	struct ckd_path *member;

	list_for_each_entry(member, &path->volume->paths, link)
		set |= same_group(member, path) && member->characteristics_set;
	list_for_each_entry(member, &path->volume->paths, link)
		if (set && (member == path || same_group(member, path)))
			WRITE_ONCE(member->characteristics_set, true);
}

void ckd_set_characteristics(struct ckd_path *path)
{
	spin_lock(&path->volume->lock);
	share_characteristics(path, true);
	spin_unlock(&path->volume->lock);
}

void ckd_set_group(struct ckd_path *path, enum ckd_group_function function, const u8 *id)
{
	spin_lock(&path->volume->lock);
	if (function == CKD_DISBAND)
		disband(path);
	else
		hand_over(path);
	path->grouping = function == CKD_ESTABLISH ? CKD_GROUPED : CKD_UNGROUPED;
	memcpy(path->group_id, id, CKD_GROUP_ID_SIZE);
	share_characteristics(path, false);
	announce(path->volume);
}

void ckd_begin_allegiance(struct ckd_path *path)
{
	spin_lock(&path->volume->lock);
	if (!path->restricted && !ckd_is_shut_out(path))
		WRITE_ONCE(path->volume->allegiant, path);
	spin_unlock(&path->volume->lock);
}

void ckd_end_allegiance(struct ckd_path *path, bool of_any_path)
{
	struct ckd_volume *volume = path->volume;

	if (!READ_ONCE(volume->allegiant))
		return;
	spin_lock(&volume->lock);
	if (of_any_path || volume->allegiant == path)
		WRITE_ONCE(volume->allegiant, NULL);
	announce(volume);
}

/* A reservation lasts until all the paths that hold it are reset (2-10). */
void ckd_reset_reservation(struct ckd_path *path)
{
	struct ckd_volume *volume = path->volume;

	spin_lock(&volume->lock);
	hand_over(path);
	if (volume->reserver == path)
		WRITE_ONCE(volume->reserver, NULL);
	path->grouping = CKD_GROUP_RESET;
	path->owed_device_end = false;
	path->characteristics_set = false;
	memset(path->group_id, 0, CKD_GROUP_ID_SIZE);
	announce(volume);
}

u8 ckd_take_status(struct ckd_path *path)
{
	u8 status;

	spin_lock(&path->volume->lock);
	status = path->status;
	WRITE_ONCE(path->status, 0);
	spin_unlock(&path->volume->lock);
	return status;
}
