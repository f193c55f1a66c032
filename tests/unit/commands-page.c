// SPDX-License-Identifier: MIT OR GPL-2.0-only
/* The tables of docs/commands.md must be those of the engine. A failure prints the right one. */
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>

#include "engine/control/state.h"
#include "engine/control/table.h"

#define PAGE	"docs/commands.md"

static struct ckd_geometry geometry_of(const struct ckd_model *model)
{
	struct ckd_geometry geometry;

	assert_null(ckd_geometry_init(&geometry, model->type, model->track->heads,
				      ckd_usual_slot_size(model), model->cylinders));
	return geometry;
}

/* "yes" if the unit has the command with all its devices, else the types with which it has. */
static void print_cell(FILE *out, const struct ckd_unit *unit, const struct ckd_command *command)
{
	char types[64] = "";
	bool all = true;

	for (const u16 *type = unit->devices; *type; type++) {
		const struct ckd_model *model = ckd_models;
		struct ckd_geometry geometry;

		while (model->type != *type)
			model++;
		geometry = geometry_of(model);
		if (command->feature & ~ckd_unit_features(unit, &geometry))
			all = false;
		else
			sprintf(types + strlen(types), " %04X", *type);
	}
	fprintf(out, "%s |", all ? " yes" : types);
}

static void print_commands(FILE *out)
{
	fputs("| Code | Command |", out);
	for (const struct ckd_unit *unit = ckd_units; unit->name; unit++)
		fprintf(out, " %s |", unit->name);
	fputs("\n| --- | --- |", out);
	for (const struct ckd_unit *unit = ckd_units; unit->name; unit++)
		fputs(" --- |", out);
	for (int code = 0; code < 256; code++) {
		const struct ckd_command *command = &ckd_commands[code];

		if (!command->name || strstr(command->name, " MT"))
			continue;
		fprintf(out, "\n| %02X", code);
		if (strstr(ckd_commands[code | 0x80].name ?: "", " MT"))
			fprintf(out, ", %02X", code | 0x80);
		fprintf(out, " | %s |", command->name);
		for (const struct ckd_unit *unit = ckd_units; unit->name; unit++)
			print_cell(out, unit, command);
	}
}

static void print_models(FILE *out)
{
	fputs("| Model | Cylinders | Alternates | Heads | Largest record |", out);
	fputs(" 4 KiB records | Units |\n| --- | --- | --- | --- | --- | --- | --- |", out);
	for (const struct ckd_model *model = ckd_models; model->name; model++) {
		struct ckd_geometry geometry = geometry_of(model);
		const struct ckd_unit *usual = ckd_unit_find("", &geometry);

		fprintf(out, "\n| %s | %u | %u | %u | %u | %u | %s", model->name, model->cylinders,
			model->alternates, geometry.heads, model->track->max_r1,
			ckd_records_per_track(&geometry, 0, 4096), usual->name);
		for (const struct ckd_unit *unit = ckd_units; unit->name; unit++)
			if (unit != usual && ckd_unit_takes(unit, model->type))
				fprintf(out, ", %s", unit->name);
		fputs(" |", out);
	}
}

static void page_has_table(void **state)
{
	void (*print)(FILE *out) = *state;
	FILE *in = fopen(PAGE, "r"), *out;
	char *page = NULL, *table;
	size_t size = 0;

	assert_non_null(in);
	assert_true(getdelim(&page, &size, 0, in) > 0);
	fclose(in);
	out = open_memstream(&table, &size);
	fputs("\n\n", out);
	print(out);
	fputs("\n\n", out);
	fclose(out);
	if (!strstr(page, table)) {
		printf(PAGE " must have this table:%s", table);
		fail();
	}
	free(table);
	free(page);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		{ "the commands are true", page_has_table, .initial_state = print_commands },
		{ "the models are true", page_has_table, .initial_state = print_models },
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
