// SPDX-License-Identifier: MIT OR GPL-2.0-only
/* ckdctl rejected: print the last programs that an attached volume rejected. */
#include "imaging.h"
#include "sysfs.h"
#include "text/rejected.h"

static enum exit_status rejected(char **operands)
{
	struct ckd *ckd = NULL;
	unsigned int number;
	char device[32];
	int result;

	if (!sysfs_volume_of(operands[0], &number))
		return EXIT_UNABLE;
	snprintf(device, sizeof(device), "/dev/ckd%u", number);
	result = ckd_open(&ckd, device, CKD_READ_ONLY, NULL) ?: text_print_rejected(stdout, ckd);
	ckd_close(ckd);
	if (!result)
		printf("# %s has rejected no program.\n", device);
	return conclude(min(result, 0));
}

COMMAND(rejected, .operands = "DEVICE", .min_operands = 1, .max_operands = 1,
	.summary = "Print the last programs that a volume rejected, and why, as a file for 'run'",
	.example = "ckdctl rejected /dev/ckd0", .run = rejected);
