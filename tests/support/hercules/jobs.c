// SPDX-License-Identifier: MIT OR GPL-2.0-only
/* Have guest.S run its jobs on one disk of a Hercules. */
#include <err.h>
#include <limits.h>

#include "engine/volume/geometry.h"
#include "jobs.h"
#include "session.h"

#define DEVICE		"0100"
#define TYPE_BYTE	16		/* of an image's header */
#define TOD_PER_SECOND	4096e6

static unsigned int device_type(const char *image)
{
	uint8_t header[CKD_HEADER_SIZE];

	session_copy(image, "re", header, sizeof(header));
	for (const struct ckd_model *model = ckd_models; model->name; model++)
		if ((model->type & 0xff) == header[TYPE_BYTE])
			return model->type;
	errx(SESSION_FAILED, "%s: not a CKD image", image);
}

static void add_device(FILE *configuration, const struct job_disk *disk)
{
	char plugin[PATH_MAX];
	unsigned int type;

	if (disk->plugin && !realpath(disk->plugin, plugin))
		err(SESSION_FAILED, "%s", disk->plugin);
	if (disk->plugin)
		fprintf(configuration, "LDMOD \"%s\"\n", plugin);
	if (disk->plugin && !strstr(plugin, "ckddasd.so")) {
		fprintf(configuration, DEVICE " CKD \"%s\" %s\n", disk->image, disk->options);
		return;
	}
	/* Hercules' default units for these two have no Locate Record Extended. */
	type = device_type(disk->image);
	fprintf(configuration, DEVICE " %04x \"%s\" %s %s\n", type, disk->remote ?: disk->image,
		type == 0x3380 || type == 0x3390 ? "cu=3990-6" : "", disk->options);
}

static double now(void)
{
	struct timespec time;

	clock_gettime(CLOCK_MONOTONIC, &time);
	return time.tv_sec + time.tv_nsec / 1e9;
}

double jobs_run(const struct job_disk *disk, uint8_t *storage, size_t size, bool timed,
		unsigned int seconds)
{
	FILE *configuration = session_configure("ESA/390", (size >> 20) + 2);
	double start;

	/* A rate is that of Hercules as it comes. */
	if (!timed)
		fputs(SESSION_SLOW_TIMER, configuration);
	add_device(configuration, disk);
	session_start(seconds);
	session_load(storage, size);
	start = now();
	session_detach(DEVICE);
	start = now() - start;
	session_save(storage, size);
	if (get_unaligned_be32(storage + GUEST_JOB))
		errx(SESSION_FAILED, "%s: the guest could not start or sense the device",
		     disk->image);
	return start;
}

double jobs_seconds(const uint8_t *first, size_t count)
{
	return (get_unaligned_be64(first + (count - 1) * JOB_SIZE + JOB_ENDED) -
		get_unaligned_be64(first + JOB_BEGAN)) / TOD_PER_SECOND;
}
