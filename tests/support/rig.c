// SPDX-License-Identifier: MIT OR GPL-2.0-only
/* A small attached volume, and channel programs for it written as text. */
#include <fcntl.h>
#include <unistd.h>

#include "image/image.h"
#include "rig.h"

struct rig rig;

void rig_load(struct rig_program *program, unsigned int flags, const char *text)
{
	if (text_parse(&program->file, "program", text, strlen(text), 0))
		fail_msg("%s", ckd_error());
	program->run = (struct ckd_run){
		.flags = flags,
		.window = (uintptr_t)program->file.storage,
		.window_size = program->file.storage_size,
		.start = program->file.programs[0].start,
	};
}

const uint8_t *rig_data(const struct rig_program *program, size_t ccw)
{
	return program->file.storage + program->file.programs[0].ccws[ccw].address;
}

struct ckd_ending rig_run(struct ckd *path, unsigned int flags, const char *text)
{
	struct rig_program program;

	rig_load(&program, flags, text);
	assert_int_equal(ckd_run(path, &program.run), 0);
	text_free(&program.file);
	return program.run.ending;
}

unsigned long rig_counter(const char *counter)
{
	char text[128];
	int fd;

	snprintf(text, sizeof(text), "/sys/class/ckd/ckd%u/stat/%s", rig.number, counter);
	fd = open(text, O_RDONLY);
	memset(text, 0, sizeof(text));
	assert_true(read(fd, text, sizeof(text) - 1) > 0);
	close(fd);
	return strtoul(text, NULL, 10);
}

void rig_await(const char *counter, unsigned long value)
{
	for (int tries = 0; rig_counter(counter) < value; tries++) {
		assert_true(tries < 3000);
		usleep(10000);
	}
}

int rig_attach(void **state)
{
	struct ckd_attach request = { };
	char text[512];
	int fd;

	snprintf(rig.image, sizeof(rig.image), "%s/rig.%d", getenv("TMPDIR") ?: "/tmp", getpid());
	assert_int_equal(ckd_image_create(rig.image, ckd_image_model("3390"), 3), 0);
	fd = open(rig.image, O_RDWR);
	assert_int_equal(ckd_attach(fd, rig.image, &request), 0);
	close(fd);
	rig.number = request.number;
	snprintf(rig.device, sizeof(rig.device), "/dev/ckd%u", rig.number);
	assert_int_equal(ckd_open(&rig.a, rig.device, 0, NULL), 0);
	assert_int_equal(ckd_open(&rig.b, rig.device, 0, NULL), 0);
	for (int head = 1; head <= 4; head++) {
		snprintf(text, sizeof(text),
			 "63 CC 16 00 c0 0000 00000000 00000000 0000000e\n"
			 "47 CC 16 03 00 00 02 %08x %08x 00\n"
			 "1d CC 24 %08x 01 00 0010 a1*16\n1d - 24 %08x 02 00 0010 a1*16\n",
			 head, head, head, head);
		assert_int_equal(rig_run(rig.a, 0, text).device_status, 0x0c);
	}
	return 0;
}

int rig_detach(void **state)
{
	int err;

	ckd_close(rig.a);
	ckd_close(rig.b);
	/* io_uring lets go of a file a little after its last use. */
	for (int tries = 0; (err = ckd_detach(rig.number)) == -EBUSY && tries < 500; tries++)
		usleep(10000);
	unlink(rig.image);
	return err;
}
