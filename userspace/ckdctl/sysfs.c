// SPDX-License-Identifier: MIT OR GPL-2.0-only
/* The attached volumes, as /sys/class/ckd shows them. */
#include <dirent.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "base/error.h"
#include "command.h"
#include "image/writers.h"
#include "sysfs.h"
#include "text/data.h"

#define CLASS	"/sys/class/ckd"

static bool number_after(const char *name, const char *prefix, unsigned int *number)
{
	return strncmp(name, prefix, strlen(prefix)) == 0 &&
	       text_decimal(name + strlen(prefix), CKD_MAX_VOLUMES - 1, number);
}

void sysfs_volumes(struct volume_list *list)
{
	struct dirent **entries = NULL;
	int count = scandir(CLASS, &entries, NULL, versionsort);

	list->count = 0;
	for (int i = 0; i < count; i++) {
		unsigned int number;

		if (number_after(entries[i]->d_name, "ckd", &number))
			list->numbers[list->count++] = number;
		free(entries[i]);
	}
	free(entries);
}

bool sysfs_volume_of(const char *device, unsigned int *number)
{
	char resolved[PATH_MAX];
	const char *name = realpath(device, resolved) ?: device;

	if (number_after(name, "/dev/ckd", number) || number_after(name, "/dev/ckdb", number))
		return true;
	warning("%s: not a volume's device, such as /dev/ckd0; 'ckdctl list' shows them", device);
	return false;
}

const char *sysfs_text(unsigned int volume, const char *attribute)
{
	static char text[PATH_MAX + 1];
	ssize_t size = 0;
	int fd;

	snprintf(text, sizeof(text), CLASS "/ckd%u/%s", volume, attribute);
	fd = open(text, O_RDONLY | O_CLOEXEC);
	if (fd >= 0) {
		size = read(fd, text, sizeof(text));
		close(fd);
	}
	text[size > 0 ? size - 1 : 0] = 0;
	return text;
}

uint64_t sysfs_number(unsigned int volume, const char *attribute)
{
	return strtoull(sysfs_text(volume, attribute), NULL, 10);
}

void sysfs_warn_of_writer(unsigned int volume)
{
	const char *name = sysfs_text(volume, "backing_file");

	if (ckd_check_alone(name))
		warning("%s, or it may undo the writes of /dev/ckd%u", ckd_error(), volume);
}
