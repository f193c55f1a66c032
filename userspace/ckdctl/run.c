// SPDX-License-Identifier: MIT OR GPL-2.0-only
/* ckdctl run: run the channel programs of a text file. */
#include <stdio.h>

#include "base/error.h"
#include "imaging.h"
#include "libckd/open.h"
#include "report.h"
#include "text/result.h"

#define DEFAULT_TIMEOUT		"10"
#define MAX_TIMEOUT		86400
#define TRACE_ENTRIES		10000

static const char *json, *unit, *repeat, *trace, *timeout, *read_only, *synced, *tracks, *writes;
static const char *capacity, *force;

struct job {
	const char *name;
	struct text_file file;
	struct ckd *ckd;
	struct ckd_info info;
	u32 capacity;
	uint64_t repeats;
	uint64_t seconds;
};

static int parse_tracks(const struct job *job, uint64_t *first, uint64_t *last)
{
	uint64_t most = job->info.cylinders * job->info.heads - 1;
	char text[48], *rest = text;

	snprintf(text, sizeof(text), "%s", tracks);
	return parse_number("--tracks", strsep(&rest, "-"), 0, most, first) &&
	       parse_number("--tracks", rest ?: text, *first, most, last);
}

static enum exit_status restrict_path(const struct job *job)
{
	uint64_t first = job->info.first_track, last = job->info.last_track;
	int class = writes ? choose("--writes", writes, "none|update|format") : CKD_WRITES_FORMAT;

	if (class < 0)
		return conclude(class);
	if (tracks && !parse_tracks(job, &first, &last))
		return EXIT_UNABLE;
	return conclude(ckd_restrict(job->ckd, first, last, min_t(u32, class, job->info.writes)));
}

/* Programs that only read need not fail for another writer. */
static int open_volume(struct job *job, const char *target)
{
	struct ckd_opening how = {
		.flags = (read_only ? CKD_READ_ONLY : 0) | (synced ? CKD_SYNC : 0),
		.control_unit = unit, .alone = !force, .force = force,
	};
	int error = ckd_open_as(&job->ckd, target, &how);

	if (error != -ETXTBSY)
		return error;
	warning("%s, or give --force; writes are inhibited", ckd_error());
	how.flags |= CKD_READ_ONLY;
	return ckd_open_as(&job->ckd, target, &how);
}

static enum exit_status open_target(struct job *job, const char *target)
{
	if (choose_capacity(capacity, &job->capacity) || open_volume(job, with_shadows(target)) ||
	    ckd_info(job->ckd, &job->info))
		return unable("%s", ckd_error());
	if (synced && !(job->info.volume_flags & CKD_SYNC))
		return unable("%s: not attached with --sync; attach it again", target);
	if (ckd_open_warning(job->ckd))
		warning("%s", ckd_open_warning(job->ckd));
	return tracks || writes ? restrict_path(job) : EXIT_OK;
}

static double now(void)
{
	struct timespec time;

	clock_gettime(CLOCK_MONOTONIC, &time);
	return (double)time.tv_sec + (double)time.tv_nsec / 1e9;
}

static void print_result(const struct job *job, const struct text_program *program,
			 const struct ckd_run *run)
{
	struct json_object *result;

	if (!json) {
		report_program(&job->file, program, run, job->info.heads);
		return;
	}
	result = text_result(program, job->file.storage, &run->ending);
	if (trace)
		json_object_object_add(result, "trace",
				       report_trace_json(program, run, job->info.heads));
	print_json(result);
	fflush(stdout);		/* a reader learns of a write as soon as it has ended */
}

