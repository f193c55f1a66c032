/* SPDX-License-Identifier: MIT OR GPL-2.0-only */
/*
 * A small plain image in memory, whose bytes tell where they came from.
 *
 * It shares no code with the engine, so that it can judge it.
 */
#ifndef SCENE_H
#define SCENE_H

#include <stddef.h>

#include "dice.h"

#define SCENE_HEADER		512
#define SCENE_MAX_TRACKS	64
#define SCENE_R0		5	/* where record zero starts in a slot */
#define SCENE_R1		21

/* Keys and data are filled with their track's tag, and all behind the end marker is stale. */
#define SCENE_TAG(track)	(0x80 + (track))
#define SCENE_STALE		0xee

struct scene_kind {
	uint16_t type;
	uint8_t heads;
	bool eckd;
	const char *unit;
};

#define SCENE_KINDS		12
extern const struct scene_kind scene_kinds[SCENE_KINDS];

struct scene {
	const struct scene_kind *kind;
	uint32_t tracks;
	uint32_t slot_size;
	size_t size;
	uint8_t *image;
};

/* Two cylinders, with a header and no tracks yet. The caller supplies the image. */
void scene_describe(struct scene *scene, const struct scene_kind *kind, uint32_t slot_size);
void scene_write_header(const struct scene *scene);

/* The same, allocated, with all its tracks. The caller frees the image. */
void scene_make(struct scene *scene, const struct scene_kind *kind, uint32_t slot_size);

/* Give a track the records that its number stands for. */
void scene_format(const struct scene *scene, uint32_t track);
void scene_tag(const struct scene *scene, uint32_t track);
void scene_address(const struct scene *scene, uint32_t track, uint8_t *cchh);

/* The offset of the end marker of @slot, taken as @track; 0 if it does not parse. */
uint32_t scene_end(const struct scene *scene, const uint8_t *slot, uint32_t track);

static inline size_t scene_position(const struct scene *scene, uint32_t track)
{
	return SCENE_HEADER + (size_t)track * scene->slot_size;
}

static inline uint8_t *scene_slot(const struct scene *scene, uint32_t track)
{
	return scene->image + scene_position(scene, track);
}

/* Bytes of a record, with its count. */
static inline uint32_t scene_record_size(const uint8_t *count)
{
	return 8 + count[5] + (count[6] << 8 | count[7]);
}

#endif
