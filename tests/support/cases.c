// SPDX-License-Identifier: MIT OR GPL-2.0-only
/* Run the case files of tests/cases, and check their "=>" expectations. */
#include <err.h>
#include <glob.h>

#include "cases.h"
#include "engine/track/record.h"
#include "kunit/pattern.h"
#include "kunit/stepper.h"
#include "libckd.h"
#include "scratch.h"
#include "text/result.h"

#define TIMEOUT_MS	100000
#define MAX_STEPS	100000
#define BLANK_FIRST	900
#define BLANK_LAST	150

struct trial {
	const char *name;
	const char *unit;
	bool attached;
	struct scratch volume;
	struct text_file file;
	struct stepper stepper;
	/* What the programs gave when they ran whole. */
	struct ckd_ending *endings;
	u8 *storage;
};

/*
 * Each track gets a home address and a standard record zero, and nothing else. A case
 * asks for a large volume for the sake of its last cylinders, so the middle stays a hole.
 */
static void make_blank(struct trial *trial)
{
	const struct ckd_geometry *geometry = &trial->volume.geometry;
	u8 slot[CKD_R1_OFFSET + CKD_MARKER_SIZE] = { };

	memset(slot + CKD_R1_OFFSET, 0xff, CKD_MARKER_SIZE);
	for (u32 track = 0; track < geometry->tracks; track++) {
		if (track >= BLANK_FIRST && track + BLANK_LAST < geometry->tracks)
			continue;
		ckd_make_home_address(slot, ckd_cchh(geometry, track));
		ckd_make_count(slot + CKD_HOME_ADDRESS_SIZE, ckd_cchh(geometry, track), 0, 0, 8);
		scratch_put(&trial->volume, track, slot, sizeof(slot));
	}
}

static bool meets(const struct trial *trial, const struct text_program *program,
		  const struct ckd_ending *ending, const char *key, const char *value)
{
	const u8 *bytes = ending->sense;
	unsigned int number;
	u32 size = ending->device_status & CKD_UNIT_CHECK ? CKD_SENSE_SIZE : 0;

	if (strcmp(key, "ccw") == 0)
		return strtoul(value, NULL, 10) == text_ccw_number(program, ending->ccw);
	if (strcmp(key, "residual") == 0)
		return strtoul(value, NULL, 10) == ending->residual;
	if (strcmp(key, "dstat") == 0 || strcmp(key, "cstat") == 0) {
		bytes = key[0] == 'd' ? &ending->device_status : &ending->subchannel_status;
		size = 1;
	} else if (sscanf(key, "data%u", &number) == 1 && number < program->count &&
		   !program->ccws[number].tic) {
		bytes = trial->stepper.window + program->ccws[number].address;
		size = program->ccws[number].count;
	} else if (strcmp(key, "sense") != 0) {
		return false;
	}
	return pattern_mismatch(value, bytes, size) < 0;
}

static bool check(const struct trial *trial, const struct text_program *program,
		  const struct ckd_ending *ending, unsigned int *checked)
{
	char *words = strdup(program->expectations ?: ""), *rest;
	bool good = true;

	for (char *word = strtok_r(words, " ", &rest); word; word = strtok_r(NULL, " ", &rest)) {
		const char *key = strsep(&word, "=");

		++*checked;
		if (word && *word && meets(trial, program, ending, key, word))
			continue;
		printf("# %s:%u: expected %s=%.100s; ccw=%u dstat=%02x cstat=%02x residual=%u %s\n",
		       trial->name, program->ccws[0].line, key, word ?: "",
		       text_ccw_number(program, ending->ccw), ending->device_status,
		       ending->subchannel_status, ending->residual,
		       ckd_reason_text(ending->reason));
		good = false;
	}
	free(words);
	return good;
}

static int step(void *ckd, struct ckd_step *request)
{
	return ckd_step(ckd, request);
}

static int run_program(struct trial *trial, const struct text_program *program,
		       struct ckd_ending *ending)
{
	struct ckd *ckd = trial->stepper.context;
	struct ckd_run run = {
		.flags = CKD_RUN_IMMEDIATE_SLI,
		.window = (uintptr_t)trial->stepper.window,
		.window_size = trial->file.storage_size,
		.start = program->start,
		.timeout_ms = TIMEOUT_MS,
	};
	int error;

