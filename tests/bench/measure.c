// SPDX-License-Identifier: MIT OR GPL-2.0-only
/*
 * The measurements of "make bench" that no ready-made tool makes. Each prints
 * one rate, and checks the data that it has read.
 */
#include <err.h>
#include <fcntl.h>
#include <liburing.h>
#include <unistd.h>

#include "engine/track/record.h"
#include "libckd.h"

#define HEADS		15
#define SLOT_SIZE	56832
#define BLOCK		4096
#define RECORDS		12		/* of a track */
#define BATCH		32
#define WARM_UP		0.1		/* seconds; an emulated processor translates code first */
#define SECONDS		0.4

/* Guest storage for Define Extent, Locate Record and up to a cylinder of transfers. */
struct program {
	u8 ccws[2 + HEADS * RECORDS][8];
	u8 extent[16];
	u8 locate[16];
	u8 data[HEADS * RECORDS][BLOCK] __attribute__((aligned(BLOCK)));
};

struct job {
	const char *name;
	struct ckd *ckd;
	struct program *program;
	struct ckd_run runs[BATCH];
	struct ckd_queue *queue;
	struct io_uring ring;
	void (*once)(struct job *job);
	int fd;
	u32 tracks, next;
	u64 position, size;
	double rate;
};

static double now(void)
{
	struct timespec time;

	clock_gettime(CLOCK_MONOTONIC, &time);
	return time.tv_sec + time.tv_nsec / 1e9;
}

static void must(int result)
{
	if (result < 0)
		errx(1, "%s", ckd_error());
}

/* Reading the clock is costly in a guest, so it is read ever more rarely. */
static double rate_over(struct job *job, double seconds)
{
	double start = now(), taken;
	u64 done = 0;

	do {
		for (u64 left = done / 8 + 1; left; left--, done++)
			job->once(job);
		taken = now() - start;
	} while (taken < seconds);
	return done / taken;
}

static void *time_job(void *argument)
{
	struct job *job = argument;

	rate_over(job, WARM_UP);
	job->rate = rate_over(job, SECONDS);
	return job;
}

static u32 cchh(u32 track)
{
	return track / HEADS << 16 | track % HEADS;
}

static void put_ccw(u8 *ccw, u8 code, bool chained, u16 count, u32 address)
{
	put_unaligned_be32((u32)code << 24 | (chained ? CKD_CCW_CC << 16 : 0) | count, ccw);
	put_unaligned_be32(address, ccw + 4);
}

static void aim(struct program *program, u32 track, u8 record, u32 count)
{
	put_unaligned_be32(cchh(track), program->extent + 8);
	put_unaligned_be32(cchh(track + (record + count - 2) / RECORDS), program->extent + 12);
	put_unaligned_be32(cchh(track), program->locate + 4);
	put_unaligned_be32(cchh(track), program->locate + 8);
	program->locate[12] = record;
}

/* Read or update @count records from record 1 of @track. */
static void prepare(struct job *job, const char *device, bool write, u32 track, u32 count)
{
	struct program *program = aligned_alloc(BLOCK, sizeof(*program));

	memset(program, 0, sizeof(*program));
	put_ccw(program->ccws[0], 0x63, true, 16, offsetof(struct program, extent));
	put_ccw(program->ccws[1], 0x47, true, 16, offsetof(struct program, locate));
	for (u32 i = 0; i < count; i++)
		put_ccw(program->ccws[2 + i], write ? 0x85 : 0x86, i + 1 < count, BLOCK,
			offsetof(struct program, data[i]));
	put_unaligned_be32(write ? 0x80c01000 : 0x40c01000, program->extent);
	put_unaligned_be32((write ? 0x01000000 : 0x06000000) | count, program->locate);
	aim(program, track, 1, count);
	job->program = program;
	for (int i = 0; i < BATCH; i++)
		job->runs[i] = (struct ckd_run){
			.window = (uintptr_t)program, .window_size = sizeof(*program),
		};
	must(ckd_open(&job->ckd, device, 0, NULL));
}

