// SPDX-License-Identifier: MIT OR GPL-2.0-only
/* The engine on a scene, with a backing that watches what it does. */
#include <assert.h>

#include "../kunit/alone.h"
#include "memory-volume.h"

static struct memory_volume *volume_of(struct ckd_view *view)
{
	return container_of(view, struct memory_path, view)->volume;
}

/* The track in view. A range that is not within its slot is a finding. */
static uint32_t track_of(struct ckd_view *view, u64 position, u32 length)
{
	const struct scene *scene = volume_of(view)->scene;

	assert(view->end <= scene->size);
	assert(position >= view->end - scene->slot_size && position + length <= view->end);
	return (view->end - SCENE_HEADER) / scene->slot_size - 1;
}

static int announce(struct memory_volume *volume, uint32_t track)
{
	return volume->before ? volume->before(volume, track) : 0;
}

/* Only what is asked for, so that the use of any other chunk crashes. */
static int map(struct ckd_view *view, u32 first, u32 last)
{
	struct memory_volume *volume = volume_of(view);
	uint32_t track = track_of(view, view->end, 0);
	int err = announce(volume, track);

	assert(first <= last && view->base + last * CKD_CHUNK_SIZE < view->end);
	if (err)
		return err;
	volume->mapped |= 1ULL << track;
	view->chunk[first] = volume->scene->image + view->base + first * CKD_CHUNK_SIZE;
	view->mapped |= BIT(first);
	return 0;
}

static void unmap(struct ckd_view *view)
{
	memset(view->chunk, 0, sizeof(view->chunk));
}

/* Of the sectors that are not flushed, any may have reached the disk. */
static void cut_power(struct memory_volume *volume, uint32_t track)
{
	const struct scene *scene = volume->scene;
	size_t position = scene_position(scene, track);
	static uint8_t slot[CKD_MAX_SLOT_SIZE];

	for (uint32_t at = 0; at < scene->slot_size; at += 512)
		memcpy(slot + at, (one_in(&volume->dice, 2) ? volume->stable : scene->image) +
		       position + at, 512);
	if (!scene_end(scene, slot, track))
		volume->torn |= 1ULL << track;
}

static int write_bytes(struct ckd_view *view, u64 position, const u8 *bytes, u32 length)
{
	struct memory_volume *volume = volume_of(view);
	uint32_t track = track_of(view, position, length);
	int err = announce(volume, track);

	if (err)
		return err;
	volume->written |= 1ULL << track;
	memcpy(volume->scene->image + position, bytes, length);
	if (volume->stable)
		cut_power(volume, track);
	return 0;
}

static int flush(struct ckd_view *view, u64 position, u32 length)
{
	struct memory_volume *volume = volume_of(view);
	int err = announce(volume, track_of(view, position, length));

	if (!err && volume->stable)
		memcpy(volume->stable + position, volume->scene->image + position, length);
	return err;
}

static void read_ahead(struct ckd_view *view, u64 position, u32 length)
{
	assert(position + length <= volume_of(view)->scene->size);
}

static int check(struct ckd_view *view)
{
	return 0;
}

static const struct ckd_backing_ops memory_ops = {
	.map = map,
	.unmap = unmap,
	.write = write_bytes,
	.flush = flush,
	.read_ahead = read_ahead,
	.check = check,
};

void memory_volume_open(struct memory_volume *volume, const struct scene *scene, uint32_t flags)
{
	const struct ckd_unit *unit;
	struct ckd_geometry geometry;

	*volume = (struct memory_volume){ .scene = scene };
	if (ckd_geometry_parse(&geometry, scene->image, scene->size, true))
		abort();
	unit = ckd_unit_find(scene->kind->unit, &geometry);
	if (!unit || ckd_volume_init(&volume->volume, &geometry, unit, flags))
		abort();
}

void memory_volume_close(struct memory_volume *volume)
{
	assert(list_empty(&volume->volume.holds) && !volume->volume.reserver);
	ckd_volume_destroy(&volume->volume);
}

void memory_path_open(struct memory_path *path, struct memory_volume *volume,
		      const struct ckd_memory *memory, bool writable)
{
	*path = (struct memory_path){ .view.ops = &memory_ops, .volume = volume };
	if (ckd_subchannel_open(&path->subchannel, &volume->volume, &path->view, memory, writable))
		abort();
}

void memory_path_close(struct memory_path *path)
{
	ckd_subchannel_close(&path->subchannel);
	assert(!path->view.mapped);
}

int call_memory_path(void *path, unsigned long request, void *argument)
{
	return request_alone(&((struct memory_path *)path)->subchannel, request, argument);
}
