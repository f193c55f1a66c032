// SPDX-License-Identifier: MIT OR GPL-2.0-only
/*
 * Start a server, and reach it. Its mount is never attached to a folder, so
 * nobody else can open the file, and the mount goes when the file is closed.
 */
#include <fcntl.h>
#include <linux/mount.h>
#include <sys/socket.h>
#include <sys/syscall.h>
#include <unistd.h>

#include "base/error.h"
#include "image/name.h"
#include "serve.h"
#include "server.h"
#include "wire.h"

/* Keeps clear of the standard descriptors, which the server replaces. */
static int raise_descriptor(int fd)
{
	int raised = fcntl(fd, F_DUPFD_CLOEXEC, STDERR_FILENO + 1);

	close(fd);
	return raised;
}

static bool set(int context, const char *key, const char *value)
{
	return !syscall(SYS_fsconfig, context, value ? FSCONFIG_SET_STRING : FSCONFIG_SET_FLAG, key,
			value, 0);
}

/* Returns the root of a new mount, and in *@fuse its connection. */
static int mount_fuse(const char *name, int *fuse)
{
	int context = (int)syscall(SYS_fsopen, "fuse", FSOPEN_CLOEXEC), root = -1, error;
	char number[16];

	*fuse = context < 0 ? -1 : open("/dev/fuse", O_RDWR | O_CLOEXEC);
	if (*fuse >= 0)
		*fuse = raise_descriptor(*fuse);
	snprintf(number, sizeof(number), "%d", *fuse);
	if (*fuse >= 0 && set(context, "fd", number) && set(context, "rootmode", "40000") &&
	    set(context, "user_id", "0") && set(context, "group_id", "0") &&
	    set(context, "allow_other", NULL) &&
	    !syscall(SYS_fsconfig, context, FSCONFIG_CMD_CREATE, NULL, NULL, 0))
		root = (int)syscall(SYS_fsmount, context, FSMOUNT_CLOEXEC, 0);
	error = errno;
	close(context);
	if (root >= 0)
		return root;
	close(*fuse);
	if (error == EPERM || error == EACCES)
		return ckd_fail(EPERM, "%s: no permission to attach it; use sudo", name);
	return ckd_fail(ENODEV,
			"%s: a device needs FUSE to write this format: %s; load the fuse module, or attach it with --read-only",
			name, strerror(error));
}

static void spell_out(const char *name, char *absolute, size_t size)
{
	char base[PATH_MAX], full_base[PATH_MAX], full_pattern[PATH_MAX] = "";
	const char *pattern = ckd_split_name(name, base);

	ckd_absolute_name(base, full_base);
	if (pattern)
		ckd_absolute_name(pattern, full_pattern);
	snprintf(absolute, size, "%s%s%s", full_base, pattern ? "," CKD_SHADOW_WORD : "",
		 full_pattern);
}

/* Takes @fuse, so that a server that dies leaves nobody waiting for it. */
static int fork_server(const char *name, const struct ckd_store_options *options, int fuse)
{
	int pair[2] = { -1, -1 }, error;
	pid_t child = socketpair(AF_UNIX, SOCK_SEQPACKET | SOCK_CLOEXEC, 0, pair) ? -1 : fork();

	if (!child)
		serve(name, options, fuse, raise_descriptor(pair[1]));
	error = child < 0 ? ckd_fail_errno(name) : 0;
	close(fuse);
	close(pair[1]);
	error = error ?: wire_await(pair[0]);
	if (error)
		close(pair[0]);
	return error ?: pair[0];
}

int server_start(const char *name, const struct ckd_store_options *options, int *server)
{
	char absolute[2 * PATH_MAX + sizeof("," CKD_SHADOW_WORD)];
	int fuse, fd, root = mount_fuse(name, &fuse);

	if (root < 0)
		return root;
	spell_out(name, absolute, sizeof(absolute));
	fd = fork_server(absolute, options, fuse);
	if (fd >= 0) {
		*server = fd;
		fd = openat(root, absolute + 1,
			    (options->read_only ? O_RDONLY : O_RDWR) | O_CLOEXEC);
		fd = fd < 0 ? ckd_fail_errno(name) : fd;
	}
	close(root);
	return fd;
}

int server_name(int server, unsigned int number)
{
	return wire_ask(server, (int)number);
}

int server_reach(unsigned int number)
{
	return wire_connect(number);
}

int server_snapshot(int server)
{
	return wire_ask(server, WIRE_SNAPSHOT);
}

int server_await_end(int server)
{
	int error = wire_await(server);

	close(server);
	return error;
}
