// SPDX-License-Identifier: MIT OR GPL-2.0-only
/*
 * Random calls on the module, from processes of several threads that are killed
 * at random, while their memory is changed and unmapped, the images are changed
 * from outside, volumes come and go, and the module is unloaded and loaded.
 *
 * The debug kernel is the judge. Beside that, the one volume that only channel
 * programs write must parse at the end. CKD_SECONDS and CKD_SEED vary the run.
 */
#include <err.h>
#include <fcntl.h>
#include <glob.h>
#include <liburing.h>
#include <poll.h>
#include <pthread.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>
#include <sys/ioctl.h>
#include <sys/mman.h>
#include <sys/syscall.h>
#include <sys/utsname.h>
#include <sys/wait.h>
#include <unistd.h>

#include <cmocka.h>

#include "support/lab.h"

#define VOLUMES		3
#define WORKERS		2
#define THREADS		3
#define PATHS		5
#define FIRST_PATH	100		/* descriptors that the threads share */
#define GUARDED_TYPE	0x3380
#define HOLD_LIMIT	"/sys/module/ckd/parameters/hold_limit_ms"

/* The kernel sees a worker's desks here, where no other mapping will take a hole's place. */
#define SHAKY		((uint8_t *)0x20000000)

enum event {
	CALLS, RUNS, BATCHES, STEPPED, RINGS, CANCELLED, SIGNALS, RESTRICTIONS, STREAMED, BLOCKS,
	FAULTS, KILLS, ATTACHES, DETACHES, UNLOADS, EVENTS
};

static const char *const event_names[EVENTS] = {
	"calls", "runs", "batches", "stepped programs", "io_uring commands", "cancellations",
	"signals", "restrictions", "byte stream transfers", "block transfers", "bad addresses",
	"kills", "attaches", "detaches", "unloads",
};

static struct {
	uint64_t events[EVENTS];
	bool draining;		/* hold nothing for long, so that the module can go */
} *shared;

/* All that one thread shows to the kernel. */
struct desk {
	struct ckd_batch batch;
	struct ckd_run runs[4];
	struct ckd_trace traces[8];
	uint8_t window[PROGRAM_WINDOW] __attribute__((aligned(4096)));
};

struct caller {
	struct dice dice;
	struct desk *desk;	/* always mapped */
	struct desk *shaky;	/* the same memory */
	struct io_uring ring;
	struct random_program program;
	const struct scene *scene;
	int fd;
};

static struct scene scenes[VOLUMES];
static char names[VOLUMES][256];

static void note(enum event event, bool happened)
{
	__atomic_fetch_add(&shared->events[event], happened, __ATOMIC_RELAXED);
}

static bool all_has_happened(void)
{
	for (int event = 0; event < EVENTS; event++)
		if (!shared->events[event])
			return false;
	return true;
}

static int manage(unsigned long request, void *argument)
{
	int fd = open("/dev/ckd-control", O_RDWR), result = ioctl(fd, request, argument);

	close(fd);
	return result;
}

static int attach(struct dice *dice, uint32_t volume)
{
	struct ckd_attach request = {
		.size = sizeof(request),
		.flags = ONE_OF(dice, 0, 0, 0, 0, 0, 0, CKD_SYNC, CKD_READ_ONLY),
		.fd = open(names[volume], O_RDWR),
		.layout = !volume ? CKD_LAYOUT_NONE : volume == 1 ? CKD_LAYOUT_LDL : CKD_LAYOUT_RAW,
		.block_size = volume == 1 ? 512 : 0,
	};
	int result = manage(CKD_IOC_ATTACH, &request);

	close(request.fd);
	note(ATTACHES, !result);
	return result ?: (int)request.number;
}

static void detach(uint32_t number)
{
	struct ckd_detach request = { .size = sizeof(request), .number = number };

	note(DETACHES, !manage(CKD_IOC_DETACH, &request));
}

/* Read-only attaches of one image pile up, so any number may be in use. */
static void detach_all(void)
{
	glob_t found;

	if (glob("/sys/class/ckd/ckd[0-9]*", 0, NULL, &found))
		return;
	for (size_t i = 0; i < found.gl_pathc; i++)
		detach(atoi(strrchr(found.gl_pathv[i], 'd') + 1));
	globfree(&found);
}

static int open_node(const char *stem, uint32_t number, int flags)
{
	char name[32];

	snprintf(name, sizeof(name), "/dev/%s%u", stem, number);
	return open(name, flags);
}