	if (trial->stepper.way != WHOLE)
		return ckd_begin(ckd, 0) ?: stepper_run(&trial->stepper, program->start, ending) ?:
		       ckd_end(ckd);
	error = ckd_run(ckd, &run);
	*ending = run.ending;
	return error;
}

static bool run_file(struct trial *trial, enum way way)
{
	const struct text_file *file = &trial->file;
	u8 *window = way == WHOLE ? trial->storage : malloc(file->storage_size);
	unsigned int checked = 0;
	bool good = true;
	struct ckd *ckd;

	make_blank(trial);
	if (ckd_open(&ckd, trial->volume.target, 0, trial->unit))
		errx(2, "%s", ckd_error());
	trial->stepper.context = ckd;
	trial->stepper.window = memcpy(window, file->storage, file->storage_size);
	trial->stepper.way = way;
	trial->stepper.used = 0;

	for (size_t i = 0; i < file->count; i++) {
		struct ckd_ending ending = { };
		int error = run_program(trial, &file->programs[i], &ending);

		good &= check(trial, &file->programs[i], &ending, &checked);
		/* Each opening of an image has its own unit address and subsystem ID. */
		ending.sense[4] = 0;
		ending.sense[21] = 0;
		if (way == WHOLE)
			trial->endings[i] = ending;
		if (error || ending.state != CKD_ENDED ||
		    memcmp(&ending, &trial->endings[i], sizeof(ending)) != 0) {
			printf("# %s:%u: %s\n", trial->name, file->programs[i].ccws[0].line,
			       error ? strerror(-error) : "it did not end as a whole program must");
			good = false;
		}
	}
	ckd_close(ckd);
	if (memcmp(window, trial->storage, file->storage_size) != 0) {
		printf("# %s: guest storage is not as after the whole programs\n", trial->name);
		good = false;
	}
	if (way != WHOLE)
		free(window);
	return good && checked;
}

/* Keep the last file's volume if it will do: to make and attach one is slow. */
static void provide_volume(struct trial *trial)
{
	static char type[sizeof(trial->file.device_type)];

	if (trial->volume.map && trial->volume.geometry.cylinders == trial->file.cylinders &&
	    strcmp(type, trial->file.device_type) == 0)
		return;
	if (trial->volume.map)
		scratch_remove(&trial->volume);
	strcpy(type, trial->file.device_type);
	scratch_create(&trial->volume, type, trial->file.cylinders);
	if (trial->attached) {
		make_blank(trial);
		scratch_attach(&trial->volume, trial->unit);
	}
}

static bool try_file(struct trial *trial, unsigned int *results)
{
	bool all_good = true;

	if (text_load(&trial->file, trial->name, 0))
		errx(2, "%s", ckd_error());
	provide_volume(trial);
	trial->endings = calloc(trial->file.count, sizeof(*trial->endings));
	trial->storage = malloc(trial->file.storage_size);
	for (enum way way = WHOLE; way < WAYS; way++) {
		bool good = run_file(trial, way);

		printf("%s %u - %s on %s, %s\n", good ? "ok" : "not ok", ++*results, trial->name,
		       *trial->unit ? trial->unit : "the usual unit", way_names[way]);
		all_good &= good;
	}
	free(trial->storage);
	free(trial->endings);
	text_free(&trial->file);
	return all_good;
}

int cases_main(int argc, char **argv, bool attached)
{
	static const char * const units[] = { "", "internal-disk" };
	static u16 moved[MAX_STEPS];
	struct trial trial = {
		.attached = attached,
		.stepper = { .step = step, .moved = moved, .room = MAX_STEPS },
	};
	unsigned int results = 0;
	bool good = true;
	glob_t found;

	if (glob("tests/cases/*/*.ccw", 0, NULL, &found))
		errx(2, "tests/cases: no case files; run this from the top of the source");
	for (size_t i = 0; i < ARRAY_SIZE(units); i++) {
		trial.unit = units[i];
		for (char **name = argc > 1 ? argv + 1 : found.gl_pathv; *name; name++) {
			/* What real systems send goes beyond the letter of the manual. */
			if (*trial.unit && strstr(*name, "/systems/"))
				continue;
			trial.name = *name;
			good &= try_file(&trial, &results);
		}
		scratch_remove(&trial.volume);
	}
	globfree(&found);
	printf("1..%u\n", results);
	return !good;
}
