// SPDX-License-Identifier: MIT OR GPL-2.0-only
/* The engine on a backing and guest memory in RAM, either of which can be made to fail. */
#include "alone.h"
#include "ram.h"

/* A byte of guest storage that is not mapped, or 0. */
static u64 unmapped;

static int fetch(void *to, u64 address, u32 length)
{
	return unmapped - address < length ? -EFAULT :
	       ckd_fetch(&ckd_own_memory, to, address, length);
}

static int store(u64 address, const void *from, u32 length)
{
	return unmapped - address < length ? -EFAULT :
	       ckd_store(&ckd_own_memory, address, from, length);
}

static const struct ckd_memory memory = { .fetch = fetch, .store = store };

static u32 track_of(const struct rig *rig, u64 position)
{
	return div64_u64(position - CKD_HEADER_SIZE, rig->volume.geometry.slot_size);
}

u8 *ram_byte(struct rig *rig, u64 position)
{
	const struct ckd_geometry *geometry = &rig->volume.geometry;
	u64 base = position & ~(CKD_CHUNK_SIZE - 1ULL);
	u8 *bytes;

	for (u32 i = 0; i < rig->chunk_count; i++)
		if (rig->chunks[i].position == base)
			return rig->chunks[i].bytes + (position - base);
	bytes = rig->chunk_count < RAM_CHUNKS ? kzalloc(CKD_CHUNK_SIZE, GFP_KERNEL) : NULL;
	if (!bytes)
		return NULL;
	rig->chunks[rig->chunk_count].position = base;
	rig->chunks[rig->chunk_count++].bytes = bytes;
	for (u64 at = base ?: CKD_HEADER_SIZE; at < base + CKD_CHUNK_SIZE; at += SAMPLE_SIZE)
		if (at == ckd_slot_position(geometry, track_of(rig, at)))
			sample_slot(geometry, track_of(rig, at), bytes + (at - base));
	return bytes + (position - base);
}

static int copy(struct rig *rig, u64 position, u8 *to, const u8 *from, u32 length)
{
	for (u32 done = 0, part; done < length; done += part) {
		u8 *bytes = ram_byte(rig, position + done);

		if (!bytes)
			return -ENOMEM;
		part = CKD_CHUNK_SIZE - (position + done) % CKD_CHUNK_SIZE;
		part = min(part, length - done);
		memcpy(to ? to + done : bytes, to ? bytes : from + done, part);
	}
	return 0;
}

static struct rig *rig_of(struct ckd_view *view)
{
	return container_of(view, struct ram_path, view)->rig;
}

static int called(struct ckd_view *view, enum ram_call call)
{
	struct rig *rig = rig_of(view);

	return rig->calls[call]++ == rig->fail_at && call == rig->failing ? -rig->error : 0;
}

/* Only the one chunk that it must, so that the engine has to ask for each. */
static int ram_map(struct ckd_view *view, u32 first, u32 last)
{
	int err = called(view, RAM_MAP);

	if (err)
		return err;
	view->chunk[first] = ram_byte(rig_of(view), view->base + first * CKD_CHUNK_SIZE);
	if (!view->chunk[first])
		return -ENOMEM;
	view->mapped |= BIT(first);
	return 0;
}

static void ram_unmap(struct ckd_view *view)
{
	memset(view->chunk, 0, sizeof(view->chunk));
}

static int ram_write(struct ckd_view *view, u64 position, const u8 *bytes, u32 length)
{
	struct rig *rig = rig_of(view);
	u32 last = track_of(rig, position + length - 1);
	int err = called(view, RAM_WRITE);

	/* A file system that runs out of room has taken the first page. */
	if (err == -ENOSPC && length > CKD_CHUNK_SIZE)
		copy(rig, position, NULL, bytes, CKD_CHUNK_SIZE - position % CKD_CHUNK_SIZE);
	if (err)
		return err;
	for (u32 track = track_of(rig, position); track <= last; track++)
		if (track < 128)
			rig->written[track / 64] |= 1ULL << track % 64;
	return copy(rig, position, NULL, bytes, length);
}