static int call(struct caller *c, unsigned long request, void *argument)
{
	int result = call_descriptor(&c->fd, request, argument);

	note(CALLS, true);
	note(FAULTS, result == -EFAULT);
	return result;
}

static int call_shaky_step(void *path, unsigned long request, void *argument)
{
	struct caller *c = path;

	if (request == CKD_IOC_STEP)
		((struct ckd_step *)argument)->data += (uintptr_t)c->shaky - (uintptr_t)c->desk;
	/* Leave a program under way, with its hold. */
	return one_in(&c->dice, 60) ? -ECANCELED : call(c, request, argument);
}

static void prepare(struct caller *c)
{
	static const uint8_t loop[16] = { 0x03, CKD_CCW_CC | CKD_CCW_SLI, 0, 1, [8] = 0x08 };
	struct desk *desk = c->desk;
	struct dice *dice = &c->dice;

	random_program(&c->program, dice, c->scene);
	memcpy(desk->window, c->program.window, c->program.used);
	if (one_in(dice, 40))
		memcpy(desk->window, loop, sizeof(loop));
	for (int i = 0; i < 4; i++)
		desk->runs[i] = (struct ckd_run){
			.size = sizeof(struct ckd_run),
			.flags = c->program.run_flags | (one_in(dice, 8) ? roll(dice, 8) : 0) |
				 (one_in(dice, 20) ? roll(dice, 256) << 8 : 0),
			.window = (uintptr_t)c->shaky->window,
			.window_size = one_in(dice, 20) ? 1ULL << roll(dice, 64) : PROGRAM_WINDOW,
			.timeout_ms = 1 + roll(dice, 30),
			.trace = one_in(dice, 4) ? (uintptr_t)c->shaky->traces : 0,
		};
	desk->runs[0].trace_size = desk->runs[0].trace ? 8 : 0;
	desk->batch = (struct ckd_batch){
		sizeof(desk->batch), 0, (uintptr_t)c->shaky->runs, 1 + roll(dice, 4),
	};
}

static void by_ring(struct caller *c)
{
	struct io_uring_sync_cancel_reg cancel = { .flags = IORING_ASYNC_CANCEL_ANY };
	struct __kernel_timespec patience = { .tv_nsec = 50000000 };
	struct io_uring_sqe *entry = io_uring_get_sqe(&c->ring);
	bool batch = one_in(&c->dice, 2);
	struct io_uring_cqe *done;

	if (!entry)
		return;
	io_uring_prep_rw(IORING_OP_URING_CMD, entry, c->fd, NULL, 0, 0);
	entry->cmd_op = batch ? CKD_IOC_BATCH : CKD_IOC_RUN;
	entry->addr3 = batch ? (uintptr_t)&c->shaky->batch : (uintptr_t)c->shaky->runs;
	io_uring_submit(&c->ring);
	note(CALLS, true);
	if (one_in(&c->dice, 2)) {
		usleep(roll(&c->dice, 2000));
		note(CANCELLED, io_uring_register_sync_cancel(&c->ring, &cancel) != -ENOENT);
	}
	if (!one_in(&c->dice, 4))
		io_uring_wait_cqe_timeout(&c->ring, &done, &patience);
	while (!io_uring_peek_cqe(&c->ring, &done)) {
		note(RINGS, !done->res);
		io_uring_cqe_seen(&c->ring, done);
	}
}

static void run_programs(struct caller *c)
{
	struct ckd_run run = { .window = (uintptr_t)c->desk->window,
			       .window_size = PROGRAM_WINDOW };

	prepare(c);
	if (c->program.stepped)
		note(STEPPED, !step_program(call_shaky_step, c, &run));
	else if (one_in(&c->dice, 4))
		by_ring(c);
	else if (one_in(&c->dice, 3))
		note(BATCHES, !call(c, CKD_IOC_BATCH, &c->shaky->batch));
	else
		note(RUNS, !call(c, CKD_IOC_RUN, c->shaky->runs));
}

