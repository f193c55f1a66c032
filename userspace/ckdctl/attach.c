// SPDX-License-Identifier: MIT OR GPL-2.0-only
/* ckdctl attach and detach: make an image a device, and let it go. */
#include <fcntl.h>
#include <stdio.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/error.h"
#include "image/writers.h"
#include "imaging.h"
#include "libckd.h"
#include "partitions.h"
#include "server/server.h"
#include "sharing.h"
#include "sysfs.h"
#include "unclean.h"

/* udev has a new device open for a moment. */
#define UDEV_TRIES		20
#define UDEV_PAUSE_US		50000

static const char *read_only, *synced, *sync_format, *shared, *capacity, *unit, *block, *log_data,
	*force;

/* Once this returns, another program may have the files. */
static int detach_when_closed(unsigned int number)
{
	int server = server_reach(number), err = ckd_detach(number), ending;
	char words[1024];

	for (int tries = 1; err == -EBUSY && tries < UDEV_TRIES; tries++) {
		usleep(UDEV_PAUSE_US);
		err = ckd_detach(number);
	}
	if (server < 0)
		return err;
	if (err && *sysfs_text(number, "model")) {
		close(server);
		return err;
	}
	snprintf(words, sizeof(words), "%s", ckd_error());
	ending = server_await_end(server);
	return err ? ckd_fail(-err, "%s", words) : ending;
}

static int open_plain(const char *name)
{
	int fd = read_only || force ? 0 : ckd_check_alone(name);

	if (fd < 0)
		return fd;
	fd = open(name, (read_only && !shared ? O_RDONLY : O_RDWR) | O_CLOEXEC);
	if (fd < 0 && shared && (errno == EROFS || errno == EACCES))
		return ckd_fail(
			errno,
			"%s: %s; even a host that only reads a shared volume must open it for writing, to lock it",
			name, strerror(errno));
	if (fd < 0 && !read_only && (errno == EROFS || errno == EACCES))
		return ckd_fail(errno, "%s: %s; use sudo, or attach it with --read-only", name,
				strerror(errno));
	return fd < 0 ? ckd_fail_errno(name) : fd;
}

/* A descriptor of the plain image: the file itself, a server's, or a temporary copy. */
static int open_backing(struct ckd_image *image, const char *name, int *server)
{
	const struct ckd_store_options options = {
		.read_only = read_only, .force = force, .alone = !force,
	};
	const char *format = ckd_image_format(image);
	int fd = -ENODEV;

	if (strcmp(format, "plain") == 0)
		return open_plain(name);
	if (image->type <= CKD_IMAGE_CCKD64 && ckd_io_is(image->files, image->files->name))
		fd = server_start(with_shadows(name), &options, server);
	else if (!read_only)
		return ckd_fail(EMEDIUMTYPE,
				"%s: a %s image cannot be written; attach it with --read-only, or run: ckdctl convert '%s' '%s.ckd'",
				name, format, name, image->files[0].name);
	return fd == -ENODEV && read_only ? ckd_image_expand(image) : fd;
}

static bool is_disk(const char *name)
{
	struct stat status;

	return !stat(name, &status) && S_ISBLK(status.st_mode);
}

/* Another host may have written a block device since its label was cached. */
static void forget_pages(const char *name)
{
	int fd = is_disk(name) ? open(name, O_RDONLY) : -1;

	if (fd >= 0) {
		posix_fadvise(fd, 0, 0, POSIX_FADV_DONTNEED);
		close(fd);
	}
}

static int choose_layout(struct ckd_image *image, struct linux_layout *layout)
{
	int choice = block ? choose("--block", block, "linux|raw") : 0;

	if (!block || choice < 0)
		return choice;
	if (choice == 0)
		return linux_layout(image, layout, warning);
	layout->layout = CKD_LAYOUT_RAW;
	return 0;
}

/* udev locks a disk while it probes it, as after each write. */
static int attach_when_probed(int fd, const char *name, struct ckd_attach *request)
{
	int err = ckd_attach(fd, name, request);

	for (int tries = 1; err == -EBUSY && is_disk(name) && tries < UDEV_TRIES; tries++) {
		usleep(UDEV_PAUSE_US);
		err = ckd_attach(fd, name, request);
	}
	return err;
}

