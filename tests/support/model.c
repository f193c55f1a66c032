// SPDX-License-Identifier: MIT OR GPL-2.0-only
/* What a program may do, by its extent, its file mask and its path's restriction. */
#include <inttypes.h>
#include <stdio.h>
#include <string.h>

#include "model.h"

#define TAG_RUN		6	/* equal bytes that no count or sense has by chance */

enum power { NOTHING, UPDATE, FORMAT, ANYTHING };

/* What is in force at some command. */
struct limits {
	uint32_t first, last;
	uint8_t mask;
	bool set;
	bool may_position;	/* it is, or a Locate Record may have put it, on some track */
	bool write_track;	/* a Write Track domain has been opened */
};

static uint32_t track_at(const struct scene *scene, const uint8_t *cchh)
{
	return (cchh[0] << 8 | cchh[1]) * scene->kind->heads + (cchh[2] << 8 | cchh[3]);
}

/* Before the 3375, a program starts on the track of the last. */
static bool keeps_track(const struct scene *scene)
{
	return scene->kind->type < 0x3375;
}

/* Only the first Define Extent or Set File Mask counts (SA22-1025, 4-8). */
static void follow(struct limits *limits, const struct scene *scene, uint8_t code,
		   const uint8_t *bytes, bool first)
{
	const uint8_t *extent = code == 0x63			  ? bytes :
				code == 0xe7 && (bytes[1] & 0x80) ? bytes + 12 :
								    NULL;
	const uint8_t *locate = code == 0x47 || code == 0x4b ? bytes :
				code == 0xe7		     ? bytes + 44 :
							       NULL;

	if (!limits->set && (extent || code == 0x1f)) {
		limits->set = true;
		limits->mask = extent ? extent[0] : bytes[0];
		/* Seek control 10 and 11 leave no seek that could start the positioning (4-9). */
		limits->may_position = !first || !(limits->mask & 0x10) || keeps_track(scene);
		if (extent) {
			limits->first = track_at(scene, extent + 8);
			limits->last = track_at(scene, extent + 12);
		}
	}
	/* A Prefix's Read Any or Write Any may have its one track past the extent's end. */
	if (code == 0xe7 && extent && bytes[0] == 1 && locate[0] == 0x3f &&
	    (locate[17] == 0x09 || locate[17] == 0x0a) &&
	    track_at(scene, locate + 4) > limits->last)
		limits->last = track_at(scene, locate + 4);
	if (locate) {
		limits->may_position = true;
		limits->write_track |= (locate[0] & 0x3f) == 0x0b;
	}
}

static uint64_t tracks_of(const struct model *model, const struct limits *limits)
{
	uint64_t tracks = 0;

	for (uint32_t track = model->restriction.first_track;
	     track <= model->restriction.last_track && limits->may_position; track++)
		if (track >= limits->first && track <= limits->last)
			tracks |= 1ULL << track;
	return tracks;
}

static enum power power_of(const struct model *model, const struct limits *limits, uint8_t code)
{
	static const enum power by_mask[] = { FORMAT, NOTHING, UPDATE, ANYTHING };
	static const enum power by_restriction[] = { NOTHING, UPDATE, ANYTHING };
	enum power most = by_mask[limits->mask >> 6], needed;

	if (most > by_restriction[model->restriction.writes])
		most = by_restriction[model->restriction.writes];
	/* These two write a whole track with its record zero, yet need only the right to format. */
	if (most >= FORMAT && (code == 0x95 || (code == 0x05 && limits->write_track)))
		return ANYTHING;
	needed = memchr("\x05\x0d\x85\x8d\xa5\xb5", code, 6) ? UPDATE :
		 memchr("\x1d\x01\x9d\x11", code, 4) ? FORMAT :
		 memchr("\x19\x15\x09", code, 3) ? ANYTHING : NOTHING;
	return needed <= most ? needed : NOTHING;
}

static const char *judge_read(const uint8_t *bytes, uint32_t count, uint64_t tracks, bool *read)
{
	for (uint32_t at = 1, run = 1; at < count; at++) {
		uint8_t byte = bytes[at];

		run = byte == bytes[at - 1] ? run + 1 : 1;
		if (run != TAG_RUN)
			continue;
		if (byte == SCENE_STALE)
			return "it read stale bytes from behind an end marker";
		if (byte < SCENE_TAG(0) || byte >= SCENE_TAG(SCENE_MAX_TRACKS))
			continue;
		if (!(tracks >> (byte - SCENE_TAG(0)) & 1))
			return "it read a track that it may not reach";
		*read = true;
	}
	return NULL;
}

/* The track has changed. */
static const char *judge_write(const struct scene *scene, uint32_t track, const uint8_t *old,
			       enum power power)
{
	const uint8_t *new = scene_slot(scene, track);
	uint32_t end = scene_end(scene, old, track);

	if (power == NOTHING)
		return "it changed a track that it may not write";
	if (!scene_end(scene, new, track))
		return "it left a track that does not parse";
	if (power < ANYTHING && memcmp(old, new, SCENE_R0 + 8) != 0)
		return "it changed a home address or the count of a record zero";
	if (power >= FORMAT)
		return NULL;
	for (uint32_t at = SCENE_R0; at < end; at += scene_record_size(old + at))
		if (memcmp(old + at, new + at, 8) != 0)
			return "an update changed a count";
	return memcmp(old + end, new + end, scene->slot_size - end) != 0 ?
	       "an update changed the end of a track" : NULL;
}

