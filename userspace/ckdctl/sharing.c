// SPDX-License-Identifier: MIT OR GPL-2.0-only
/* Whether storage can carry a volume that several hosts share. */
#include <fcntl.h>
#include <stdio.h>
#include <sys/stat.h>

#include "base/error.h"
#include "sharing.h"

/* The local ones serve the host that exports them. NFS 4 ignores nolock and local_lock. */
static const char * const coherent[] = { "nfs4", "ceph", "gfs2", "ext4", "xfs", "btrfs", "tmpfs" };

static int refuse(const struct ckd_image *image, const char *what, const char *advice)
{
	return ckd_fail(ENOTSUP, "%s: %s cannot be shared; %s", image->name, what, advice);
}

/* A line of mountinfo is the mount's number, more, " - ", its type, its source and its options. */
static int check_mount(const struct ckd_image *image, char *line)
{
	char *rest = strstr(line, " - ") + strlen(" - ");
	const char *type = strsep(&rest, " ");
	char what[96];

	if (rest && (strstr(rest, "localflocks") || strstr(rest, "lock_nolock")))
		return refuse(image, "a mount whose locks stay on this host",
			      "mount it without that");
	for (size_t i = 0; i < ARRAY_SIZE(coherent); i++)
		if (strcmp(type, coherent[i]) == 0)
			return 0;
	if (strcmp(type, "nfs") == 0)
		return refuse(image, "a file on NFS 3",
			      "its server takes writes from a host without the lock, and nolock has none; mount it with vers=4");
	snprintf(what, sizeof(what), "a file on %s", type);
	return refuse(image, what, "its locks are not known to reach other hosts; use NFS 4");
}

int sharing_check(const struct ckd_image *image)
{
	struct statx status;
	char *line = NULL;
	size_t size = 0;
	FILE *mounts;
	int error;

	if (!S_ISREG(image->files[0].mode))
		return refuse(image, "a block device",
			      "it has no locks between hosts; use a file on NFS 4");
	if (strcmp(ckd_image_format(image), "plain") != 0)
		return refuse(image, "a compressed, split or raw volume",
			      "convert it to a plain image");
	mounts = statx(image->files[0].fd, "", AT_EMPTY_PATH, STATX_MNT_ID, &status) ? NULL :
		 fopen("/proc/self/mountinfo", "re");
	if (!mounts)
		return ckd_fail_errno(image->name);
	error = refuse(image, "a file on no known mount", "name it by its path");
	while (getline(&line, &size, mounts) > 0)
		if (strtoull(line, NULL, 10) == status.stx_mnt_id && strstr(line, " - "))
			error = check_mount(image, line);
	free(line);
	(void)fclose(mounts);
	return error;
}
