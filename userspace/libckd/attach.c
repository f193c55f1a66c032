// SPDX-License-Identifier: MIT OR GPL-2.0-only
/* Attach and detach volumes through /dev/ckd-control. */
#include <fcntl.h>
#include <libkmod.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include "base/error.h"
#include "libckd.h"
#include "plain.h"

#define CONTROL		"/dev/ckd-control"

static int load_module(void)
{
	struct kmod_ctx *context = kmod_new(NULL, NULL);
	struct kmod_module *module = NULL;
	int err = context ? 0 : -ENOMEM;

	if (!err) {
		kmod_set_log_priority(context, 0);
		err = kmod_module_new_from_name(context, "ckd", &module);
	}
	if (!err)
		err = !kmod_module_get_path(module) ? -ENOENT :
		      kmod_module_probe_insert_module(module, 0, NULL, NULL, NULL, NULL);
	kmod_module_unref(module);
	kmod_unref(context);

	switch (err) {
	case 0:
		return 0;
	case -ENOENT:
		return ckd_fail(ENODEV,
				"the ckd module is not installed for this kernel; install ckd-dkms, or give 'ckdctl run' the image itself");
	case -EPERM:
		return ckd_fail(EPERM, "no permission to load the ckd module; use sudo");
	case -EKEYREJECTED:
	case -ENOKEY:
		return ckd_fail(-err,
				"the kernel refuses the ckd module's signature; under Secure Boot, enrol its key with mokutil");
	default:
		return ckd_fail(abs(err), "cannot load the ckd module: %s; see dmesg",
				strerror(abs(err)));
	}
}

static int open_control(bool load)
{
	int fd = open(CONTROL, O_RDWR | O_CLOEXEC);

	if (fd < 0 && (errno == ENOENT || errno == ENODEV || errno == ENXIO)) {
		int err = load ? load_module() :
				 ckd_fail(ENODEV,
					  "the ckd module is not loaded, so no volume is attached");

		if (err)
			return err;
		fd = open(CONTROL, O_RDWR | O_CLOEXEC);
	}
	if (fd < 0 && (errno == EACCES || errno == EPERM))
		return ckd_fail(errno, CONTROL ": no permission; use sudo");
	return fd < 0 ? ckd_fail_errno(CONTROL) : fd;
}

/* Returns a positive errno if the kernel refused, and has said nothing yet. */
static int control(unsigned long request, void *argument)
{
	int fd = open_control(request == CKD_IOC_ATTACH), error;

	if (fd < 0)
		return fd;
	error = ioctl(fd, request, argument) ? errno : 0;
	close(fd);
	return error == EPERM ? ckd_fail(EPERM, CONTROL ": needs CAP_SYS_ADMIN; use sudo") : error;
}

int ckd_attach(int fd, const char *name, struct ckd_attach *attach)
{
	const struct ckd_unit *unit;
	struct ckd_geometry geometry;
	int err;

	attach->size = sizeof(*attach);
	attach->fd = fd;
	attach->control_unit[CKD_NAME_SIZE - 1] = 0;
	err = ckd_plain_geometry(fd, name, &geometry);
	err = err ?: ckd_choose_unit(name, attach->control_unit, &geometry, &unit);
	err = err ?: control(CKD_IOC_ATTACH, attach);
	switch (err) {
	case EBUSY:
		return ckd_fail(err,
				"%s: attached already, or in use by another program or host; see 'ckdctl list'",
				name);
	case ELOOP:
		return ckd_fail(err,
				"%s: a volume's own block device cannot back a volume; attach an image file",
				name);
	case ENOSPC:
		return ckd_fail(err, "%s: %d volumes are attached, which is the limit; detach one",
				name, CKD_MAX_VOLUMES);
	case EBADF:
		return ckd_fail(err, "%s: not open for writing; attach it read-only", name);
	case EROFS:
		return ckd_fail(err, "%s: it cannot be written; attach it read-only", name);
	default:
		return err <= 0 ? err : ckd_fail(err, "%s: cannot attach: %s", name, strerror(err));
	}
}

int ckd_detach(unsigned int number)
{
	struct ckd_detach detach = { .size = sizeof(detach), .number = number };
	int err = control(CKD_IOC_DETACH, &detach);

	if (err <= 0)
		return err;
	if (err == ENXIO)
		return ckd_fail(err, "/dev/ckd%u: not attached; 'ckdctl list' shows the volumes",
				number);
	if (err == EBUSY)
		return ckd_fail(err, "/dev/ckd%u: in use; close it, and unmount its block device",
				number);
	return ckd_fail(err,
			"/dev/ckd%u: detached, but some writes did not reach the image: %s; run 'ckdctl check'",
			number, strerror(err));
}
