// SPDX-License-Identifier: MIT OR GPL-2.0-only
/* A path to a volume: the same requests go to a device, or to the engine in this process. */
#include <fcntl.h>
#include <poll.h>
#include <sys/ioctl.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/error.h"
#include "libckd.h"
#include "local.h"

struct ckd {
	int fd;				/* of the device, or -1 */
	struct ckd_local *local;	/* for an image, or NULL */
	char name[];
};

static const char *explain(int error, unsigned long request)
{
	switch (error) {
	case EINVAL:
		return "a flag, a field or a range of the request is invalid";
	case EFAULT:
		return "the window or a buffer is not all mapped";
	case ENOTTY:
		return _IOC_NR(request) > _IOC_NR(CKD_IOC_RESTRICT) ?
		       "the loaded module is too old for this; load the new one" :
		       "not a CKD device; 'ckdctl list' shows them";
	case E2BIG:
		return "a batch holds at most " __stringify(CKD_MAX_BATCH) " programs";
	case EPERM:
		return request == CKD_IOC_REJECTED ? "a restricted path cannot read the log" :
						     "a restriction can only be made narrower";
	case ENOENT:
		return "the log holds no such program";
	case ESRCH:
		return request == CKD_IOC_STEP ? "no program has begun, or it has ended" :
						 "no program is paused";
	default:
		return strerror(error);
	}
}

static int request(struct ckd *ckd, unsigned long number, void *argument)
{
	int error = ckd->local ? -ckd_local_ioctl(ckd->local, number, argument) :
		    ioctl(ckd->fd, number, argument) ? errno : 0;

	return error ? ckd_fail(error, "%s: %s", ckd->name, explain(error, number)) : 0;
}

static struct ckd *new_path(const char *name, int fd)
{
	struct ckd *ckd = calloc(1, sizeof(*ckd) + strlen(name) + 1);

	if (ckd) {
		ckd->fd = fd;
		memcpy(ckd->name, name, strlen(name) + 1);
	}
	return ckd;
}

static int open_device(struct ckd *ckd, unsigned int flags, const char *control_unit)
{
	struct ckd_info info;
	int err;

	ckd->fd = open(ckd->name, (flags & CKD_READ_ONLY ? O_RDONLY : O_RDWR) | O_CLOEXEC);
	if (ckd->fd < 0 && (errno == EROFS || errno == EACCES))
		ckd->fd = open(ckd->name, O_RDONLY | O_CLOEXEC);
	if (ckd->fd < 0 && errno == EUSERS)
		return ckd_fail(EUSERS, "%s: open %d times already, which is the limit", ckd->name,
				CKD_MAX_PATHS);
	if (ckd->fd < 0)
		return ckd_fail_errno(ckd->name);
	err = ckd_info(ckd, &info);
	if (!err && control_unit && *control_unit &&
	    strcasecmp(control_unit, info.control_unit) != 0)
		return ckd_fail(EINVAL, "%s: its control unit is a %s; attach it with --cu %s",
				ckd->name, info.control_unit, control_unit);
	return err;
}

static int opened(struct ckd **result, struct ckd *ckd, int err)
{
	if (err)
		ckd_close(ckd);
	*result = err ? NULL : ckd;
	return err;
}

int ckd_open_as(struct ckd **result, const char *target, const struct ckd_opening *how)
{
	struct ckd *ckd = new_path(target, -1);
	struct stat status;
	int err;

	if (how->flags & ~CKD_VOLUME_FLAGS)
		err = ckd_fail(EINVAL, "%s: unknown flags", target);
	else if (!ckd)
		err = ckd_fail_errno(target);
	else if (stat(target, &status) == 0 && S_ISCHR(status.st_mode))
		err = open_device(ckd, how->flags, how->as_hercules ? NULL : how->control_unit);
	else
		err = ckd_local_open(&ckd->local, target, how);
	return opened(result, ckd, err);
}

int ckd_open(struct ckd **result, const char *target, unsigned int flags, const char *control_unit)
{
	return ckd_open_as(result, target, &(struct ckd_opening){ flags, control_unit });
}

const char *ckd_open_warning(const struct ckd *ckd)
{
	return ckd->local && ckd->local->store ?
	       ckd_image_warning(ckd_store_image(ckd->local->store)) : NULL;
}

const char *ckd_backing_error(const struct ckd *ckd, int error)
{
	if (ckd->local && *ckd->local->failure)
		return ckd->local->failure;
	switch (error) {
	case ENOSPC:
		return "No space left on device; make room on the image's file system";
	case EFBIG:
		return "File too large; past 4 GiB, run 'ckdctl shadow add' or convert to cckd64";
	case ENOTCONN:
	case ECONNABORTED:
		return "the volume's server has ended; detach it, and attach it again";
	case EBADMSG:
		return "the compressed file is damaged; see 'ckdctl check'";
	default:
		return strerror(error);
	}
}