static int ram_flush(struct ckd_view *view, u64 position, u32 length)
{
	return called(view, RAM_FLUSH);
}

static void ram_read_ahead(struct ckd_view *view, u64 position, u32 length)
{
	called(view, RAM_READ_AHEAD);
}

static int ram_check(struct ckd_view *view)
{
	return called(view, RAM_CHECK);
}

static const struct ckd_backing_ops backing = {
	.map = ram_map, .unmap = ram_unmap, .write = ram_write,
	.flush = ram_flush, .read_ahead = ram_read_ahead, .check = ram_check,
};

struct rig *rig_open(enum volume_number number)
{
	const struct volume *volume = &volumes[number];
	struct rig *rig = kzalloc(sizeof(*rig), GFP_KERNEL);
	const struct ckd_model *model = ckd_models;
	struct ckd_geometry geometry;

	while (strcmp(model->name, volume->model) != 0)
		model++;
	unmapped = 0;
	if (rig && !ckd_geometry_init(&geometry, model->type, model->track->heads,
				      ckd_usual_slot_size(model), volume->cylinders) &&
	    !ckd_volume_init(&rig->volume, &geometry, ckd_unit_find(volume->unit, &geometry), 0))
		return rig;
	kfree(rig);
	return NULL;
}

void rig_close_path(struct rig *rig, u32 path)
{
	if (rig->paths[path])
		ckd_subchannel_close(&rig->paths[path]->subchannel);
	kfree(rig->paths[path]);
	rig->paths[path] = NULL;
}

void rig_close(struct rig *rig)
{
	for (u32 path = 0; path < RIG_PATHS; path++)
		rig_close_path(rig, path);
	ckd_volume_destroy(&rig->volume);
	for (u32 i = 0; i < rig->chunk_count; i++)
		kfree(rig->chunks[i].bytes);
	kfree(rig);
}

const struct ckd_geometry *rig_geometry(const struct rig *rig)
{
	return &rig->volume.geometry;
}

struct ckd_subchannel *ram_subchannel(struct rig *rig, u32 number)
{
	struct ram_path *path = rig->paths[number] ?: kzalloc(sizeof(*path), GFP_KERNEL);

	if (path && !path->rig) {
		path->rig = rig;
		path->view.ops = &backing;
		if (ckd_subchannel_open(&path->subchannel, &rig->volume, &path->view, &memory,
					true)) {
			kfree(path);
			path = NULL;
		}
	}
	rig->paths[number] = path;
	return path ? &path->subchannel : NULL;
}

int rig_request(struct rig *rig, u32 path, unsigned int request, void *argument)
{
	struct ckd_subchannel *subchannel = ram_subchannel(rig, path);

	return subchannel ? request_alone(subchannel, request, argument) : -ENOMEM;
}

void rig_put(struct rig *rig, u32 track, const u8 *bytes, u32 size)
{
	copy(rig, ckd_slot_position(&rig->volume.geometry, track), NULL, bytes, size);
	ckd_index_forget(&rig->volume.index, track);
}

void rig_get(struct rig *rig, u32 track, u8 *bytes, u32 size)
{
	if (copy(rig, ckd_slot_position(&rig->volume.geometry, track), bytes, NULL, size))
		memset(bytes, 0, size);
}

bool rig_changed(struct rig *rig, u32 track)
{
	return rig->written[track / 64] >> track % 64 & 1;
}

void ram_fail(struct kunit *test, struct rig *rig, const struct op *op)
{
	rig->failing = op->code;
	rig->fail_at = rig->calls[op->code] + op->count;
	rig->error = op->at;
}

void ram_expect_calls(struct kunit *test, struct rig *rig, const struct op *op)
{
	KUNIT_EXPECT_EQ(test, rig->calls[op->code], op->count);
}

void ram_expect_counter(struct kunit *test, struct rig *rig, const struct op *op)
{
	KUNIT_EXPECT_EQ(test, ckd_volume_counter(&rig->volume, op->code), op->count);
}

void ram_unmap_guest(struct kunit *test, struct rig *rig, const struct op *op)
{
	unmapped = op->at ? (uintptr_t)row_window + op->at : 0;
}
