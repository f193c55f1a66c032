// SPDX-License-Identifier: MIT OR GPL-2.0-only
/*
 * The other hosts of a shared volume, as its paths on this one see them.
 *
 * While it is another host's turn the volume counts as reserved, which keeps
 * every path from its tracks. But a path is not told busy for that alone. It
 * asks, and waits until the turn comes or a real reservation has been seen.
 */
#include "abroad.h"

static bool is_trusted(struct ckd_path *path)
{
	const struct ckd_abroad *abroad = path->volume->abroad;

	return READ_ONCE(abroad->lost) || ckd_uptime() < READ_ONCE(abroad->trusted_until);
}

static bool is_answered(struct ckd_path *path)
{
	if (!ckd_is_abroad(path->volume))
		return is_trusted(path);
	return (int)(path->volume->abroad->answered - path->question) >= 0;
}

/* The caller has the volume's lock. A path with tracks cannot wait: the turn waits for it. */
int ckd_abroad_ask(struct ckd_path *path)
	__must_hold(&path->volume->lock)
{
	struct ckd_volume *volume = path->volume;
	struct ckd_abroad *abroad = volume->abroad;
	int err = 0;

	if (path == &abroad->path)
		return 0;
	path->question = ++abroad->asked;
	abroad->asking++;
	while (!err && !is_answered(path) && !path->hold.granted) {
		spin_unlock(&volume->lock);
		wake_up_all(&volume->wait);
		err = ckd_path_wait(path, is_answered);
		spin_lock(&volume->lock);
	}
	abroad->asking--;
	return err ?: abroad->lost ? CKD_LOCK_LOST : 0;
}

/* A host that has not heard from its server of late may have cached what is no longer true. */
int ckd_abroad_await_trust(struct ckd_path *path)
{
	int err = is_trusted(path) ? 0 : ckd_path_wait(path, is_trusted);

	return err ?: READ_ONCE(path->volume->abroad->lost) ? CKD_LOCK_LOST : 0;
}

bool ckd_abroad_is_wanted_here(struct ckd_volume *volume)
{
	struct ckd_path *path;

	list_for_each_entry(path, &volume->paths, link)
		if (path->owed_device_end)
			return true;
	return volume->abroad->asking || volume->waiting_holds || !list_empty(&volume->queue);
}
