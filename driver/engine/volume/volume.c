// SPDX-License-Identifier: MIT OR GPL-2.0-only
/* The life of a volume and of its paths. */
#include "volume.h"

/* @volume is zeroed. */
int ckd_volume_init(struct ckd_volume *volume, const struct ckd_geometry *geometry,
		    const struct ckd_unit *unit, u32 flags)
{
	volume->geometry = *geometry;
	volume->unit = unit;
	volume->flags = flags;
	volume->hold_limit_ms = CKD_HOLD_LIMIT_MS;
	init_waitqueue_head(&volume->wait);
	spin_lock_init(&volume->lock);
	INIT_LIST_HEAD(&volume->paths);
	INIT_LIST_HEAD(&volume->holds);
	INIT_LIST_HEAD(&volume->queue);
	return ckd_index_init(&volume->index, geometry->tracks);
}

void ckd_volume_destroy(struct ckd_volume *volume)
{
	ckd_index_destroy(&volume->index);
	kvfree(volume->rejected);
}

u64 ckd_volume_counter(struct ckd_volume *volume, enum ckd_counter counter)
{
	struct ckd_path *path;
	u64 sum;

	spin_lock(&volume->lock);
	sum = volume->closed[counter];
	list_for_each_entry(path, &volume->paths, link)
		sum += READ_ONCE(path->counters[counter]);
	spin_unlock(&volume->lock);
	return sum;
}

/* @path is zeroed. */
void ckd_path_open(struct ckd_path *path, struct ckd_volume *volume, bool writable)
{
	path->volume = volume;
	path->last_track = volume->geometry.tracks - 1;
	if (writable && !(volume->flags & CKD_READ_ONLY))
		path->writes = CKD_WRITES_FORMAT;
	INIT_LIST_HEAD(&path->queued);
	spin_lock(&volume->lock);
	list_add_tail(&path->link, &volume->paths);
	spin_unlock(&volume->lock);
}

/* The path has no hold, reservation or allegiance. */
void ckd_path_close(struct ckd_path *path)
{
	struct ckd_volume *volume = path->volume;

	spin_lock(&volume->lock);
	list_del(&path->link);
	for (int i = 0; i < CKD_COUNTERS; i++)
		volume->closed[i] += path->counters[i];
	spin_unlock(&volume->lock);
}

int ckd_path_check_restriction(const struct ckd_path *path,
			       const struct ckd_restriction *restriction)
{
	if (restriction->size != sizeof(*restriction) || restriction->flags ||
	    restriction->reserved || restriction->writes > CKD_WRITES_FORMAT ||
	    restriction->first_track > restriction->last_track ||
	    restriction->last_track >= path->volume->geometry.tracks)
		return -EINVAL;
	if (!ckd_path_reaches(path, restriction->first_track) ||
	    !ckd_path_reaches(path, restriction->last_track) || restriction->writes > path->writes)
		return -EPERM;
	return 0;
}

void ckd_path_restrict(struct ckd_path *path, const struct ckd_restriction *restriction)
{
	spin_lock(&path->volume->lock);
	path->first_track = restriction->first_track;
	path->last_track = restriction->last_track;
	path->writes = restriction->writes;
	path->restricted = true;
	spin_unlock(&path->volume->lock);
}

/* Return: 0, or why work must stop: -EINTR, -ECANCELED or -ETIMEDOUT. */
int ckd_path_stopped(const struct ckd_path *path)
{
	if (fatal_signal_pending(current))
		return -EINTR;
	if (atomic_read(&path->halts) || (path->cancellable && ckd_is_cancelled()))
		return -ECANCELED;
	if (path->deadline && time_after(jiffies, path->deadline))
		return -ETIMEDOUT;
	return 0;
}

static bool wait_is_over(struct ckd_path *path, bool (*ready)(struct ckd_path *path), int *err)
{
	bool done;

	spin_lock(&path->volume->lock);
	done = ready(path);
	spin_unlock(&path->volume->lock);
	*err = done ? 0 : ckd_path_stopped(path);
	return done || *err;
}

/* Sleep until @ready, which runs under the volume's lock, or until work must stop. */
int ckd_path_wait(struct ckd_path *path, bool (*ready)(struct ckd_path *path))
{
	int err;

	if (path->at_once)
		return -EAGAIN;
	while (ckd_wait_event(path->volume->wait, wait_is_over(path, ready, &err),
			      msecs_to_jiffies(CKD_WAIT_SLICE_MS)) <= 0)
		;
	return err;
}
