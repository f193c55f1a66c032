// SPDX-License-Identifier: MIT OR GPL-2.0-only
/* Write random programs as seeds, into the folders engine/ and text/. */
#include <err.h>
#include <stdio.h>

#include "engine.h"
#include "support/random-program.h"

#define SEEDS		1500
#define TEXT_SEEDS	200

static FILE *create(const char *folder, int number)
{
	char name[32];
	FILE *file;

	snprintf(name, sizeof(name), "%s/seed-%d", folder, number);
	file = fopen(name, "w");
	if (!file)
		err(2, "%s", name);
	return file;
}

static void print_text(FILE *file, const struct random_program *program, struct dice *dice)
{
	const char *end = one_in(dice, 4) ? "\r\n" : "\n";

	fprintf(file, "%s#! volume 3390 2%s", one_in(dice, 8) ? "\xef\xbb\xbf" : "", end);
	for (uint32_t i = 0; i < program->count; i++) {
		const struct random_command *command = &program->commands[i];

		fprintf(file, "l%u:\t%02x %s %u ", i, command->code,
			one_in(dice, 2) ? "CC,SLI" :
			one_in(dice, 2) ? "cd,skip" :
					  "-",
			command->count);
		for (uint32_t at = 0; (command->code & 1) && at < command->count && at < 16; at++)
			fprintf(file, "%02x", program->window[command->data + at]);
		if ((command->code & 1) && command->count > 16)
			fprintf(file, " c1*%u", command->count - 16);
		fprintf(file, " # a comment%s", end);
		if (one_in(dice, 6))
			fprintf(file, "TIC l%u%s=> dstat=0c%s---%s", i, end, end, end);
	}
}

int main(void)
{
	static struct random_program program;
	struct dice dice = { 1 };

	for (int i = 0; i < SEEDS; i++) {
		struct fuzz_header header = {
			.kind = roll(&dice, SCENE_KINDS),
			.slot = roll(&dice, 8),
			.options = roll(&dice, 64) & ~(one_in(&dice, 8) ? 0 : FUZZ_READ_ONLY),
			.last = 12,
			.writes = CKD_WRITES_FORMAT,
		};
		FILE *file = create("engine", i);
		struct scene scene;

		scene_make(&scene, &scene_kinds[header.kind], fuzz_slot_size(&header));
		random_program(&program, &dice, &scene);
		header.programs[0].stepped = program.stepped;
		header.programs[0].run_flags = program.run_flags >> 8;
		header.programs[1] = header.programs[0];
		fwrite(&header, sizeof(header), 1, file);
		fwrite(program.window, program.used, 1, file);
		fclose(file);
		if (i < TEXT_SEEDS) {
			file = create("text", i);
			print_text(file, &program, &dice);
			fclose(file);
		}
		free(scene.image);
	}
	return 0;
}