static void check_run(const struct ckd_run *run)
{
	if (run->ending.device_status != 0x0c || run->ending.subchannel_status)
		errx(1, "a program failed: %s", ckd_reason_text(run->ending.reason));
}

static void run_once(struct job *job)
{
	must(ckd_run(job->ckd, job->runs));
	check_run(job->runs);
}

/* Each record of a filled volume starts with the number of its block. */
static void check_block(const u8 *data, u32 block)
{
	if (get_unaligned_be32(data) != block + 1)
		errx(1, "block %u has the wrong data", block);
}

static u32 tracks_of(struct job *job)
{
	struct ckd_info info;

	must(ckd_info(job->ckd, &info));
	return info.cylinders * info.heads;
}

static void stamp(struct job *job, u32 track, u32 count)
{
	for (u32 i = 0; i < count; i++) {
		memset(job->program->data[i], 0x40 + i, BLOCK);
		put_unaligned_be32(track * RECORDS + i + 1, job->program->data[i]);
	}
}

/* fill TARGET: give each block of a volume in Linux's layout its number. */
static double fill(char **arguments)
{
	struct job job = { };

	prepare(&job, arguments[0], true, 0, RECORDS);
	for (u32 track = 0, tracks = tracks_of(&job); track < tracks; track++) {
		stamp(&job, track, RECORDS);
		aim(job.program, track, 1, RECORDS);
		run_once(&job);
	}
	ckd_close(job.ckd);
	return 0;
}

static void pread_once(struct job *job)
{
	if (pread(job->fd, job->program, job->size, job->position) != job->size)
		err(1, "pread");
}

static void pwrite_once(struct job *job)
{
	if (pwrite(job->fd, job->program, job->size, job->position) != job->size)
		err(1, "pwrite");
}

/* Record 1 of each of 900 tracks, each into a buffer of its own. */
static void pread_scattered(struct job *job)
{
	static u8 buffers[900][BLOCK];

	for (u32 i = 0; i < 900; i++)
		if (pread(job->fd, buffers[i], BLOCK,
			  CKD_HEADER_SIZE + (u64)(i * 367 % 900) * SLOT_SIZE + 29) != BLOCK)
			err(1, "pread");
}

/* limit FILE read|write|scattered BYTES: the bare system call, from cylinder 1 on. */
static double limit(char **arguments)
{
	struct job job = {
		.fd = open(arguments[0], O_RDWR),
		.program = aligned_alloc(BLOCK, sizeof(*job.program)),
		.position = CKD_HEADER_SIZE + HEADS * SLOT_SIZE + 29,
		.size = atoi(arguments[2]),
	};

	pread_once(&job);	/* so that a write puts back what is there */
	job.once = *arguments[1] == 'w' ? pwrite_once :
		   *arguments[1] == 's' ? pread_scattered : pread_once;
	time_job(&job);
	return job.rate;
}

/* paths DEVICE read|apart|write N: N paths read one track, read one each, or write one each. */
static double paths(char **arguments)
{
	bool write = *arguments[1] == 'w', apart = *arguments[1] != 'r';
	int count = min(atoi(arguments[2]), 2);
	struct job jobs[2] = { };
	pthread_t threads[2];
	double rate = 0;

	for (int i = 0; i < count; i++) {
		prepare(&jobs[i], arguments[0], write, apart ? i * HEADS : 0, RECORDS);
		if (write)
			stamp(&jobs[i], i * HEADS, RECORDS);
		jobs[i].once = run_once;
	}
	for (int i = 0; i < count; i++)
		pthread_create(&threads[i], NULL, time_job, &jobs[i]);
	for (int i = 0; i < count; i++) {
		pthread_join(threads[i], NULL);
		check_block(jobs[i].program->data[RECORDS - 1],
			    (apart ? i * HEADS * RECORDS : 0) + RECORDS - 1);
		rate += jobs[i].rate;
	}
	return rate;
}

