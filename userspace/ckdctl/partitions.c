// SPDX-License-Identifier: MIT OR GPL-2.0-only
/* ckdctl partitions: tell the kernel, which reads no label, of a block device's partitions. */
#include <fcntl.h>
#include <linux/blkpg.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include "base/error.h"
#include "imaging.h"
#include "partitions.h"
#include "sysfs.h"

int partitions_add(unsigned int number, const struct linux_layout *layout)
{
	int fd, err = 0;
	char name[32];

	snprintf(name, sizeof(name), "/dev/ckdb%u", number);
	fd = open(name, O_RDONLY | O_CLOEXEC);
	if (fd < 0)
		return ckd_fail_errno(name);
	for (unsigned int i = 0; i < layout->partition_count && !err; i++) {
		struct blkpg_partition partition = {
			.start = layout->partitions[i].start,
			.length = layout->partitions[i].size,
			.pno = layout->partitions[i].number,
		};
		struct blkpg_ioctl_arg request = {
			.op = BLKPG_ADD_PARTITION, .datalen = sizeof(partition), .data = &partition,
		};

		if (ioctl(fd, BLKPG, &request) && errno != EBUSY)
			err = ckd_fail_errno(name);
	}
	close(fd);
	return err;
}

static int restore(unsigned int number)
{
	const char *view = sysfs_text(number, "block_layout");
	struct ckd_image *image = NULL;
	struct linux_layout layout;
	char device[32];
	int err;

	snprintf(device, sizeof(device), "/dev/ckd%u", number);
	if (strcmp(view, "cdl") != 0 && strcmp(view, "ldl") != 0)
		return ckd_fail(EINVAL, "%s: it is not attached with --block linux", device);
	err = open_image(&image, device, NULL) ?: linux_layout(image, &layout, warning) ?:
	      partitions_add(number, &layout);
	ckd_image_close(image);
	return err;
}

static enum exit_status partitions(char **operands)
{
	char *name = basename(operands[0]);
	unsigned int number;

	/* udev knows only the name of the partition that has gone. */
	if (strncmp(name, "ckdb", 4) == 0)
		*strchrnul(name, 'p') = '\0';
	return sysfs_volume_of(operands[0], &number) ? conclude(restore(number)) : EXIT_UNABLE;
}

COMMAND(partitions, .operands = "DEVICE", .min_operands = 1, .max_operands = 1,
	.summary = "Give a block device back the partitions that partprobe has removed",
	.example = "ckdctl partitions /dev/ckd0", .run = partitions);