/* Any request, with the right size and little else. */
static void call_blindly(struct caller *c)
{
	unsigned long request = ONE_OF(&c->dice, CKD_IOC_INFO, CKD_IOC_RUN, CKD_IOC_BATCH,
				       CKD_IOC_BEGIN, CKD_IOC_STEP, CKD_IOC_END, CKD_IOC_SIGNAL,
				       CKD_IOC_STATUS, CKD_IOC_RESTRICT, CKD_IOC_ATTACH);
	uint32_t *words = memset(c->desk->window, 0, 256);

	words[0] = _IOC_SIZE(request);
	for (int n = roll(&c->dice, 4); n; n--)
		words[roll(&c->dice, 12)] = ONE_OF(&c->dice, 1, 2, 3, 64, 1025, 0x80000000, -1U);
	call(c, request, c->shaky->window);
}

/* What is written is mostly what belongs there, so that the volume stays of use. */
static bool move_bytes(struct caller *c, int fd, off_t position, size_t length, const uint8_t *good)
{
	note(CALLS, true);
	if (!good || one_in(&c->dice, 2))
		return pread(fd, c->shaky->window, length, position) > 0;
	if (!one_in(&c->dice, 8))
		memcpy(c->desk->window, good, length);
	return pwrite(fd, c->shaky->window, length, position) > 0;
}

static void use_stream(struct caller *c)
{
	uint32_t at = one_in(&c->dice, 2) ? roll(&c->dice, c->scene->size) :
		      scene_position(c->scene, roll(&c->dice, c->scene->tracks));
	uint32_t length;

	if (one_in(&c->dice, 10))
		at = roll(&c->dice, SCENE_HEADER);
	length = 1 + roll(&c->dice, c->scene->size - at) % PROGRAM_WINDOW;
	note(STREAMED,
	     move_bytes(c, c->fd, at, length,
			c->scene->kind->type == GUARDED_TYPE ? NULL : c->scene->image + at));
}

static void use_blocks(struct caller *c, uint32_t number)
{
	int fd = open_node("ckdb", number, O_RDWR | (one_in(&c->dice, 3) ? 0 : O_DIRECT));
	off_t position = one_in(&c->dice, 2) ? 0 : roll(&c->dice, 20) * CKD_RAW_TRACK_SIZE;

	if (fd < 0)
		return;
	note(BLOCKS, move_bytes(c, fd, position, ONE_OF(&c->dice, 512, 4096, 8192),
				scene_slot(c->scene, 0) + SCENE_R0));
	if (one_in(&c->dice, 4))
		fdatasync(fd);
	close(fd);
}

static void use_path(struct caller *c, const struct ckd_info *info)
{
	struct ckd_signal signal = { sizeof(signal), 0, roll(&c->dice, 3) };
	struct ckd_restriction restriction = {
		sizeof(restriction), 0, roll(&c->dice, 4), 19 - roll(&c->dice, 4),
		roll(&c->dice, 3),
	};
	uint32_t choice = roll(&c->dice, 100);

	if (choice < 72)
		run_programs(c);
	else if (choice < 80)
		call_blindly(c);
	else if (choice < 90)
		use_stream(c);
	else if (choice < 94)
		use_blocks(c, info->number);
	else if (choice < 97)
		note(SIGNALS, !call(c, CKD_IOC_SIGNAL, &signal));
	else if (choice < 98)
		note(RESTRICTIONS, !call(c, CKD_IOC_RESTRICT, &restriction));
	else if (choice < 99)
		fdatasync(c->fd);
	else
		poll(&(struct pollfd){ c->fd, POLLPRI }, 1, 1);
}

static void come_and_go(struct caller *c, int path)
{
	uint32_t number = roll(&c->dice, VOLUMES);
	int fd = open_node("ckd", number, one_in(&c->dice, 8) ? O_RDONLY : O_RDWR);

	if (fd >= 0 && !shared->draining)
		dup2(fd, path);
	else
		close(path);
	if (fd >= 0)
		close(fd);
	if (shared->draining)
		usleep(20000);
	if (one_in(&c->dice, shared->draining ? 30 : 8))
		detach(roll(&c->dice, VOLUMES + 1));
	if (one_in(&c->dice, shared->draining ? 60 : fd < 0 ? 2 : 20))
		attach(&c->dice, number);
}

static void *make_calls(void *caller)
{
	struct caller *c = caller;

	if (io_uring_queue_init(8, &c->ring, 0))
		errx(1, "no io_uring");
	for (;;) {
		struct ckd_info info = { .size = sizeof(info) };
		int path = FIRST_PATH + roll(&c->dice, PATHS);

		c->fd = shared->draining || one_in(&c->dice, 40) ? -1 : dup(path);
		if (c->fd < 0) {
			come_and_go(c, path);
			continue;
		}
		if (ioctl(c->fd, CKD_IOC_INFO, &info))
			err(1, "CKD_IOC_INFO");
		for (c->scene = scenes; c->scene->kind->type != info.device_type;)
			c->scene++;
		for (int n = 1 + roll(&c->dice, 6); n; n--)
			use_path(c, &info);
		close(c->fd);
	}
	return NULL;
}

