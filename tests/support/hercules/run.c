// SPDX-License-Identifier: MIT OR GPL-2.0-only
/* hercules-run: run a file of channel programs on Hercules, and print what ckdctl run would. */
#include <err.h>
#include <getopt.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>

#include "engine/volume/geometry.h"
#include "jobs.h"
#include "libckd.h"
#include "session.h"
#include "text/data.h"
#include "text/result.h"

static const char usage[] =
	"usage: hercules-run [--plugin SO [--options WORDS] | --remote DEVICE]\n"
	"                    [--repeat N] [--timeout S] IMAGE FILE";

struct request {
	const char *plugin;
	const char *options;
	const char *remote;
	const char *image;
	const char *file;
	unsigned int repeat;
	unsigned int seconds;
};

/* Guest storage: guest.S, the programs with their buffers, and the jobs. */
struct storage {
	uint8_t *bytes;
	size_t size;
	uint8_t *jobs;
};

static unsigned int positive(const char *word)
{
	unsigned int number;

	if (!text_decimal(word, INT_MAX, &number) || !number)
		errx(SESSION_FAILED, "%s: not a number from 1 to %d", word, INT_MAX);
	return number;
}

static struct request parse_arguments(int argc, char **argv)
{
	static const struct option options[] = {
		{ "plugin", required_argument, NULL, 'p' },
		{ "options", required_argument, NULL, 'o' },
		{ "remote", required_argument, NULL, 'm' },
		{ "repeat", required_argument, NULL, 'r' },
		{ "timeout", required_argument, NULL, 't' },
		{ "json", no_argument, NULL, 'j' },
		{}
	};
	struct request request = { .options = "", .seconds = 300 };
	int option;

	while ((option = getopt_long(argc, argv, "", options, NULL)) != -1) {
		if (option == 'p')
			request.plugin = optarg;
		else if (option == 'o')
			request.options = optarg;
		else if (option == 'm')
			request.remote = optarg;
		else if (option == 'r')
			request.repeat = positive(optarg);
		else if (option == 't')
			request.seconds = positive(optarg);
		else if (option != 'j')
			errx(SESSION_FAILED, "%s", usage);
	}
	if (argc - optind != 2)
		errx(SESSION_FAILED, "%s", usage);
	request.image = argv[optind];
	request.file = argv[optind + 1];
	return request;
}

static struct storage lay_out(const struct text_file *file, unsigned int repeat)
{
	size_t jobs_at = roundup(file->storage_size, JOB_SIZE);
	struct storage storage = { .size = jobs_at + (file->count + 1) * JOB_SIZE };

	storage.bytes = calloc(1, storage.size);
	if (!storage.bytes)
		err(SESSION_FAILED, "guest storage");
	storage.jobs = storage.bytes + jobs_at;
	memcpy(storage.bytes, file->storage, file->storage_size);
	memcpy(storage.bytes, guest_page, sizeof(guest_page));
	put_unaligned_be32(jobs_at, storage.bytes + GUEST_JOB);
	for (size_t i = 0; i < file->count; i++) {
		uint8_t *job = storage.jobs + i * JOB_SIZE;

		put_unaligned_be32(file->programs[i].start, job + JOB_PROGRAM);
		put_unaligned_be32(i + 1 == file->count && repeat ? repeat : 1, job + JOB_RUNS);
	}
	return storage;
}

static struct ckd_ending ending_of(const uint8_t *job)
{
	const uint8_t *status = job + JOB_STATUS;
	struct ckd_ending ending = {
		.ccw = get_unaligned_be32(status) - TEXT_CCW_SIZE,
		.device_status = status[4],
		.subchannel_status = status[5],
		.residual = get_unaligned_be16(status + 6),
	};

	/* Hercules skips a CCW for status modifier even where the chain ends; Hyperion, if well. */
	if ((ending.device_status & CKD_STATUS_MODIFIER) &&
	    (session_is_hyperion() ? ending.device_status == 0x4c && !ending.subchannel_status :
				     !(ending.subchannel_status & CKD_PROGRAM_CHECK)))
		ending.ccw -= TEXT_CCW_SIZE;
	memcpy(ending.sense, job + JOB_SENSE, sizeof(ending.sense));
	return ending;
}

int main(int argc, char **argv)
{
	struct request request = parse_arguments(argc, argv);
	struct storage storage;
	struct text_file file;
	bool failed = false;

	if (text_load(&file, request.file, GUEST_SIZE))
		errx(SESSION_FAILED, "%s", ckd_error());
	storage = lay_out(&file, request.repeat);
	jobs_run(&(struct job_disk){ request.image, request.plugin, request.options,
				     request.remote },
		 storage.bytes, storage.size, request.repeat, request.seconds);

	for (size_t i = 0; i < file.count; i++) {
		struct ckd_ending ending = ending_of(storage.jobs + i * JOB_SIZE);
		struct json_object *result = text_result(&file.programs[i], storage.bytes, &ending);

		puts(json_object_to_json_string_ext(result, JSON_C_TO_STRING_PLAIN));
		json_object_put(result);
		failed |= text_failed(&ending);
	}
	if (fflush(stdout))
		err(SESSION_FAILED, "standard output");
	if (request.repeat && failed)
		warnx("%s: a program failed, so there is no rate", request.file);
	else if (request.repeat)
		fprintf(stderr, "%.0f channel programs per second\n",
			request.repeat /
				jobs_seconds(storage.jobs + (file.count - 1) * JOB_SIZE, 1));
	free(storage.bytes);
	text_free(&file);
	return failed;
}
