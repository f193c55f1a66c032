// SPDX-License-Identifier: MIT OR GPL-2.0-only
/* The engine in this process, on an image. */
#include <fcntl.h>
#include <linux/magic.h>
#include <sys/mman.h>
#include <sys/vfs.h>
#include <unistd.h>

#include "base/error.h"
#include "image/writers.h"
#include "local.h"
#include "plain.h"

static int open_plain(struct ckd_local *local, const char *name, unsigned int *flags,
		      struct ckd_geometry *geometry)
{
	struct statfs system;
	int err;

	local->fd = open(name,
			 (*flags & CKD_READ_ONLY ? O_RDONLY : O_RDWR) | O_CLOEXEC | O_NONBLOCK);
	if (local->fd < 0 && (errno == EACCES || errno == EROFS)) {
		/* As for a disk whose write-inhibit switch is on: only its writes fail. */
		*flags |= CKD_READ_ONLY;
		local->fd = open(name, O_RDONLY | O_CLOEXEC | O_NONBLOCK);
	}
	if (local->fd < 0)
		return ckd_fail_errno(name);
	err = ckd_plain_geometry(local->fd, name, geometry);
	if (err)
		return err;
	/* Not every file system has locks. */
	if (!(*flags & CKD_READ_ONLY) && ckd_io_lock(local->fd, name) == -EBUSY)
		return ckd_fail(EBUSY,
				"%s: attached, or in use by another program; use its device ('ckdctl list'), or only read it",
				name);
	local->view.shares_blocks = fstatfs(local->fd, &system) == 0 &&
				    system.f_type != EXT4_SUPER_MAGIC &&
				    system.f_type != TMPFS_MAGIC;
	local->map_size = ckd_slot_position(geometry, geometry->tracks);
	/* A 32-bit process has no room for a large volume. */
	if (local->map_size == ckd_slot_position(geometry, geometry->tracks))
		ckd_local_map(local, !(*flags & CKD_READ_ONLY));
	return 0;
}

static int open_store(struct ckd_local *local, const char *name, const struct ckd_opening *how,
		      unsigned int *flags, struct ckd_geometry *geometry)
{
	const struct ckd_store_options options = {
		.numbering = how->numbering,
		.read_only = how->flags & CKD_READ_ONLY,
		.writes_base = how->writes_base,
		.force = how->force,
		.alone = how->alone,
		.or_read = true,
	};
	int err = ckd_store_open(&local->store, name, &options);

	if (err)
		return err;
	*geometry = ckd_store_image(local->store)->geometry;
	*flags = how->flags | (ckd_store_writable(local->store) ? 0 : CKD_READ_ONLY);
	local->view.ops = &ckd_store_backing;
	local->view.atomic = ckd_store_image(local->store)->type != CKD_IMAGE_PLAIN;
	return 0;
}

static int open_image(struct ckd_local *local, const char *name, const struct ckd_opening *how,
		      unsigned int *flags, struct ckd_geometry *geometry)
{
	int err = open_plain(local, name, flags, geometry);

	local->view.ops = &ckd_plain_backing;
	if (!err && how->alone && !(*flags & CKD_READ_ONLY))
		return ckd_check_alone(name);
	if (!err && how->fake_writes && (*flags & CKD_READ_ONLY)) {
		local->view.ops = &ckd_fake_backing;
		*flags &= ~CKD_READ_ONLY;
	}
	/* A name that is no file's may be that of a base with its shadows. */
	if (err != -EMEDIUMTYPE && err != -ENOENT)
		return err;
	if (local->fd >= 0)
		close(local->fd);
	local->fd = -1;
	return open_store(local, name, how, flags, geometry);
}

/* Hercules' 3990s take no Prefix, and its usual unit for a 3380 is a 3880. */
static int choose_unit(const char *name, const struct ckd_opening *how,
		       const struct ckd_geometry *geometry, const struct ckd_unit **unit)
{
	const char *wanted = how->control_unit;

	if (!how->as_hercules)
		return ckd_choose_unit(name, wanted, geometry, unit);
	wanted = wanted ?: geometry->model->type == 0x3380 ? "3880" : geometry->model->track->unit;
	if (strcmp(wanted, "3990") == 0 || strcmp(wanted, "3990-3") == 0)
		wanted = "3990-6";
	return ckd_choose_unit(name, wanted, geometry, unit) ? -ENOTSUP : 0;
}

static int start_engine(struct ckd_local *local, const struct ckd_geometry *geometry,
			const struct ckd_unit *unit, unsigned int flags)
{
	static atomic_t volumes;
	int err = ckd_volume_init(&local->volume, geometry, unit, flags);

	if (err)
		return err;
	/* A guest must be able to tell its volumes apart. */
	local->volume.number = (atomic_inc(&volumes) - 1) % CKD_MAX_VOLUMES;
	local->view.joined = true;
	local->copy = malloc(ckd_view_size(geometry));
	err = !local->copy ? -ENOMEM : ckd_subchannel_open(&local->subchannel, &local->volume,
							   &local->view, CKD_CALLER_MEMORY, true);
	if (err)
		ckd_volume_destroy(&local->volume);
	return err;
}

static void free_local(struct ckd_local *local)
{
	if (local->map)
		munmap(local->map, local->map_size);
	if (local->fd >= 0)
		close(local->fd);
	if (local->store)
		ckd_store_close(local->store);
	free(local->copy);
	free(local);
}

int ckd_local_open(struct ckd_local **result, const char *name, const struct ckd_opening *how)
{
	unsigned int flags = how->flags;
	struct ckd_local *local = calloc(1, sizeof(*local));
	struct ckd_geometry geometry = { };
	const struct ckd_unit *unit = NULL;
	int err;

	if (!local)
		return ckd_fail_errno(name);
	pthread_mutex_init(&local->lock, NULL);
	err = open_image(local, name, how, &flags, &geometry);
	err = err ?: choose_unit(name, how, &geometry, &unit);
	if (!err && start_engine(local, &geometry, unit, flags))
		err = ckd_fail(ENOMEM, "%s: out of memory", name);
	if (err)
		free_local(local);
	else
		*result = local;
	return err;
}

void ckd_local_close(struct ckd_local *local)
{
	ckd_subchannel_close(&local->subchannel);
	ckd_volume_destroy(&local->volume);
	free_local(local);
}

static int run_one(struct ckd_subchannel *subchannel, u64 address)
{
	struct ckd_run *run = ckd_pointer(address);

	return ckd_subchannel_run(subchannel, run) ?: run->ending.state;
}

int ckd_local_ioctl(struct ckd_local *local, unsigned long request, void *argument)
{
	int err = 0;

	if (request == CKD_IOC_SIGNAL)
		err = ckd_subchannel_signal(&local->subchannel, argument);
	if (err)
		return err;
	pthread_mutex_lock(&local->lock);
	ckd_local_enter(local);
	if (request == CKD_IOC_BATCH)
		err = ckd_subchannel_batch(&local->subchannel, argument, run_one);
	else
		err = ckd_subchannel_request(&local->subchannel, request, argument);
	ckd_local_leave();
	pthread_mutex_unlock(&local->lock);
	return err;
}
