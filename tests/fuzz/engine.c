// SPDX-License-Identifier: MIT OR GPL-2.0-only
/*
 * libFuzzer on the engine: two programs, whole or stepped, on a volume that may
 * have a hostile track, with a backing and guest memory that may fail.
 *
 * Beside what the sanitizers see, these are findings: a touch of a track outside
 * the restriction, of memory outside the window, or of bytes behind an end
 * marker; and a write that leaves a sound track unable to parse.
 */
#include <assert.h>

#include "engine.h"
#include "support/memory-volume.h"
#include "support/random-program.h"

#define WINDOW_SIZE	(72 * 1024)
#define MAX_ACCESSES	600		/* ends a program that loops */

static uint8_t image[SCENE_HEADER + SCENE_MAX_TRACKS * CKD_MAX_SLOT_SIZE];
static uint8_t window[WINDOW_SIZE];
static struct ckd_trace traces[8];

static struct state {
	struct fuzz_header header;
	struct scene scene;
	struct ckd_restriction allowed;
	uint64_t formatted, hostile;
	uint32_t backing_calls, accesses;
	bool changed_outside;
} state;

/* Tracks come into being as they are needed. */
static void make_track(uint32_t track)
{
	if (!(state.formatted & 1ULL << track))
		scene_format(&state.scene, track);
	state.formatted |= 1ULL << track;
}

static void patch_track(void)
{
	const struct fuzz_header *header = &state.header;
	uint32_t track = header->patch_track % state.scene.tracks;
	uint32_t size = header->patch_size % (sizeof(header->patch) + 1);

	if (!size)
		return;
	make_track(track);
	memcpy(scene_slot(&state.scene, track) +
	       get_unaligned_be16(header->patch_offset) % (state.scene.slot_size - size + 1),
	       header->patch, size);
	state.hostile |= 1ULL << track;
}

static int before(struct memory_volume *volume, uint32_t track)
{
	assert(track >= state.allowed.first_track && track <= state.allowed.last_track);
	make_track(track);
	if (++state.backing_calls != state.header.backing_fails_at)
		return 0;
	return state.backing_calls % 3 ? state.backing_calls % 2 ? -EIO : -ENOSPC : -ENODATA;
}

static bool lies_in(const void *start, size_t size, uintptr_t address, size_t length)
{
	uintptr_t offset = address - (uintptr_t)start;

	return offset <= size && length <= size - offset;
}

static int access_memory(u64 address, u32 length)
{
	assert(!length || lies_in(window, sizeof(window), address, length) ||
	       lies_in(traces, sizeof(traces), address, length));
	state.accesses++;
	return state.accesses == state.header.memory_fails_at || state.accesses > MAX_ACCESSES ?
	       -EFAULT : 0;
}

static int fetch(void *to, u64 address, u32 length)
{
	return access_memory(address, length) ?: ckd_fetch(&ckd_own_memory, to, address, length);
}

static int store(u64 address, const void *from, u32 length)
{
	const struct scene *scene = &state.scene;

	if (length && lies_in(image, sizeof(image), (uintptr_t)from, length)) {
		size_t offset = (const uint8_t *)from - image - SCENE_HEADER;
		uint32_t track = offset / scene->slot_size;
		uint32_t end = scene_end(scene, scene_slot(scene, track), track);

		/* A change behind the engine's back may go unseen, within that slot. */
		if (state.changed_outside && (state.hostile & 1ULL << track))
			end = scene->slot_size;
		assert(track >= state.allowed.first_track && track <= state.allowed.last_track);
		assert(offset % scene->slot_size + length <= end);
	}
	return access_memory(address, length) ?: ckd_store(&ckd_own_memory, address, from, length);
}

static void open_path(struct memory_path *path, struct memory_volume *volume)
{
	static const struct ckd_memory memory = { fetch, store };
	const struct fuzz_header *header = &state.header;
	struct ckd_restriction wanted = {
		sizeof(wanted), 0, header->first, header->last, header->writes,
	};

	memory_path_open(path, volume, &memory, !(header->options & FUZZ_READ_ONLY));
	if ((header->options & FUZZ_RESTRICTED) &&
	    !call_memory_path(path, CKD_IOC_RESTRICT, &wanted))
		state.allowed = wanted;
}

static void run_program(struct memory_path *path, const struct fuzz_program *program)
{
	struct ckd_signal signal = { sizeof(signal), 0, program->signal % 8 - 1 };
	bool traced = state.header.options & FUZZ_TRACED;
	struct ckd_run run = {
		.size = sizeof(run),
		/* With one thread, a wait for the other path would never end. */
		.flags = (program->run_flags << 8 | program->path_flags) & ~CKD_WAIT,
		.window = (uintptr_t)window,
		.window_size = sizeof(window),
		.start = program->start * 8,
		.trace = traced ? (uintptr_t)traces : 0,
		.trace_size = traced ? ARRAY_SIZE(traces) : 0,
	};

	if (program->stepped & 1)
		step_program(call_memory_path, path, &run);
	else
		call_memory_path(path, CKD_IOC_RUN, &run);
	if (signal.kind <= CKD_SIGNAL_RESET)
		call_memory_path(path, CKD_IOC_SIGNAL, &signal);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	const struct fuzz_header *header = &state.header;
	struct scene *scene = &state.scene;
	struct memory_volume volume;
	struct memory_path paths[2];
	bool two;

	if (size < sizeof(*header) || size - sizeof(*header) > sizeof(window))
		return 0;
	state = (struct state){ .allowed = { .last_track = U32_MAX, .writes = CKD_WRITES_FORMAT } };
	memcpy(&state.header, data, sizeof(*header));
	memset(window, 0, sizeof(window));
	memcpy(window, data + sizeof(*header), size - sizeof(*header));
	two = header->options & FUZZ_TWO_PATHS;

	scene_describe(scene, &scene_kinds[header->kind % SCENE_KINDS], fuzz_slot_size(header));
	scene->image = image;
	scene_write_header(scene);
	memory_volume_open(&volume, scene, header->options & FUZZ_SYNC ? CKD_SYNC : 0);
	volume.before = before;
	open_path(&paths[0], &volume);
	open_path(&paths[1], &volume);

	if (!(header->options & FUZZ_CHANGED_LATE))
		patch_track();
	run_program(&paths[0], &header->programs[0]);
	if (two)
		call_memory_path(&paths[0], CKD_IOC_END, NULL);
	state.changed_outside = header->options & FUZZ_CHANGED_LATE;
	if (state.changed_outside)
		patch_track();
	run_program(&paths[two], &header->programs[1]);

	memory_path_close(&paths[0]);
	memory_path_close(&paths[1]);
	memory_volume_close(&volume);
	assert(!volume.written || (state.allowed.writes && !(header->options & FUZZ_READ_ONLY)));
	for (uint32_t track = 0; track < scene->tracks; track++)
		if (volume.written & ~state.hostile & 1ULL << track)
			assert(scene_end(scene, scene_slot(scene, track), track));
	return 0;
}
