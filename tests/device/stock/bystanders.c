// SPDX-License-Identifier: MIT OR GPL-2.0-only
/*
 * The search for an image's writers leaves other files alone. The current folder is
 * on 9p, where a stat() that crosses a write makes the kernel drop that write.
 */
#include <fcntl.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <time.h>
#include <unistd.h>

#include "image/writers.h"
#include "support/lab.h"
#include "support/rig.h"

#define SLOT_SIZE	20480
#define FILES		300
#define WRITES		20

static off_t size_after_writes(const char *name)
{
	int fd = open(name, O_WRONLY | O_CREAT | O_EXCL, 0600);
	struct stat status;

	for (int i = 0; i < WRITES; i++) {
		usleep(100);
		assert_int_equal(write(fd, "x", 1), 1);
	}
	assert_int_equal(close(fd) ?: stat(name, &status) ?: unlink(name), 0);
	return status.st_size;
}

static void a_process_that_writes_elsewhere_loses_nothing(void **state)
{
	unsigned int short_files = 0;
	struct lab lab;
	pid_t searcher;
	char name[64];
	int status;

	lab_create(&lab, NULL, SLOT_SIZE);
	close(lab.file);
	searcher = fork();
	if (!searcher) {
		while (!ckd_check_alone(lab.name))
			;
		_exit(1);
	}
	for (int i = 0; i < FILES; i++) {
		snprintf(name, sizeof(name), "build/bystander-%ld-%d", time(NULL), i);
		short_files += size_after_writes(name) != WRITES;
	}
	assert_int_equal(waitpid(searcher, &status, WNOHANG), 0);

	/* The same search does find a writer of the image. */
	lab.file = open(lab.name, O_RDWR);
	assert_int_equal(waitpid(searcher, &status, 0), searcher);
	assert_true(WIFEXITED(status));
	assert_int_equal(short_files, 0);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(a_process_that_writes_elsewhere_loses_nothing),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