/* host DEVICE read|write CYLINDER: programs a second on its first record, for two seconds. */
static double host(char **arguments)
{
	u32 track = atoi(arguments[2]) * HEADS;
	struct job job = { .once = run_once };

	prepare(&job, arguments[0], *arguments[1] == 'w', track, 1);
	stamp(&job, track, 1);
	return rate_over(&job, 2);
}

static void batch_once(struct job *job)
{
	if (ckd_run_batch(job->ckd, job->runs, job->size) != job->size)
		errx(1, "%s", ckd_error());
	check_run(&job->runs[job->size - 1]);
}

static void queue_once(struct job *job)
{
	struct ckd_batch batch = { .runs = (uintptr_t)job->runs, .count = job->size }, *done;

	must(ckd_queue_submit(job->queue, job->ckd, &batch));
	must(ckd_queue_wait(job->queue, &done, -1));
	check_run(&job->runs[batch.done - 1]);
}

static void commands_once(struct job *job)
{
	for (u32 i = 0; i < job->size; i++) {
		struct io_uring_sqe *entry = io_uring_get_sqe(&job->ring);

		io_uring_prep_rw(IORING_OP_URING_CMD, entry, job->fd, NULL, 0, 0);
		entry->cmd_op = CKD_IOC_RUN;
		entry->addr3 = (uintptr_t)&job->runs[i];
		job->runs[i].size = sizeof(*job->runs);
		job->runs[i].ending.device_status = 0;
	}
	io_uring_submit_and_wait(&job->ring, job->size);
	io_uring_cq_advance(&job->ring, job->size);
	check_run(&job->runs[job->size - 1]);
}

/* batch DEVICE ioctl|uring|commands N: programs a second that read a record, N at a time. */
static double batch(char **arguments)
{
	struct job job = { .size = min(atoi(arguments[2]), BATCH) };

	prepare(&job, arguments[0], false, 0, 1);
	job.once = job.size == 1 ? run_once : batch_once;
	if (*arguments[1] == 'u') {
		must(ckd_queue_open(&job.queue, 1));
		job.once = queue_once;
	} else if (*arguments[1] == 'c') {
		if (io_uring_queue_init(BATCH, &job.ring, 0))
			errx(1, "no io_uring");
		job.fd = ckd_fd(job.ckd);
		job.once = commands_once;
	}
	time_job(&job);
	check_block(job.program->data[0], 0);
	return job.rate * job.size;
}

static void random_once(struct job *job)
{
	u32 block;

	job->next = job->next * 1664525 + 1013904223;
	block = (u64)job->next * (job->tracks * RECORDS) >> 32;
	aim(job->program, block / RECORDS, block % RECORDS + 1, 1);
	run_once(job);
	check_block(job->program->data[0], block);
}

/* random DEVICE: one record a program, from anywhere on the volume. */
static double random_read(char **arguments)
{
	struct job job = { .once = random_once };

	prepare(&job, arguments[0], false, 0, 1);
	job.tracks = tracks_of(&job);
	time_job(&job);
	return job.rate;
}

static void attach_once(struct job *job)
{
	struct ckd_attach request = { .flags = CKD_READ_ONLY };

	must(ckd_attach(job->fd, "the image", &request));
	while (ckd_detach(request.number) == -EBUSY)
		;	/* udev has it open */
}

/* attach FILE: attaches and detaches a second. */
static double attach(char **arguments)
{
	struct job job = { .fd = open(arguments[0], O_RDONLY), .once = attach_once };

	time_job(&job);
	return job.rate;
}

static void open_once(struct job *job)
{
	prepare(job, job->name, false, 0, 1);
	run_once(job);
	check_block(job->program->data[0], 0);
	ckd_close(job->ckd);
	free(job->program);
}

