// SPDX-License-Identifier: MIT OR GPL-2.0-only
/*
 * The file system that shows an inbox as its only file. The file's path spells
 * the name of the volume, so that is what sysfs gives as the backing file.
 */
#include <syslog.h>

#include "base/error.h"
#include "file.h"

#define FOREVER		1e9	/* seconds for which the kernel may trust an answer */
#define MAX_REQUEST	(1 << 20)

static struct stat status_of(fuse_req_t request, fuse_ino_t node)
{
	const struct served_file *file = fuse_req_userdata(request);
	struct stat status = { .st_ino = node, .st_mode = S_IFDIR | 0700, .st_nlink = 1 };

	if (node == FUSE_ROOT_ID + file->depth) {
		status.st_mode = S_IFREG | 0600;
		status.st_size = (off_t)inbox_size(&file->inbox);
	}
	return status;
}

/* The kernel passes on only the errno, so the words go to the system's log, once. */
static void reply_error(fuse_req_t request, int error)
{
	static int logged;

	if (error && error != logged)
		syslog(LOG_ERR, "%s", ckd_error());
	logged = error;
	fuse_reply_err(request, error == -ENOSPC || error == -EDQUOT || error == -EFBIG ? -error :
				error ? EIO : 0);
}

static void agree(void *file, struct fuse_conn_info *connection)
{
	connection->want |= connection->capable & FUSE_CAP_WRITEBACK_CACHE;
	connection->want &= ~FUSE_CAP_AUTO_INVAL_DATA;
	connection->max_write = MAX_REQUEST;
}

static void look_up(fuse_req_t request, fuse_ino_t parent, const char *name)
{
	fuse_reply_entry(request, &(struct fuse_entry_param){
		.ino = parent + 1, .attr = status_of(request, parent + 1),
		.attr_timeout = FOREVER, .entry_timeout = FOREVER,
	});
}

static void get_status(fuse_req_t request, fuse_ino_t node, struct fuse_file_info *info)
{
	struct stat status = status_of(request, node);

	fuse_reply_attr(request, &status, FOREVER);
}

/* The kernel sets the times, which nobody needs. */
static void set_status(fuse_req_t request, fuse_ino_t node, struct stat *status, int which,
		       struct fuse_file_info *info)
{
	get_status(request, node, info);
}

static void read_bytes(fuse_req_t request, fuse_ino_t node, size_t size, off_t position,
		       struct fuse_file_info *info)
{
	struct served_file *file = fuse_req_userdata(request);
	u64 end = inbox_size(&file->inbox);
	static u8 bytes[MAX_REQUEST];
	int error;

	size = position < end ? min_t(u64, size, end - position) : 0;
	size = min(size, sizeof(bytes));
	error = inbox_read(&file->inbox, position, bytes, size);
	if (error)
		reply_error(request, error);
	else
		fuse_reply_buf(request, (char *)bytes, size);
}

static void write_bytes(fuse_req_t request, fuse_ino_t node, const char *bytes, size_t size,
			off_t position, struct fuse_file_info *info)
{
	struct served_file *file = fuse_req_userdata(request);
	int error = position + size > inbox_size(&file->inbox) ?
		    ckd_fail(EFBIG, "a write past the end of the volume") :
		    inbox_write(&file->inbox, position, (const u8 *)bytes, size);

	if (error)
		reply_error(request, error);
	else
		fuse_reply_write(request, size);
}

static void seal(fuse_req_t request, fuse_ino_t node, int only_data, struct fuse_file_info *info)
{
	struct served_file *file = fuse_req_userdata(request);

	reply_error(request, only_data ? inbox_flush(&file->inbox) : inbox_seal(&file->inbox));
}

struct fuse_session *served_file_session(struct served_file *file, int fd)
{
	static const struct fuse_lowlevel_ops operations = {
		.init = agree, .lookup = look_up, .getattr = get_status, .setattr = set_status,
		.read = read_bytes, .write = write_bytes, .fsync = seal,
	};
	struct fuse_args arguments = FUSE_ARGS_INIT(1, (char *[]){ "ckd-server" });
	struct fuse_session *session = fuse_session_new(&arguments, &operations, sizeof(operations),
							file);
	char name[32];

	snprintf(name, sizeof(name), "/dev/fd/%d", fd);
	return session && fuse_session_mount(session, name) == 0 ? session : NULL;
}