static void meddle(struct dice *dice, int memory, uint8_t *desks)
{
	size_t desk = roll(dice, THREADS) * sizeof(struct desk),
	       page = desk + roll(dice, 2) * 4096UL;

	if (one_in(dice, 2)) {
		desks[page + roll(dice, page == desk ? 128 : 1024)] ^= 1 << roll(dice, 8);
		return;
	}
	if (one_in(dice, 2))
		munmap(SHAKY + page, 4096);
	else
		mprotect(SHAKY + page, 4096, PROT_READ);
	usleep(roll(dice, 2000));
	mmap(SHAKY + page, 4096, PROT_READ | PROT_WRITE, MAP_SHARED | MAP_FIXED, memory, page);
}

static void on_signal(int number)
{
}

/* Never returns. */
static void work(struct dice *dice)
{
	const size_t size = THREADS * sizeof(struct desk);
	static struct caller callers[THREADS];
	int memory = memfd_create("desks", 0);
	pthread_t threads[THREADS];
	struct desk *desks;

	signal(SIGSEGV, SIG_DFL);	/* cmocka's would go on with the test in this process */
	sigaction(SIGUSR1, &(struct sigaction){ .sa_handler = on_signal }, NULL);
	desks = mmap(NULL, size, PROT_READ | PROT_WRITE, MAP_SHARED, memory, 0);
	if (ftruncate(memory, size) || desks == MAP_FAILED ||
	    mmap(SHAKY, size, PROT_READ | PROT_WRITE, MAP_SHARED | MAP_FIXED, memory, 0) != SHAKY)
		err(1, "desks");
	for (int i = 0; i < THREADS; i++) {
		callers[i].dice.state = roll(dice, -1U);
		callers[i].desk = desks + i;
		callers[i].shaky = (struct desk *)SHAKY + i;
		pthread_create(&threads[i], NULL, make_calls, &callers[i]);
	}
	for (;;) {
		usleep(roll(dice, 20000));
		meddle(dice, memory, (uint8_t *)desks);
		if (one_in(dice, 4))
			pthread_kill(threads[roll(dice, THREADS)], SIGUSR1);
	}
}

static pid_t start_worker(struct dice *dice)
{
	struct dice own = { roll(dice, -1U) };
	pid_t pid = fork();

	assert_true(pid >= 0);
	if (!pid)
		work(&own);
	return pid;
}

/* Block requests wait out a reservation, even one of their own dying process. */
static void break_reservations(void)
{
	uint8_t window[8] = { 0x14, CKD_CCW_SLI };	/* Unconditional Reserve */
	struct ckd_run run = { sizeof(run), 0, (uintptr_t)window, sizeof(window) };

	for (uint32_t number = 0; number <= VOLUMES; number++) {
		int fd = open_node("ckd", number, O_RDONLY);

		if (fd < 0)
			continue;
		ioctl(fd, CKD_IOC_RUN, &run);
		close(fd);
	}
}

static void kill_worker(pid_t pid)
{
	int status, waits = 0;

	kill(pid, SIGKILL);
	while (!waitpid(pid, &status, WNOHANG)) {
		usleep(20000);
		if (++waits % 10 == 0)
			break_reservations();
		assert_true(waits < 6000);
	}
	assert_true(WIFSIGNALED(status) && WTERMSIG(status) == SIGKILL);
	note(KILLS, true);
}

static void change_from_outside(struct dice *dice, uint32_t volume)
{
	const struct scene *scene = &scenes[volume];
	int fd = open(names[volume], O_RDWR);

	if (one_in(dice, 2)) {
		fdatasync(fd);
		posix_fadvise(fd, 0, 0, POSIX_FADV_DONTNEED);
	} else if (volume) {
		assert_int_equal(ftruncate(fd, roll(dice, scene->size)), 0);
		usleep(roll(dice, 20000));
		assert_int_equal(pwrite(fd, scene->image, scene->size, 0), scene->size);
	}
	close(fd);
}

