// SPDX-License-Identifier: MIT OR GPL-2.0-only
/*
 * Random programs through the device, against the model. It prints a digest of
 * all that the kernel answered, to compare its 32-bit build with its 64-bit one.
 */
#include <err.h>
#include <stdio.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

#include "support/model.h"
#include "support/lab.h"
#include "support/ring.h"

#define PROGRAMS_A_VOLUME	100

static uint64_t digest;

static void take_in(const void *bytes, size_t size)
{
	for (size_t i = 0; i < size; i++)
		digest = (digest ^ ((const uint8_t *)bytes)[i]) * 0x100000001b3ULL;
}

/* Every other whole program goes as a batch, and one in four by io_uring. */
static int call(void *path, unsigned long request, void *argument)
{
	struct ckd_batch batch = { sizeof(batch), 0, (uintptr_t)argument, 1 };
	bool batched = request == CKD_IOC_RUN && (digest & 256);
	unsigned long number = batched ? CKD_IOC_BATCH : request;
	void *sent = batched ? &batch : argument;
	int result = request == CKD_IOC_RUN && !(digest & 0x600) ?
		     ring_call(*(int *)path, number, sent) : call_descriptor(path, number, sent);

	if (request == CKD_IOC_RUN)
		take_in(&((struct ckd_run *)argument)->ending, sizeof(struct ckd_ending));
	if (request == CKD_IOC_STEP)
		take_in(&((struct ckd_step *)argument)->ending, sizeof(struct ckd_ending));
	return result;
}

static void take_in_the_rest(const struct lab *lab, uint32_t track)
{
	struct ckd_status status = { sizeof(status) };
	struct ckd_signal signal = { sizeof(signal) };
	struct ckd_info info = { sizeof(info) };
	int fd = lab->fd;
	uint8_t bytes[512];

	if (call_descriptor(&fd, CKD_IOC_SIGNAL, &signal) ||
	    call_descriptor(&fd, CKD_IOC_INFO, &info) ||
	    call_descriptor(&fd, CKD_IOC_STATUS, &status) ||
	    pread(fd, bytes, sizeof(bytes), scene_position(&lab->scene, track)) != sizeof(bytes))
		err(1, "%s", lab->device);
	take_in(&info, sizeof(info));
	take_in(&status, sizeof(status));
	take_in(bytes, sizeof(bytes));
}

static void try_volume(struct dice *dice, struct model_totals *totals)
{
	static struct model model;
	struct scene live;
	struct lab lab;

	lab_create(&lab, getenv("CKD_FOLDER") ?: "/dev/shm", ONE_OF(dice, 1024, 2560));
	lab_attach(&lab, 0, CKD_LAYOUT_NONE);
	live = lab.scene;
	live.image = mmap(NULL, live.size, PROT_READ | PROT_WRITE, MAP_SHARED, lab.file, 0);
	model.scene = &live;
	model.before = lab.scene.image;
	model.call = call;
	model.path = &lab.fd;
	model.totals = totals;
	if (live.image == MAP_FAILED || model_restrict(&model, dice))
		err(1, "%s", lab.name);
	for (int i = 0; i < PROGRAMS_A_VOLUME; i++) {
		const char *fault = model_try(&model, dice);

		if (fault) {
			model_print_program(&model);
			errx(1, "%s", fault);
		}
		take_in(model.program.window, model.program.used);
	}
	take_in_the_rest(&lab, model.restriction.first_track);
	take_in(live.image, live.size);
	munmap(live.image, live.size);
	lab_remove(&lab);
}

int main(void)
{
	struct dice dice = { setting("CKD_SEED", 1) };
	struct model_totals totals = { };

	while (totals.programs < setting("CKD_PROGRAMS", 1000))
		try_volume(&dice, &totals);
	if (!model_print_totals(&totals))
		errx(1, "some outcome was too rare for the test to mean much");
	printf("# digest %016llx\n", (unsigned long long)digest);
	return 0;
}
