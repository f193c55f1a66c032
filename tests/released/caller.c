// SPDX-License-Identifier: MIT OR GPL-2.0-only
/* usage: caller IMAGE. Built against the released libckd, it calls each of its functions. */
#include <err.h>
#include <fcntl.h>
#include <libckd.h>
#include <stdint.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#define MUST(test)	((test) ? (void)0 : errx(1, "%s: %s", #test, ckd_error()))

/* Sense ID, into the seven bytes behind its CCW. */
static uint8_t storage[16] = { 0xe4, CKD_CCW_SLI, 0, 7, 0, 0, 0, 8 };
static struct ckd_run run = { .window_size = sizeof(storage) };

static void identified(const struct ckd_ending *ending)
{
	MUST(ending->device_status == 0x0c && !memcmp(storage + 8, "\xff\x39\x90\xe9\x33\x90", 6));
	memset(storage + 8, 0, 8);
}

static void use(struct ckd *ckd)
{
	struct ckd_step step = { .data = (uintptr_t)storage + 8, .count = 7, .code = 0xe4 };
	struct ckd_info info;

	MUST(!ckd_info(ckd, &info) && info.device_type == 0x3390 && info.heads == 15);
	MUST(!ckd_run(ckd, &run));
	identified(&run.ending);
	MUST(ckd_run_batch(ckd, &run, 1) == 1);
	identified(&run.ending);
	MUST(!ckd_begin(ckd, 0) && !ckd_step(ckd, &step) && !ckd_end(ckd));
	identified(&step.ending);
	MUST(!ckd_signal(ckd, CKD_SIGNAL_CLEAR) && !ckd_status(ckd, 0) && !ckd_flush(ckd));
	MUST(!ckd_restrict(ckd, 0, 1, CKD_WRITES_NONE) && ckd_restrict(ckd, 0, 2, CKD_WRITES_NONE));
}

int main(int argc, char **argv)
{
	struct ckd_batch batch = { .runs = (uintptr_t)&run, .count = 1 }, *ended;
	struct ckd_attach attach = { };
	struct ckd_queue *queue;
	struct ckd *ckd;
	char device[32];

	run.window = (uintptr_t)storage;
	MUST(!ckd_open(&ckd, argv[1], 0, NULL));
	use(ckd);
	ckd_close(ckd);

	MUST(!ckd_attach(open(argv[1], O_RDWR), argv[1], &attach));
	snprintf(device, sizeof(device), "/dev/ckd%u", attach.number);
	MUST(!ckd_open_fd(&ckd, open(device, O_RDWR)) && ckd_fd(ckd) >= 0);
	use(ckd);
	MUST(!ckd_queue_open(&queue, 1) && ckd_queue_fd(queue) >= 0);
	MUST(!ckd_queue_submit(queue, ckd, &batch) && !ckd_queue_wait(queue, &ended, -1));
	identified(&run.ending);
	MUST(!ckd_queue_cancel(queue, &batch));
	ckd_queue_close(queue);
	ckd_close(ckd);
	for (int tries = 0; ckd_detach(attach.number); tries++)
		MUST(tries < 500 && !usleep(10000));
	printf("%s; %s\n", ckd_command_name(0xe4), ckd_reason_text(CKD_NO_RECORD_FOUND));
	return 0;
}
