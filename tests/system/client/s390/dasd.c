// SPDX-License-Identifier: MIT OR GPL-2.0-only
/* For Linux on Z: DASD ioctls and block tests. Emulated twice, a shell is too slow for these. */
#include <err.h>
#include <fcntl.h>
#include <linux/hdreg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <time.h>
#include <unistd.h>

#include <asm/dasd.h>

#define PAGE		4096
#define MOST_PAGES	256
#define READ_PAGES	37	/* at a time: never the rhythm of the writes */
#define MAILBOX		30	/* the page through which two systems pass words */

static _Alignas(PAGE) char written[MOST_PAGES * PAGE], found[MOST_PAGES * PAGE];

#define ask(fd, request, argument) do {			\
	if (ioctl(fd, request, argument))		\
		err(1, #request);			\
} while (0)

static struct format_data_t whole_volume(int fd, const char *layout, const char *block_size)
{
	struct hd_geometry geometry;

	ask(fd, HDIO_GETGEO, &geometry);
	return (struct format_data_t){
		.stop_unit = geometry.cylinders * geometry.heads - 1,
		.blksize = strtoul(block_size, NULL, 10),
		.intensity = strcmp(layout, "cdl") ? 0 : DASD_FMT_INT_COMPAT,
	};
}

static void format(int fd, struct format_data_t tracks)
{
	ask(fd, BIODASDDISABLE, NULL);
	ask(fd, BIODASDFMT, &tracks);
	ask(fd, BIODASDENABLE, NULL);
}

static void check(int fd, struct format_data_t tracks)
{
	struct format_check_t answer = { .expect = tracks };

	ask(fd, BIODASDCHECKFMT, &answer);
	if (answer.result)
		errx(1, "fault %u in track %u, record %u", answer.result, answer.unit, answer.rec);
}

static void transfer(int fd, char *bytes, long first, long pages, long at_a_time)
{
	for (long done = 0; done < pages; done += at_a_time) {
		long size = (pages - done < at_a_time ? pages - done : at_a_time) * PAGE;
		long at = (first + done) * PAGE;
		char *part = bytes + done * PAGE;

		if ((bytes == written ? pwrite(fd, part, size, at) :
					pread(fd, part, size, at)) != size)
			err(1, "page %ld", first + done);
	}
}

/* Every 256 bytes differ from all others. */
static void write_and_read(int fd, long first, long pages, long at_a_time)
{
	if (pages > MOST_PAGES)
		errx(2, "at most %d pages", MOST_PAGES);
	for (long i = 0; i < pages * PAGE; i += 256) {
		memset(written + i, i / 256 % 251 + 1, 256);
		*(long *)(written + i) = first * PAGE + i;
	}
	transfer(fd, written, first, pages, at_a_time);
	transfer(fd, found, first, pages, READ_PAGES);
}

static void compare(long size)
{
	if (memcmp(written, found, size))
		errx(1, "what was read is not what was written");
}

/* A keyed record of the compatible layout keeps @size bytes. Linux fills the rest with E5. */
static void keyed(int fd, long block, long size)
{
	write_and_read(fd, block, 1, 1);
	memset(written + size, 0xe5, PAGE - size);
	compare(PAGE);
}

static double now(void)
{
	struct timespec time;

	clock_gettime(CLOCK_MONOTONIC, &time);
	return time.tv_sec + time.tv_nsec / 1e9;
}

/* For a second, on all but the first megabyte: single pages at random, or megabytes in order. */
static void print_rate(int fd, const char *name, char *bytes, long pages)
{
	long places = (lseek(fd, 0, SEEK_END) / PAGE - MOST_PAGES) / pages, done = 0;
	double start = now();

	for (; now() - start < 1; done++)
		transfer(fd, bytes, MOST_PAGES + (pages > 1 ? done : random()) % places * pages,
			 pages, pages);
	printf("rate %s %.0f\n", name, done * pages * (PAGE / 1024) / (now() - start));
}

static const char *get(int fd)
{
	transfer(fd, found, MAILBOX, 1, 1);
	return found;
}

int main(int argc, char **argv)
{
	const char *verb = argc > 2 ? argv[1] : "";
	int fd = argc > 2 ? open(argv[2], O_RDWR | O_DIRECT) : 0;

	if (fd < 0)
		err(1, "%s", argv[2]);
	if (argc == 5 && !strcmp(verb, "format")) {
		format(fd, whole_volume(fd, argv[3], argv[4]));
	} else if (argc == 5 && !strcmp(verb, "check")) {
		check(fd, whole_volume(fd, argv[3], argv[4]));
	} else if (argc == 6 && !strcmp(verb, "blocks")) {
		write_and_read(fd, atol(argv[3]), atol(argv[4]), atol(argv[5]));
		compare(atol(argv[4]) * PAGE);
	} else if (!strcmp(verb, "rates")) {
		write_and_read(fd, MOST_PAGES, MOST_PAGES, MOST_PAGES);
		compare(MOST_PAGES * PAGE);
		print_rate(fd, "write-in-order", written, MOST_PAGES);
		print_rate(fd, "read-in-order", found, MOST_PAGES);
		print_rate(fd, "write-at-random", written, 1);
		print_rate(fd, "read-at-random", found, 1);
	} else if (!strcmp(verb, "keyed")) {
		keyed(fd, 2, 84);	/* the label */
		keyed(fd, 12, 140);	/* the start of the VTOC */
	} else if (argc == 4 && !strcmp(verb, "put")) {
		strcpy(written, argv[3]);
		transfer(fd, written, MAILBOX, 1, 1);
	} else if (!strcmp(verb, "get")) {
		printf("the block says %.20s\n", get(fd));
	} else if (argc == 4 && !strcmp(verb, "await")) {
		while (strcmp(get(fd), argv[3]))
			usleep(200000);
	} else if (!strcmp(verb, "reserve")) {
		ask(fd, BIODASDRSRV, NULL);
	} else if (!strcmp(verb, "release")) {
		ask(fd, BIODASDRLSE, NULL);
	} else {
		errx(2, "usage: dasd VERB DEVICE [ARGUMENT...]");
	}
	return 0;
}