static void reload_module(struct dice *dice)
{
	struct utsname kernel;
	char name[128];
	int fd;

	for (int tries = 0; syscall(SYS_delete_module, "ckd", O_NONBLOCK); tries++) {
		if (tries == 5000) {
			assert_int_equal(system("ckdctl list; cat /sys/module/ckd/refcnt"), 0);
			fail_msg("the module stays in use");
		}
		if (tries % 20 == 19)
			break_reservations();
		detach_all();
		usleep(5000);
	}
	note(UNLOADS, true);
	uname(&kernel);
	snprintf(name, sizeof(name), "/lib/modules/%s/extra/ckd.ko", kernel.release);
	fd = open(name, O_RDONLY);
	assert_int_equal(syscall(SYS_finit_module, fd, "", 0), 0);
	close(fd);
}

/* Ends with a module that has been loaded anew while the last workers were still calling. */
static void play_round(struct dice *dice)
{
	pid_t workers[WORKERS];

	write_setting(HOLD_LIMIT, "20");
	shared->draining = false;
	for (uint32_t volume = 0; volume < VOLUMES; volume++)
		attach(dice, volume);
	for (int i = 0; i < WORKERS; i++)
		workers[i] = start_worker(dice);
	for (int turn = 1; turn <= 60; turn++) {
		pid_t *worker = &workers[roll(dice, WORKERS)];

		usleep(roll(dice, 400000));
		change_from_outside(dice, roll(dice, VOLUMES));
		if (turn % 4 == 0)
			break_reservations();
		if (turn % 30 == 0)
			write_setting("/proc/sys/vm/drop_caches", "2");	/* shrinks the indexes */
		if (one_in(dice, 8)) {
			kill_worker(*worker);
			*worker = start_worker(dice);
		}
	}
	shared->draining = true;
	for (int i = 0; i < WORKERS; i++) {
		kill_worker(workers[i]);
		workers[i] = start_worker(dice);
	}
	reload_module(dice);
	for (int i = 0; i < WORKERS; i++)
		kill_worker(workers[i]);
	detach_all();
}

static void make_image(uint32_t volume)
{
	struct scene *scene = &scenes[volume];
	int fd = open(names[volume], O_WRONLY | O_CREAT, 0600);

	assert_int_equal(write(fd, scene->image, scene->size), scene->size);
	close(fd);
}

static void check_guarded_volume(void)
{
	const struct scene *scene = &scenes[0];
	uint8_t *slot = test_malloc(scene->slot_size);
	int fd = open(names[0], O_RDONLY);

	for (uint32_t track = 0; track < scene->tracks; track++) {
		assert_int_equal(pread(fd, slot, scene->slot_size, scene_position(scene, track)),
				 scene->slot_size);
		assert_int_not_equal(scene_end(scene, slot, track), 0);
	}
	test_free(slot);
	close(fd);
}

static void the_module_bears_random_calls(void **state)
{
	struct dice dice = { setting("CKD_SEED", 1) };
	time_t start = time(NULL), seconds = setting("CKD_SECONDS", 10);

	shared = mmap(NULL, sizeof(*shared), PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1,
		      0);
	scene_make(&scenes[0], &scene_kinds[2], 9216);
	scene_make(&scenes[1], &scene_kinds[0], 2560);	/* track 5 has 512-byte records */
	scene_make(&scenes[2], &scene_kinds[7], 5120);
	for (uint32_t volume = 0; volume < VOLUMES; volume++)
		snprintf(names[volume], sizeof(*names), "%s/random-%u.ckd",
			 volume == 1 ? "/dev/shm" : getenv("TMPDIR"), volume);
	/* A short run goes on until all has happened once. */
	do {
		for (uint32_t volume = 0; volume < VOLUMES; volume++)
			make_image(volume);
		play_round(&dice);
		check_guarded_volume();
	} while (time(NULL) - start < seconds + (all_has_happened() ? 0 : 300));
	printf("# seconds: %lld\n", (long long)(time(NULL) - start));
	for (int event = 0; event < EVENTS; event++)
		printf("# %s: %llu\n", event_names[event],
		       (unsigned long long)shared->events[event]);
	assert_true(all_has_happened());
	write_setting(HOLD_LIMIT, "5000");
	unlink(names[1]);
}

int main(void)
{
	const struct CMUnitTest tests[] = { cmocka_unit_test(the_module_bears_random_calls) };

	return cmocka_run_group_tests(tests, NULL, NULL);
}
