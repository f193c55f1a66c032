// SPDX-License-Identifier: MIT OR GPL-2.0-only
/* ckdctl stat: the volumes' counters, in the manner of iostat. */
#include <stdio.h>

#include "command.h"
#include "engine/env.h"
#include "sysfs.h"

static const char *json, *interval, *count;

static const struct column {
	const char *counter;
	const char *heading;
	unsigned int unit;
} columns[] = {
	{ "programs", "programs", 1 },
	{ "commands", "commands", 1 },
	{ "bytes_read", "kB_read", 1024 },
	{ "bytes_written", "kB_written", 1024 },
	{ "unit_checks", "checks", 1 },
	{ "tracks_walked", "walks", 1 },
	{ "cache_misses", "misses", 1 },
	{ "waits", "waits", 1 },
};

struct sample {
	uint64_t values[ARRAY_SIZE(columns)];
};

static struct sample take_sample(unsigned int volume)
{
	struct sample sample;

	for (size_t i = 0; i < ARRAY_SIZE(columns); i++) {
		char name[64];

		snprintf(name, sizeof(name), "stat/%s", columns[i].counter);
		sample.values[i] = sysfs_number(volume, name);
	}
	return sample;
}

/* Totals if @seconds is 0, else rates. Brings @last up to date. */
static void print_volume(unsigned int volume, struct sample *last, uint64_t seconds)
{
	struct json_object *object = json_object_new_object();
	struct sample sample = take_sample(volume);
	char device[32];

	snprintf(device, sizeof(device), "/dev/ckd%u", volume);
	json_object_object_add(object, "device", json_object_new_string(device));
	json_object_object_add(object, "seconds", json_object_new_uint64(seconds));
	if (!json)
		printf("%-12s", device);
	for (size_t i = 0; i < ARRAY_SIZE(columns); i++) {
		/* A smaller number is that of a new volume in the old one's place. */
		uint64_t change = sample.values[i] -
				  (sample.values[i] < last->values[i] ? 0 : last->values[i]);

		json_object_object_add(object, columns[i].counter, json_object_new_uint64(change));
		if (!json)
			printf(" %12.*f", !!seconds,
			       (double)change / columns[i].unit / (double)(seconds ?: 1));
	}
	*last = sample;
	if (json)
		print_json(json_object_get(object));
	else
		putchar('\n');
	json_object_put(object);
}

static void print_report(const struct volume_list *volumes, uint64_t seconds)
{
	static struct sample last[CKD_MAX_VOLUMES];

	if (!json) {
		printf("%s%-12s", seconds ? "\n" : "", "Device");
		for (size_t i = 0; i < ARRAY_SIZE(columns); i++)
			printf(" %*s%s", seconds ? 10 : 12, columns[i].heading,
			       seconds ? "/s" : "");
		putchar('\n');
	}
	for (unsigned int i = 0; i < volumes->count; i++)
		print_volume(volumes->numbers[i], &last[volumes->numbers[i]], seconds);
}

static enum exit_status stat_volumes(char **operands)
{
	uint64_t seconds = 1, reports = interval ? UINT64_MAX : 1;
	struct volume_list volumes = { };

	if ((interval && !parse_number("--interval", interval, 1, 86400, &seconds)) ||
	    (count && !parse_number("--count", count, 1, UINT32_MAX, &reports)))
		return EXIT_UNABLE;
	for (; operands[volumes.count]; volumes.count++) {
		if (!sysfs_volume_of(operands[volumes.count], &volumes.numbers[volumes.count]))
			return EXIT_UNABLE;
		if (!*sysfs_text(volumes.numbers[volumes.count], "model"))
			return unable("%s: not attached; 'ckdctl list' shows the volumes",
				      operands[volumes.count]);
	}
	for (uint64_t report = 0; report < reports && fflush(stdout) == 0; report++) {
		if (report)
			nanosleep(&(struct timespec){ .tv_sec = seconds }, NULL);
		if (!*operands)
			sysfs_volumes(&volumes);
		print_report(&volumes, report ? seconds : 0);
	}
	return EXIT_OK;
}

static const struct flag flags[] = {
	{ "interval", "SECONDS", "after the totals, report rates this often", &interval },
	{ "count", "N", "stop after N reports", &count },
	{ "json", NULL, "print one JSON object for each volume and report", &json },
	{ }
};

COMMAND(stat, .operands = "[DEVICE...]", .max_operands = CKD_MAX_VOLUMES,
	.summary = "Show the volumes' counters since attach, then their rates",
	.example = "ckdctl stat --interval 1 --count 2", .flags = flags, .run = stat_volumes);
