// SPDX-License-Identifier: MIT OR GPL-2.0-only
/* Find other processes that write an image. Hercules takes no lock, so only /proc tells. */
#include <dirent.h>
#include <fcntl.h>
#include <limits.h>
#include <sys/stat.h>
#include <sys/sysmacros.h>
#include <unistd.h>

#include "base/error.h"
#include "platform.h"
#include "writers.h"

/* @inode is the number in /proc, which need not be that of stat(). */
struct wanted {
	struct stat status;
	unsigned long long inode;
};

/* 0 if the descriptor is gone, and before Linux 5.14. */
static unsigned long long inode_of(const char *process, const char *descriptor)
{
	static const char label[] = "\nino:";
	char text[2 * NAME_MAX + sizeof("/proc//fdinfo/")] = "", *line;
	ssize_t size;
	int fd;

	snprintf(text, sizeof(text), "/proc/%s/fdinfo/%s", process, descriptor);
	fd = open(text, O_RDONLY | O_CLOEXEC);
	if (fd < 0)
		return 0;
	size = read(fd, text, sizeof(text) - 1);
	close(fd);
	text[size > 0 ? size : 0] = '\0';
	line = strstr(text, label);
	return line ? strtoull(line + strlen(label), NULL, 10) : 0;
}

static bool describe(struct wanted *wanted, const char *name)
{
	int fd = open(name, O_PATH | O_CLOEXEC);
	char descriptor[16];
	bool known;

	if (fd < 0)
		return false;
	snprintf(descriptor, sizeof(descriptor), "%d", fd);
	wanted->inode = inode_of("self", descriptor);
	known = !fstat(fd, &wanted->status);
	close(fd);
	return known;
}

static bool is_same(const struct stat *a, const struct statx *b)
{
	return a->st_ino == b->stx_ino && a->st_dev == makedev(b->stx_dev_major, b->stx_dev_minor);
}

/*
 * A descriptor's link has the mode that it was opened with. Only a file with the
 * right number is looked at: some file systems ask their server whatever the flags
 * say, and 9p then drops a write that is under way.
 */
static bool writes(int processes, const char *process, const struct wanted *wanted)
{
	char path[NAME_MAX + sizeof("/fd")];
	struct dirent *entry;
	bool found = false;
	DIR *folder;
	int fd;

	snprintf(path, sizeof(path), "%s/fd", process);
	fd = openat(processes, path, O_RDONLY | O_DIRECTORY | O_CLOEXEC);
	folder = fd < 0 ? NULL : fdopendir(fd);
	while (folder && !found && (entry = readdir(folder))) {
		struct statx file;
		struct stat link;

		found = !fstatat(fd, entry->d_name, &link, AT_SYMLINK_NOFOLLOW) &&
			S_ISLNK(link.st_mode) && (link.st_mode & S_IWUSR) &&
			(!wanted->inode || inode_of(process, entry->d_name) == wanted->inode) &&
			!statx(fd, entry->d_name, AT_STATX_DONT_SYNC, STATX_INO, &file) &&
			is_same(&wanted->status, &file);
	}
	if (folder)
		closedir(folder);
	return found;
}

/* A network block device is held open by the process that carries its requests. */
static bool carries(const struct stat *device, long process)
{
	char text[96], thread[16] = "";
	FILE *in;

	snprintf(text, sizeof(text), "/sys/dev/block/%u:%u/pid", major(device->st_rdev),
		 minor(device->st_rdev));
	in = S_ISBLK(device->st_mode) ? fopen(text, "re") : NULL;
	if (!in)
		return false;
	snprintf(text, sizeof(text), "/proc/%ld/task/%ld", process,
		 fgets(thread, sizeof(thread), in) ? strtol(thread, NULL, 10) : 0);
	fclose(in);
	return !access(text, F_OK);
}

/* A server has its lock to keep others out. */
static int name_writer(const char *name, long process)
{
	char text[64];
	FILE *in;

	snprintf(text, sizeof(text), "/proc/%ld/comm", process);
	in = fopen(text, "re");
	if (!in || !fgets(text, sizeof(text), in))
		*text = '\0';
	if (in)
		fclose(in);
	if (strcmp(text, CKD_SERVER_NAME "\n") == 0)
		return 0;
	return ckd_fail(ETXTBSY, "%s: process %ld (%.*s) has it open for writing; end that first",
			name, process, (int)strcspn(text, "\n"), text);
}

int ckd_check_alone(const char *name)
{
	struct dirent *entry;
	struct wanted wanted;
	/* A volume's own device keeps its writers in order. */
	DIR *processes = describe(&wanted, name) && !S_ISCHR(wanted.status.st_mode) ?
			 opendir("/proc") : NULL;
	int error = 0;

	while (processes && !error && (entry = readdir(processes))) {
		long process = strtol(entry->d_name, NULL, 10);

		if (process && process != getpid() &&
		    writes(dirfd(processes), entry->d_name, &wanted) &&
		    !carries(&wanted.status, process))
			error = name_writer(name, process);
	}
	if (processes)
		closedir(processes);
	return error;
}
