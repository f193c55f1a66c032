/* SPDX-License-Identifier: MIT OR GPL-2.0-only */
/* The engine on a scene, with a backing that watches what it does. */
#ifndef MEMORY_VOLUME_H
#define MEMORY_VOLUME_H

#include "engine/channel/subchannel.h"
#include "scene.h"

/**
 * struct memory_volume - a volume whose image is a scene's
 * @volume: the engine's
 * @scene: its bytes
 * @before: if not NULL, is called before a track is mapped, written or flushed.
 *	What it returns, unless 0, is the backing's failure.
 * @stable: if not NULL, the image as far as it has been flushed
 * @dice: picks the sectors that a power cut spares
 * @mapped: a bit for each track that has been looked at
 * @written: and for each that has been written
 * @torn: and for each that a power cut after some write would have left unable to parse
 */
struct memory_volume {
	struct ckd_volume volume;
	const struct scene *scene;
	int (*before)(struct memory_volume *volume, uint32_t track);
	uint8_t *stable;
	struct dice dice;
	uint64_t mapped;
	uint64_t written;
	uint64_t torn;
};

struct memory_path {
	struct ckd_subchannel subchannel;
	struct ckd_view view;
	struct memory_volume *volume;
};

/* These abort if they fail. */
void memory_volume_open(struct memory_volume *volume, const struct scene *scene, uint32_t flags);
void memory_volume_close(struct memory_volume *volume);
void memory_path_open(struct memory_path *path, struct memory_volume *volume,
		      const struct ckd_memory *memory, bool writable);
void memory_path_close(struct memory_path *path);

/* A path_call for a &struct memory_path. */
int call_memory_path(void *path, unsigned long request, void *argument);

#endif