static const char *judge(struct model *model)
{
	const struct random_program *program = &model->program;
	const struct scene *scene = model->scene;
	struct limits limits = { .last = scene->tracks - 1, .may_position = true };
	uint64_t writable[ANYTHING + 1] = { };
	bool read = false, wrote = false;
	const char *fault = NULL;

	model->reachable = 0;
	for (uint32_t i = 0; i < program->count && !fault; i++) {
		const struct random_command *command = &program->commands[i];
		const uint8_t *bytes = program->window + command->data;
		uint64_t tracks;

		follow(&limits, scene, command->code, bytes, !i);
		tracks = tracks_of(model, &limits);
		model->reachable |= tracks;
		writable[power_of(model, &limits, command->code)] |= tracks;
		if (!(command->code & 1))
			fault = judge_read(bytes, command->count, tracks, &read);
	}
	if (memcmp(model->before, scene->image, SCENE_HEADER) != 0)
		return "it changed the image's header";
	for (uint32_t track = 0; track < scene->tracks && !fault; track++) {
		uint8_t *old = model->before + scene_position(scene, track);
		enum power power = ANYTHING;

		if (memcmp(old, scene_slot(scene, track), scene->slot_size) == 0)
			continue;
		while (power && !(writable[power] >> track & 1))
			power--;
		fault = judge_write(scene, track, old, power);
		if (fault)
			break;
		scene_tag(scene, track);
		memcpy(old, scene_slot(scene, track), scene->slot_size);
		wrote = true;
	}
	model->totals->read += read;
	model->totals->wrote += wrote;
	return fault;
}

int model_restrict(struct model *model, struct dice *dice)
{
	struct ckd_restriction *restriction = &model->restriction;
	uint32_t tracks = model->scene->tracks;

	*restriction = (struct ckd_restriction){
		sizeof(*restriction), 0, 0, tracks - 1, CKD_WRITES_FORMAT,
	};
	if (one_in(dice, 2))
		return 0;
	restriction->first_track = roll(dice, tracks / 3);
	restriction->last_track -= roll(dice, tracks / 3);
	restriction->writes = roll(dice, CKD_WRITES_FORMAT + 1);
	return model->call(model->path, CKD_IOC_RESTRICT, restriction);
}

const char *model_try(struct model *model, struct dice *dice)
{
	struct random_program *program = &model->program;
	struct model_totals *totals = model->totals;
	struct ckd_run run = { .size = sizeof(run), .window = (uintptr_t)program->window };
	int err;

	random_program(program, dice, model->scene);
	run.flags = program->run_flags;
	run.window_size = program->used;
	do {
		err = program->stepped ? step_program(model->call, model->path, &run) :
					 model->call(model->path, CKD_IOC_RUN, &run);
		run.flags |= CKD_RUN_RESUME;
	} while (!err && run.ending.state == CKD_INTERMEDIATE);
	if (err)
		return strerror(-err);

	totals->programs++;
	totals->normal_ends += run.ending.device_status == (CKD_CHANNEL_END | CKD_DEVICE_END);
	totals->outside_extent += run.ending.reason == CKD_OUTSIDE_EXTENT;
	totals->outside_restriction += run.ending.reason == CKD_OUTSIDE_RESTRICTION;
	totals->forbidden_writes += run.ending.reason == CKD_MASK_FORBIDS_WRITE ||
				    run.ending.reason == CKD_WRITE_INHIBITED;
	return judge(model);
}

void model_print_program(const struct model *model)
{
	const struct random_program *program = &model->program;

	printf("# program %" PRIu64 ", %s, on a %04x with unit %s, restricted to %u-%u, class %u\n",
	       model->totals->programs, program->stepped ? "stepped" : "whole",
	       model->scene->kind->type, model->scene->kind->unit, model->restriction.first_track,
	       model->restriction.last_track, model->restriction.writes);
	for (uint32_t i = 0; i < program->count; i++) {
		const struct random_command *command = &program->commands[i];

		printf("#   %02x CC,SLI %4u ", command->code, command->count);
		for (uint32_t at = 0; at < command->count && at < 66; at++)
			printf("%02x", program->window[command->data + at]);
		printf("\n");
	}
}

bool model_print_totals(const struct model_totals *t)
{
	uint64_t least = t->programs / 100 + 1;

	printf("# %" PRIu64 " programs: %" PRIu64 " ended normally, %" PRIu64 " wrote, %" PRIu64
	       " read\n",
	       t->programs, t->normal_ends, t->wrote, t->read);
	printf("# stopped: %" PRIu64 " by the extent, %" PRIu64
	       " by the restriction's tracks, %" PRIu64 " at a forbidden write\n",
	       t->outside_extent, t->outside_restriction, t->forbidden_writes);
	return t->normal_ends >= least && t->wrote >= least && t->read >= least &&
	       t->outside_extent >= least && t->outside_restriction >= least &&
	       t->forbidden_writes >= least;
}
