// SPDX-License-Identifier: MIT OR GPL-2.0-only
/* A device-mapper disk that can be made to fail. By ioctl: a guest starts dmsetup slowly. */
#include <err.h>
#include <fcntl.h>
#include <linux/dm-ioctl.h>
#include <linux/loop.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <sys/mman.h>
#include <sys/mount.h>
#include <sys/stat.h>
#include <sys/sysmacros.h>
#include <unistd.h>

#include "frail-disk.h"

#define LOOP_SIZE	(16 << 20)
#define LARGE_SIZE	(304 << 20)	/* XFS takes no less */

struct request {
	struct dm_ioctl head;
	struct {
		struct dm_target_spec spec;
		char parameters[88];
	} targets[3];
};

/* A disk that is still going away, or another process's, keeps its name. */
static char mapper_name[32];

static void ask_mapper(unsigned long number, struct request *request, uint32_t flags)
{
	int fd = open("/dev/mapper/control", O_RDWR);

	request->head.version[0] = DM_VERSION_MAJOR;
	request->head.data_size = sizeof(*request);
	request->head.data_start = sizeof(request->head);
	request->head.flags = flags;
	memcpy(request->head.name, mapper_name, sizeof(mapper_name));
	if (ioctl(fd, number, request))
		err(1, "device mapper, request %lu", _IOC_NR(number));
	close(fd);
}

static void add_target(struct request *request, const struct frail_disk *disk, uint64_t start,
		       uint64_t end, const char *type, const char *more)
{
	typeof(*request->targets) *target = &request->targets[request->head.target_count++];

	target->spec = (struct dm_target_spec){ start, end - start, .next = sizeof(*target) };
	snprintf(target->spec.target_type, sizeof(target->spec.target_type), "%s", type);
	if (more)
		snprintf(target->parameters, sizeof(target->parameters), "%s %llu %s", disk->below,
			 (unsigned long long)start, more);
}

static void switch_to(struct request *request)
{
	ask_mapper(DM_TABLE_LOAD, request, 0);
	ask_mapper(DM_DEV_SUSPEND, &(struct request){ }, DM_SKIP_LOCKFS_FLAG | DM_NOFLUSH_FLAG);
}

void frail_freeze(void)
{
	ask_mapper(DM_DEV_SUSPEND, &(struct request){ },
		   DM_SUSPEND_FLAG | DM_SKIP_LOCKFS_FLAG | DM_NOFLUSH_FLAG);
}

void frail_work(struct frail_disk *disk)
{
	struct request request = { };

	add_target(&request, disk, 0, disk->sectors, "linear", "");
	switch_to(&request);
}

void frail_drop_writes(struct frail_disk *disk)
{
	struct request request = { };

	add_target(&request, disk, 0, disk->sectors, "flakey", "0 180 1 drop_writes");
	switch_to(&request);
}

void frail_fail_all(struct frail_disk *disk)
{
	struct request request = { };

	add_target(&request, disk, 0, disk->sectors, "error", NULL);
	switch_to(&request);
}

void frail_fail_page(struct frail_disk *disk, uint64_t position)
{
	uint64_t sector = position / 4096 * 8;
	struct request request = { };

	add_target(&request, disk, 0, sector, "linear", "");
	add_target(&request, disk, sector, sector + 8, "error", NULL);
	add_target(&request, disk, sector + 8, disk->sectors, "linear", "");
	switch_to(&request);
}

static void make_loop(struct frail_disk *disk, off_t size)
{
	struct loop_config config = {
		.fd = memfd_create("frail", MFD_CLOEXEC), .info.lo_flags = LO_FLAGS_AUTOCLEAR,
	};
	int control = open("/dev/loop-control", O_RDWR);

	snprintf(disk->below, sizeof(disk->below), "/dev/loop%d",
		 ioctl(control, LOOP_CTL_GET_FREE));
	disk->loop = open(disk->below, O_RDWR | O_CLOEXEC);
	if (ftruncate(config.fd, size) || ioctl(disk->loop, LOOP_CONFIGURE, &config))
		err(1, "%s", disk->below);
	close(config.fd);
	close(control);
}

void frail_create(struct frail_disk *disk, const char *below, const char *type)
{
	struct request request = { };
	static unsigned int made;
	int fd;

	*disk = (struct frail_disk){ .folder = "/run/frail", .type = type, .loop = -1 };
	if ((access("/dev/loop-control", F_OK) || access("/sys/module/dm_flakey", F_OK)) &&
	    system("modprobe -a loop dm-flakey"))
		errx(1, "no loop device, or no dm-flakey");
	if (below)
		snprintf(disk->below, sizeof(disk->below), "%s", below);
	else
		make_loop(disk, type && strcmp(type, "ext4") != 0 ? LARGE_SIZE : LOOP_SIZE);
	fd = open(disk->below, O_RDONLY);
	if (fd < 0)
		err(1, "%s", disk->below);
	disk->sectors = lseek(fd, 0, SEEK_END) / 512;
	close(fd);
	snprintf(mapper_name, sizeof(mapper_name), "frail-%d-%u", getpid(), made++);
	ask_mapper(DM_DEV_CREATE, &request, 0);
	snprintf(disk->name, sizeof(disk->name), "/dev/dm-%u", minor(request.head.dev));
	frail_work(disk);
}

void frail_remove(struct frail_disk *disk)
{
	ask_mapper(DM_DEV_REMOVE, &(struct request){ }, DM_DEFERRED_REMOVE);
	if (disk->loop >= 0)
		close(disk->loop);
}

void frail_format(struct frail_disk *disk)
{
	char command[96];

	snprintf(command, sizeof(command), "mkfs.%s %s %s >/dev/null", disk->type,
		 strcmp(disk->type, "ext4") == 0 ? "-qF -b 4096 -m 0 -E nodiscard" : "-qfK",
		 disk->name);
	if (system(command))
		errx(1, "'%s' failed", command);
}

void frail_mount(struct frail_disk *disk)
{
	mkdir(disk->folder, 0700);
	if (mount(disk->name, disk->folder, disk->type, 0, NULL))
		err(1, "mount %s", disk->name);
}

void frail_unmount(struct frail_disk *disk)
{
	if (umount(disk->folder))
		err(1, "unmount %s", disk->folder);
}