/* @healthy says that all programs before it went well. */
static enum exit_status run_program(const struct job *job, const struct text_program *program,
				    bool healthy)
{
	static struct ckd_trace entries[TRACE_ENTRIES];
	bool timed = repeat && program == &job->file.programs[job->file.count - 1];
	struct ckd_run run = {
		.flags = CKD_WAIT | CKD_RUN_IMMEDIATE_SLI | job->capacity,
		.window = (uintptr_t)job->file.storage,
		.window_size = job->file.storage_size,
		.start = program->start,
		.timeout_ms = job->seconds * 1000,
		.trace = trace ? (uintptr_t)entries : 0,
		.trace_size = trace ? TRACE_ENTRIES : 0,
	};
	uint64_t left = timed ? job->repeats : 1;
	double start = now(), seconds;

	do {
		if (ckd_run(job->ckd, &run))
			return unable("%s", ckd_error());
		if (run.ending.state != CKD_ENDED)
			return unable(
				"%s:%u: the program ran into the time limit of %u s; it loops, or the volume is reserved; see --timeout",
				job->name, program->ccws[0].line, run.timeout_ms / 1000);
	} while (--left && !text_failed(&run.ending));
	seconds = now() - start;

	if (json || !repeat || text_failed(&run.ending))
		print_result(job, program, &run);
	if (run.ending.error && ckd_fd(job->ckd) < 0)
		warning("%s", ckd_backing_error(job->ckd, (int)run.ending.error));
	if (timed && healthy && !text_failed(&run.ending))
		fprintf(json ? stderr : stdout, "%.0f channel programs per second\n",
			(double)job->repeats / seconds);
	else if (timed)
		warning("no rate, because a program failed");
	return text_failed(&run.ending) ? EXIT_FAULT : EXIT_OK;
}

static void hint_at_capacity(const struct job *job)
{
	struct ckd_info info;

	if (!ckd_info(job->ckd, &info) &&
	    (info.volume_flags & ~job->info.volume_flags & CKD_CAPACITY_REFUSED))
		warning("a write overfilled a real track; Hercules would take it, and so does --capacity image");
}

static enum exit_status run_file(char **operands)
{
	struct job job = { .name = operands[1] };
	enum exit_status status;

	if ((repeat && !parse_number("--repeat", repeat, 1, UINT32_MAX, &job.repeats)) ||
	    !parse_number("--timeout", timeout ?: DEFAULT_TIMEOUT, 0, MAX_TIMEOUT, &job.seconds))
		return EXIT_UNABLE;
	if (text_load(&job.file, job.name, 0))
		return unable("%s", ckd_error());

	status = open_target(&job, operands[0]) ? EXIT_UNABLE : EXIT_OK;
	for (size_t i = 0; i < job.file.count && status != EXIT_UNABLE; i++)
		status = max(status, run_program(&job, &job.file.programs[i], status == EXIT_OK));
	if (status == EXIT_FAULT)
		hint_at_capacity(&job);
	if (job.ckd && ckd_flush_store(job.ckd))
		status = unable("%s", ckd_error());
	ckd_close(job.ckd);
	text_free(&job.file);
	return status;
}

static const struct flag flags[] = {
	{ "json", NULL, "print one JSON object for each program", &json },
	{ "trace", NULL, "show each command with its track and orientation", &trace },
	{ "cu", "NAME", "the control unit, for an image", &unit },
	{ "repeat", "N", "run the last program N times, and print its rate", &repeat },
	{ "timeout", "SECONDS", "for each program; 0 for none (default " DEFAULT_TIMEOUT ")",
	  &timeout },
	{ "read-only", NULL, "inhibit all writes", &read_only },
	{ "sync", NULL, "a write ends once it is on stable storage", &synced },
	CAPACITY_FLAG(&capacity),
	{ "tracks", "FIRST-LAST", "confine the programs to these track numbers", &tracks },
	{ "writes", "CLASS", "confine their writes: none, update or format", &writes },
	FORCE_FLAG(&force),
	SHADOW_FLAG,
	{ }
};

COMMAND(run, .operands = "TARGET FILE", .min_operands = 2, .max_operands = 2,
	.summary =
		"Run the channel programs of FILE (- for standard input) on a device or an image",
	.example = "echo 'SENSE-ID SLI 40' | ckdctl run work.ckd -", .flags = flags,
	.run = run_file);