/* open IMAGE: how often in a second it is opened for writing, read and closed. */
static double open_image(char **arguments)
{
	struct job job = { .name = arguments[0], .once = open_once };

	time_job(&job);
	return job.rate;
}

/* cold FILE [DEVICE]: cylinders a second of a file that is not cached, by pread or by program. */
static double cold(char **arguments)
{
	struct job job = { .fd = open(arguments[0], O_RDONLY), .size = HEADS * SLOT_SIZE };
	u32 cylinders = lseek(job.fd, 0, SEEK_END) / job.size;
	double start;

	if (arguments[1])
		prepare(&job, arguments[1], false, 0, HEADS * RECORDS);
	else
		job.program = memset(malloc(job.size), 1, job.size);
	if (fsync(job.fd) || posix_fadvise(job.fd, 0, 0, POSIX_FADV_DONTNEED))
		err(1, "%s", arguments[0]);
	start = now();
	for (u32 track = 0; track < cylinders * HEADS; track += HEADS) {
		job.position = CKD_HEADER_SIZE + (u64)track * SLOT_SIZE;
		if (arguments[1]) {
			aim(job.program, track, 1, HEADS * RECORDS);
			run_once(&job);
		} else {
			pread_once(&job);
		}
		check_block(arguments[1] ? job.program->data[0] : (u8 *)job.program + 29,
			    track * RECORDS);
	}
	return cylinders / (now() - start);
}

/*
 * dots FILE [DEVICE]: without a device, make FILE a 3390-54 of holes, but for a
 * track in each 500. With one, read those tracks, which fills the whole index.
 */
static double dots(char **arguments)
{
	u32 tracks = 65520 * HEADS;
	struct job job = { .fd = open(arguments[0], O_RDWR) };

	if (arguments[1])
		prepare(&job, arguments[1], false, 0, 1);
	else if (ftruncate(job.fd, CKD_HEADER_SIZE + (u64)tracks * SLOT_SIZE))
		err(1, "%s", arguments[0]);
	for (u32 track = 0; track < tracks; track += 500) {
		u8 slot[CKD_R1_OFFSET + CKD_COUNT_SIZE + BLOCK + CKD_MARKER_SIZE] = { };

		if (arguments[1]) {
			aim(job.program, track, 1, 1);
			run_once(&job);
			continue;
		}
		ckd_make_home_address(slot, cchh(track));
		ckd_make_count(slot + CKD_HOME_ADDRESS_SIZE, cchh(track), 0, 0, CKD_R0_DATA_SIZE);
		ckd_make_count(slot + CKD_R1_OFFSET, cchh(track), 1, 0, BLOCK);
		memset(slot + sizeof(slot) - CKD_MARKER_SIZE, 0xff, CKD_MARKER_SIZE);
		if (pwrite(job.fd, slot, sizeof(slot),
			   CKD_HEADER_SIZE + (u64)track * SLOT_SIZE) < 0)
			err(1, "%s", arguments[0]);
	}
	return 0;
}

int main(int argc, char **argv)
{
	static const struct {
		const char *name;
		int least;
		double (*measure)(char **arguments);
	} modes[] = {
		{ "fill", 1, fill }, { "limit", 3, limit }, { "paths", 3, paths },
		{ "batch", 3, batch }, { "random", 1, random_read }, { "attach", 1, attach },
		{ "cold", 1, cold }, { "dots", 1, dots }, { "open", 1, open_image },
		{ "host", 3, host },
	};

	for (size_t i = 0; i < ARRAY_SIZE(modes); i++) {
		if (argc >= 2 + modes[i].least && strcmp(argv[1], modes[i].name) == 0) {
			printf("%.1f\n", modes[i].measure(argv + 2));
			return 0;
		}
	}
	errx(2, "usage: measure MODE ARGUMENT...; the source describes each mode");
}