int ckd_open_fd(struct ckd **result, int fd)
{
	struct ckd_info info;
	struct ckd *ckd;
	char name[32];
	int err;

	snprintf(name, sizeof(name), "descriptor %d", fd);
	ckd = new_path(name, fd);
	err = ckd ? ckd_info(ckd, &info) : ckd_fail_errno(name);
	if (ckd && err)
		ckd->fd = -1;	/* it stays the caller's */
	return opened(result, ckd, err);
}

void ckd_close(struct ckd *ckd)
{
	if (ckd && ckd->local)
		ckd_local_close(ckd->local);
	else if (ckd && ckd->fd >= 0)
		close(ckd->fd);
	free(ckd);
}

int ckd_fd(const struct ckd *ckd)
{
	if (ckd->local)
		return ckd_fail(ENODEV, "%s: an image, not a device; attach it", ckd->name);
	return ckd->fd;
}

int ckd_info(struct ckd *ckd, struct ckd_info *info)
{
	*info = (struct ckd_info){ .size = sizeof(*info) };
	return request(ckd, CKD_IOC_INFO, info);
}

int ckd_restrict(struct ckd *ckd, __u32 first_track, __u32 last_track, enum ckd_writes writes)
{
	struct ckd_restriction restriction = {
		.size = sizeof(restriction),
		.first_track = first_track,
		.last_track = last_track,
		.writes = writes,
	};

	return request(ckd, CKD_IOC_RESTRICT, &restriction);
}

int ckd_run(struct ckd *ckd, struct ckd_run *run)
{
	run->size = sizeof(*run);
	return request(ckd, CKD_IOC_RUN, run);
}

int ckd_run_batch(struct ckd *ckd, struct ckd_run *runs, unsigned int count)
{
	struct ckd_batch batch = { .size = sizeof(batch), .runs = (uintptr_t)runs, .count = count };

	for (unsigned int i = 0; i < count && count <= CKD_MAX_BATCH; i++)
		runs[i].size = sizeof(*runs);
	return request(ckd, CKD_IOC_BATCH, &batch) ?: (int)batch.done;
}

int ckd_begin(struct ckd *ckd, unsigned int flags)
{
	struct ckd_begin begin = { .size = sizeof(begin), .flags = flags };

	return request(ckd, CKD_IOC_BEGIN, &begin);
}

int ckd_head_start(struct ckd *ckd, struct ckd_head_start *start)
{
	start->size = sizeof(*start);
	return request(ckd, CKD_IOC_HEAD_START, start);
}

int ckd_step(struct ckd *ckd, struct ckd_step *step)
{
	step->size = sizeof(*step);
	return request(ckd, CKD_IOC_STEP, step);
}

int ckd_end(struct ckd *ckd)
{
	return request(ckd, CKD_IOC_END, NULL);
}

int ckd_signal(struct ckd *ckd, enum ckd_signal_kind kind)
{
	struct ckd_signal signal = { .size = sizeof(signal), .kind = kind };

	return request(ckd, CKD_IOC_SIGNAL, &signal);
}

int ckd_status(struct ckd *ckd, int timeout_ms)
{
	struct ckd_status status = { .size = sizeof(status) };
	struct pollfd watched = { .fd = ckd->fd, .events = POLLPRI };

	/* An image has no other path to be busy with, so for it this only sleeps. */
	if (poll(&watched, 1, timeout_ms) < 0 && errno != EINTR)
		return ckd_fail_errno(ckd->name);
	return ckd->local ? 0 : request(ckd, CKD_IOC_STATUS, &status) ?: status.device_status;
}

int ckd_rejected(struct ckd *ckd, unsigned int age, struct ckd_rejected *rejected)
{
	*rejected = (struct ckd_rejected){ .size = sizeof(*rejected), .age = age };
	return request(ckd, CKD_IOC_REJECTED, rejected);
}

int ckd_flush_store(struct ckd *ckd)
{
	return ckd->local && ckd->local->store ? ckd_flush(ckd) : 0;
}

int ckd_flush(struct ckd *ckd)
{
	int fd = ckd->local ? ckd->local->fd : ckd->fd;

	if (ckd->local && ckd->local->store)
		return ckd_store_flush(ckd->local->store);
	return fd >= 0 && fdatasync(fd) && errno != EROFS ? ckd_fail_errno(ckd->name) : 0;
}
