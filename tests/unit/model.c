// SPDX-License-Identifier: MIT OR GPL-2.0-only
/*
 * Random programs on the engine, against the model of extent, mask and
 * restriction. CKD_PROGRAMS and CKD_SEED choose how many, and which.
 */
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>

#include <cmocka.h>

#include "support/memory-volume.h"
#include "support/model.h"

#define PROGRAMS_A_VOLUME	200

static const char *try_watched(struct model *model, struct memory_volume *volume, struct dice *dice)
{
	const char *fault;

	volume->mapped = 0;
	volume->written = 0;
	fault = model_try(model, dice);
	if (!fault && ((volume->mapped | volume->written) & ~model->reachable))
		return "it touched a track that it may not reach";
	if (!fault && volume->torn)
		return "a power cut could have left a track that does not parse";
	return fault;
}

/* The model tags what was written, so it is checked for having been flushed just before. */
static int call_synced(void *path, unsigned long request, void *argument)
{
	const struct memory_volume *volume = ((struct memory_path *)path)->volume;
	int err = call_memory_path(path, request, argument);

	if (volume->written &&
	    memcmp(volume->stable, volume->scene->image, volume->scene->size) != 0)
		fail_msg("a write has ended, but has not been flushed");
	return err;
}

static void try_volume(struct dice *dice, struct model_totals *totals, uint32_t flags)
{
	static struct model model;
	struct memory_volume volume;
	struct memory_path path;
	struct scene scene;

	scene_make(&scene, &scene_kinds[roll(dice, SCENE_KINDS)], ONE_OF(dice, 1024, 1536, 2560));
	memory_volume_open(&volume, &scene, flags);
	memory_path_open(&path, &volume, &ckd_own_memory, true);
	model.scene = &scene;
	model.before = memcpy(test_malloc(scene.size), scene.image, scene.size);
	model.call = flags ? call_synced : call_memory_path;
	model.path = &path;
	model.totals = totals;
	volume.stable = flags ? test_malloc(scene.size) : NULL;
	volume.dice = *dice;
	assert_int_equal(model_restrict(&model, dice), 0);

	for (int i = 0; i < PROGRAMS_A_VOLUME; i++) {
		const char *fault;

		if (volume.stable && (!i || volume.written))
			memcpy(volume.stable, scene.image, scene.size);
		fault = try_watched(&model, &volume, dice);
		if (fault) {
			model_print_program(&model);
			fail_msg("%s", fault);
		}
	}
	memory_path_close(&path);
	memory_volume_close(&volume);
	test_free(volume.stable);
	test_free(model.before);
	free(scene.image);
}

static void try_programs(uint64_t programs, uint32_t flags)
{
	struct dice dice = { setting("CKD_SEED", 1) + flags };
	struct model_totals totals = { };

	while (totals.programs < programs)
		try_volume(&dice, &totals, flags);
	assert_true(model_print_totals(&totals));
}

static void programs_stay_within_their_limits(void **state)
{
	try_programs(setting("CKD_PROGRAMS", 200000), 0);
}

static void synced_writes_are_flushed_in_an_order_that_parses(void **state)
{
	try_programs(setting("CKD_PROGRAMS", 200000) / 4, CKD_SYNC);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(programs_stay_within_their_limits),
		cmocka_unit_test(synced_writes_are_flushed_in_an_order_that_parses),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
