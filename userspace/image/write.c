// SPDX-License-Identifier: MIT OR GPL-2.0-only
/*
 * Write a volume out on all cores. Each worker takes a batch of tracks, reads
 * and prepares it, and puts it into the file. Where a track's place depends on
 * those before it, the workers take turns for that last step.
 */
#include <fcntl.h>
#include <sched.h>
#include <stdio.h>
#include <unistd.h>

#include "write.h"
#include "writer.h"

#define BATCH_TRACKS	8
#define MAX_WORKERS	32	/* at 1.5 MiB each */
#define FLUSH_TRACKS	512

struct crew {
	struct ckd_writer writer;
	pthread_mutex_t lock;
	pthread_cond_t moved;
	u32 taken;		/* tracks given to workers */
	u32 written;		/* in turn, the batch that starts here comes next */
	u32 error_track;
	int error;
	char message[1024];	/* ckd_error() is each thread's own */
};

struct worker {
	struct crew *crew;
	pthread_t thread;
	struct ckd_packer packer;
	struct ckd_piece pieces[BATCH_TRACKS];
};

static int prepare(struct worker *worker, struct ckd_piece *piece, u32 track)
{
	const struct ckd_writer *writer = &worker->crew->writer;
	int error = ckd_image_read_track(writer->image, track, piece->bytes);

	if (error)
		return error;
	ckd_piece_measure(writer->image, piece, track);
	return writer->format->prepare(writer, &worker->packer, piece);
}

static int put_batch(struct worker *worker, u32 count)
{
	struct ckd_writer *writer = &worker->crew->writer;
	int error = 0;

	for (u32 i = 0; i < count && !error; i++)
		error = writer->format->put(writer, &worker->pieces[i]);
	return error;
}

/* With the lock held. Of several errors, the first on the volume stays. */
static void account(struct worker *worker, u32 first, u32 count, int error)
{
	struct crew *crew = worker->crew;
	struct ckd_write_options *options = crew->writer.options;

	if (error && (!crew->error || first < crew->error_track)) {
		crew->error = error;
		crew->error_track = first;
		snprintf(crew->message, sizeof(crew->message), "%s", ckd_error());
	}
	if (crew->error)
		return;
	for (u32 i = 0; i < count; i++)
		options->damaged += !worker->pieces[i].length;
	crew->written += count;
	if (options->progress)
		options->progress(crew->written, crew->writer.image->geometry.tracks);
}

static bool do_batch(struct worker *worker, u32 first, u32 count)
{
	struct crew *crew = worker->crew;
	bool in_turn = crew->writer.output->stream || !crew->writer.format->fixed_places;
	int error = 0;

	for (u32 i = 0; i < count && !error; i++)
		error = prepare(worker, &worker->pieces[i], first + i);
	if (!error && !in_turn)
		error = put_batch(worker, count);

	pthread_mutex_lock(&crew->lock);
	while (in_turn && crew->written != first && !crew->error)
		pthread_cond_wait(&crew->moved, &crew->lock);
	if (in_turn && !error && !crew->error)
		error = put_batch(worker, count);
	account(worker, first, count, error);
	error = crew->error;
	pthread_cond_broadcast(&crew->moved);
	pthread_mutex_unlock(&crew->lock);
	return !error;
}

static void *work(void *argument)
{
	struct worker *worker = argument;
	struct crew *crew = worker->crew;
	const struct ckd_output *output = crew->writer.output;
	u32 tracks = crew->writer.image->geometry.tracks;

	for (;;) {
		u32 first = __atomic_fetch_add(&crew->taken, BATCH_TRACKS, __ATOMIC_RELAXED);

		if (first >= tracks || !do_batch(worker, first, min(tracks - first, BATCH_TRACKS)))
			break;
		/* Let the disk work meanwhile. Any error comes back from the final fsync. */
		if (output->path && first && first % FLUSH_TRACKS == 0)
			sync_file_range(output->file.fd, 0, 0, SYNC_FILE_RANGE_WRITE);
	}
	ckd_codec_end(&worker->packer.deflater);
	return NULL;
}

static u32 count_workers(const struct ckd_writer *writer)
{
	u32 batches = DIV_ROUND_UP(writer->image->geometry.tracks, BATCH_TRACKS);
	cpu_set_t cpus;

	batches = min(batches, MAX_WORKERS);
	if (writer->options->in_order)
		return 1;
	return sched_getaffinity(0, sizeof(cpus), &cpus) ? batches : min(batches, CPU_COUNT(&cpus));
}

static int run_workers(struct crew *crew)
{
	u32 count = count_workers(&crew->writer), started = 1;
	struct worker *workers = calloc(count, sizeof(*workers));

	if (!workers)
		return ckd_fail(ENOMEM, "%s: out of memory", crew->writer.image->name);
	for (u32 i = 0; i < count; i++)
		workers[i].crew = crew;
	while (started < count &&
	       pthread_create(&workers[started].thread, NULL, work, &workers[started]) == 0)
		started++;
	work(&workers[0]);
	while (--started)
		pthread_join(workers[started].thread, NULL);
	free(workers);
	return crew->error ? ckd_fail(-crew->error, "%s", crew->message) : 0;
}

static int write_volume(struct ckd_image *image, struct ckd_output *output,
			struct ckd_write_options *options)
{
	static const struct ckd_write_format *const formats[] = {
		[CKD_IMAGE_PLAIN] = &ckd_write_plain,
		[CKD_IMAGE_CCKD] = &ckd_write_cckd,
		[CKD_IMAGE_CCKD64] = &ckd_write_cckd,
		[CKD_IMAGE_RAW] = &ckd_write_raw,
	};
	const struct ckd_write_format *format = formats[options->type];
	struct crew crew = {
		.writer = { image, output, options, format },
		.lock = PTHREAD_MUTEX_INITIALIZER,
		.moved = PTHREAD_COND_INITIALIZER,
	};

	options->damaged = 0;
	return format->start(&crew.writer) ?: run_workers(&crew) ?:
	       (format->finish ? format->finish(&crew.writer) : 0);
}

int ckd_image_write(struct ckd_image *image, const char *name, struct ckd_write_options *options)
{
	struct ckd_output output;
	int error = ckd_output_open(&output, name, options->force) ?:
		    write_volume(image, &output, options) ?: ckd_output_commit(&output);

	ckd_output_close(&output);
	return error;
}

int ckd_image_create(const char *name, const struct ckd_model *model, u32 cylinders)
{
	struct ckd_write_options options = { .type = CKD_IMAGE_PLAIN };
	struct ckd_image blank;

	return ckd_image_blank(&blank, name, model, cylinders) ?:
	       ckd_image_write(&blank, name, &options);
}

int ckd_image_expand(struct ckd_image *image)
{
	struct ckd_write_options options = { .type = CKD_IMAGE_PLAIN };
	struct ckd_output output = { .old = -1 };
	int result = ckd_io_temporary(&output.file) ?: write_volume(image, &output, &options);

	if (!result) {
		result = output.file.fd;
		output.file.fd = -1;
	}
	ckd_output_close(&output);
	return result;
}
