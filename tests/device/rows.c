// SPDX-License-Identifier: MIT OR GPL-2.0-only
/* The rows of tests/kunit/rules, through /dev/ckdN. Each volume is attached once. */
#include <fcntl.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include "kunit/rig.h"
#include "support/kunit/test.h"
#include "support/scratch.h"

#define SAMPLE_TRACKS	(SAMPLE_CYLINDERS * 30)

struct rig {
	struct scratch volume;
	int paths[RIG_PATHS];
	u8 samples[SAMPLE_TRACKS][SAMPLE_SIZE];
};

static struct rig rigs[VOLUMES];

struct rig *rig_open(enum volume_number number)
{
	struct rig *rig = &rigs[number];
	const struct ckd_geometry *geometry = &rig->volume.geometry;
	bool first = !rig->volume.map;

	if (first)
		scratch_create(&rig->volume, volumes[number].model, volumes[number].cylinders);
	for (u32 track = 0; track < SAMPLE_CYLINDERS * geometry->heads; track++) {
		if (first)
			sample_slot(geometry, track, rig->samples[track]);
		rig_put(rig, track, rig->samples[track], SAMPLE_SIZE);
	}
	if (first)
		scratch_attach(&rig->volume, volumes[number].unit);
	memset(rig->paths, -1, sizeof(rig->paths));
	return rig;
}

void rig_close_path(struct rig *rig, u32 path)
{
	if (rig->paths[path] >= 0)
		close(rig->paths[path]);
	rig->paths[path] = -1;
}

void rig_close(struct rig *rig)
{
	for (u32 path = 0; path < RIG_PATHS; path++)
		rig_close_path(rig, path);
}

const struct ckd_geometry *rig_geometry(const struct rig *rig)
{
	return &rig->volume.geometry;
}

int rig_request(struct rig *rig, u32 path, unsigned int request, void *argument)
{
	if (rig->paths[path] < 0)
		rig->paths[path] = open(rig->volume.target, O_RDWR);
	return rig->paths[path] < 0 || ioctl(rig->paths[path], request, argument) ? -errno : 0;
}

void rig_put(struct rig *rig, u32 track, const u8 *bytes, u32 size)
{
	scratch_put(&rig->volume, track, bytes, size);
}

void rig_get(struct rig *rig, u32 track, u8 *bytes, u32 size)
{
	memcpy(bytes, scratch_slot(&rig->volume, track), size);
}

bool rig_changed(struct rig *rig, u32 track)
{
	return memcmp(scratch_slot(&rig->volume, track), rig->samples[track], SAMPLE_SIZE) != 0;
}

int main(int argc, char **argv)
{
	int status = kunit_main(argc, argv);

	for (int i = 0; i < VOLUMES; i++)
		if (rigs[i].volume.map)
			scratch_remove(&rigs[i].volume);
	return status;
}
