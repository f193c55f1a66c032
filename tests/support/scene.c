// SPDX-License-Identifier: MIT OR GPL-2.0-only
/* A small plain image in memory, whose bytes tell where they came from. */
#include <string.h>

#include "scene.h"

const struct scene_kind scene_kinds[SCENE_KINDS] = {
	{ 0x3390, 15, true, "3990" },
	{ 0x3390, 15, true, "internal-disk" },
	{ 0x3380, 15, true, "3990" },
	{ 0x3380, 15, true, "internal-disk" },
	{ 0x3390, 15, true, "3990-6" },
	{ 0x9345, 15, true, "9343" },
	{ 0x3375, 12, true, "3880" },
	{ 0x3350, 30, false, "3830" },
	{ 0x3330, 19, false, "3880" },
	{ 0x2305, 8, false, "2835" },
	{ 0x2314, 20, false, "2314" },
	{ 0x2311, 10, false, "2841" },
};

void scene_describe(struct scene *scene, const struct scene_kind *kind, uint32_t slot_size)
{
	*scene = (struct scene){ .kind = kind, .tracks = 2 * kind->heads, .slot_size = slot_size };
	scene->size = scene_position(scene, scene->tracks);
}

void scene_write_header(const struct scene *scene)
{
	memset(scene->image, 0, SCENE_HEADER);
	memcpy(scene->image, "CKD_P370", 8);
	scene->image[8] = scene->kind->heads;
	for (int i = 0; i < 4; i++)
		scene->image[12 + i] = scene->slot_size >> 8 * i;
	scene->image[16] = scene->kind->type;
}

void scene_make(struct scene *scene, const struct scene_kind *kind, uint32_t slot_size)
{
	scene_describe(scene, kind, slot_size);
	scene->image = malloc(scene->size);
	if (!scene->image)
		abort();
	scene_write_header(scene);
	for (uint32_t track = 0; track < scene->tracks; track++)
		scene_format(scene, track);
}

void scene_address(const struct scene *scene, uint32_t track, uint8_t *cchh)
{
	cchh[0] = 0;
	cchh[1] = track / scene->kind->heads;
	cchh[2] = 0;
	cchh[3] = track % scene->kind->heads;
}

static uint32_t add_record(const struct scene *scene, uint32_t track, uint32_t at, uint8_t number,
			   uint8_t key, uint16_t data)
{
	uint8_t *count = scene_slot(scene, track) + at;

	if (at + 8 + key + data + 8 > scene->slot_size)
		return at;
	scene_address(scene, track, count);
	count[4] = number;
	count[5] = key;
	count[6] = data >> 8;
	count[7] = data;
	return at + scene_record_size(count);
}

/* Equal records, keyed ones, an end of file, none at all, and counts that span two sectors. */
void scene_format(const struct scene *scene, uint32_t track)
{
	uint8_t *slot = scene_slot(scene, track);
	uint32_t at = add_record(scene, track, SCENE_R0, 0, 0, 8);

	slot[0] = 0;
	scene_address(scene, track, slot + 1);
	for (uint8_t number = 1; number <= 4; number++) {
		if (track % 8 < 3)
			at = add_record(scene, track, at, number, 0, 64);
		else if (track % 8 == 3)
			at = add_record(scene, track, at, number, 8, 64);
		else if (track % 8 == 4)
			at = add_record(scene, track, at, number, 0, number == 3 ? 0 : 64);
		else if (track % 8 == 5)
			at = add_record(scene, track, at, number, 0, scene->slot_size / 5);
		else if (track % 8 == 6)
			at = add_record(scene, track, at, number, 0, 476 + (track / 8 * 2 + 5) % 7);
	}
	memset(slot + at, 0xff, 8);
	scene_tag(scene, track);
}

void scene_tag(const struct scene *scene, uint32_t track)
{
	uint8_t *slot = scene_slot(scene, track);
	uint32_t end = scene_end(scene, slot, track);

	for (uint32_t at = SCENE_R0; at < end; at += scene_record_size(slot + at))
		memset(slot + at + 8, SCENE_TAG(track), scene_record_size(slot + at) - 8);
	memset(slot + end + 8, SCENE_STALE, scene->slot_size - end - 8);
}

/* Eight bytes FF, or as many as lie before a sector boundary that cuts through the lengths. */
static bool ends_track(const uint8_t *slot, uint32_t at)
{
	uint32_t in_sector = 512 - at % 512,
		 needed = in_sector == 6 || in_sector == 7 ? in_sector : 8;

	for (uint32_t i = 0; i < needed; i++)
		if (slot[at + i] != 0xff)
			return false;
	return true;
}

uint32_t scene_end(const struct scene *scene, const uint8_t *slot, uint32_t track)
{
	uint8_t cchh[4];

	scene_address(scene, track, cchh);
	if (memcmp(slot + 1, cchh, sizeof(cchh)) != 0)
		return 0;
	for (uint32_t at = SCENE_R0; at + 8 <= scene->slot_size; at += scene_record_size(slot + at))
		if (ends_track(slot, at))
			return at;
	return 0;
}