static int attach_image(struct ckd_image *image, const char *name, struct ckd_attach *request,
			const struct linux_layout *layout)
{
	int server = -1, fd = open_backing(image, name, &server), err;
	char words[1024];

	if (fd < 0)
		return fd;
	request->flags |= server >= 0 ? CKD_SERVED : 0;
	request->layout = layout->layout;
	request->block_size = layout->block_size;
	snprintf(request->control_unit, sizeof(request->control_unit), "%s", unit ?: "");
	err = attach_when_probed(fd, name, request);
	if (!err && !(request->flags & (CKD_READ_ONLY | CKD_SERVED | CKD_SHARED)))
		unclean_begin(fd, image);
	close(fd);
	if (!err && server >= 0 && server_name(server, request->number))
		warning("%s; it will take no snapshot", ckd_error());
	if (!err || server < 0)
		return err;
	snprintf(words, sizeof(words), "%s", ckd_error());
	server_await_end(server);
	return ckd_fail(-err, "%s", words);
}

static enum exit_status attach(char **operands)
{
	struct ckd_attach request = {
		.flags = (read_only ? CKD_READ_ONLY : 0) | (synced ? CKD_SYNC : 0) |
			 (sync_format ? CKD_SYNC_FORMAT : 0) | (shared ? CKD_SHARED : 0) |
			 (log_data ? CKD_LOG_DATA : 0),
	};
	const struct ckd_image_options options = { .may_be_new = !read_only };
	struct linux_layout layout = { };
	struct ckd_image *image;
	int err;

	forget_pages(operands[0]);
	if (choose_capacity(capacity, &request.flags) || open_image(&image, operands[0], &options))
		return unable("%s", ckd_error());
	err = (shared ? sharing_check(image) : 0) ?: choose_layout(image, &layout) ?:
	      attach_image(image, operands[0], &request, &layout);
	ckd_image_close(image);
	if (err)
		return unable("%s", ckd_error());
	if (layout.partition_count && partitions_add(request.number, &layout)) {
		unable("%s", ckd_error());
		detach_when_closed(request.number);
		return EXIT_UNABLE;
	}
	printf("/dev/ckd%u\n", request.number);
	return EXIT_OK;
}

static enum exit_status detach(char **operands)
{
	enum exit_status status = EXIT_OK;
	char image[PATH_MAX + 1];
	unsigned int number;

	for (; *operands; operands++) {
		if (!sysfs_volume_of(*operands, &number)) {
			status = EXIT_UNABLE;
			continue;
		}
		sysfs_warn_of_writer(number);
		snprintf(image, sizeof(image), "%s",
			 sysfs_number(number, "read_only") ? "" :
							     sysfs_text(number, "backing_file"));
		if (detach_when_closed(number))
			status = unable("%s", ckd_error());
		else
			unclean_end(image);
	}
	return status;
}

static const struct flag flags[] = {
	{ "read-only", NULL, "inhibit all writes", &read_only },
	{ "sync", NULL, "a write ends once it is on stable storage", &synced },
	{ "sync-format", NULL, "only a format write does, so that no track can tear",
	  &sync_format },
	{ "shared", NULL, "take turns with other hosts that attach it so; implies --sync",
	  &shared },
	CAPACITY_FLAG(&capacity),
	{ "cu", "NAME", "the control unit, if not the device type's usual one", &unit },
	{ "block", "VIEW", "add /dev/ckdbN: linux for blocks, raw for tracks", &block },
	{ "log-data", NULL, "let the log of rejected programs hold keys and data", &log_data },
	FORCE_FLAG(&force),
	SHADOW_FLAG,
	{}
};

COMMAND(attach, .operands = "IMAGE", .min_operands = 1, .max_operands = 1,
	.summary = "Make an image a device, and print the device's path",
	.example = "ckdctl attach work.ckd", .flags = flags, .run = attach);

COMMAND(detach, .operands = "DEVICE...", .min_operands = 1, .max_operands = CKD_MAX_VOLUMES,
	.summary = "Flush a volume and remove its devices",
	.example = "ckdctl detach /dev/ckd0", .run = detach);
