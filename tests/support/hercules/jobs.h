/* SPDX-License-Identifier: MIT OR GPL-2.0-only */
/* Have guest.S run its jobs on one disk of a Hercules. Failures are as in session.h. */
#ifndef HERCULES_JOBS_H
#define HERCULES_JOBS_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "job.h"

struct job_disk {
	const char *image;
	const char *plugin;	/* or NULL for Hercules' own disk */
	const char *options;
	const char *remote;	/* if not NULL, the shared-device server that has the image */
};

/* @storage is changed as the guest changed it. Returns the seconds that the detach took. */
double jobs_run(const struct job_disk *disk, uint8_t *storage, size_t size, bool timed,
		unsigned int seconds);

/* By the guest's clock, from the start of the job at @first to the end of so many. */
double jobs_seconds(const uint8_t *first, size_t count);

#endif
