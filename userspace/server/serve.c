// SPDX-License-Identifier: MIT OR GPL-2.0-only
/* The process that serves one store to the module. One thread takes all requests in turn. */
#include <fcntl.h>
#include <poll.h>
#include <signal.h>
#include <sys/prctl.h>
#include <sys/socket.h>
#include <syslog.h>
#include <unistd.h>

#include "base/error.h"
#include "file.h"
#include "image/writers.h"
#include "serve.h"
#include "wire.h"

enum { LISTENER, FIRST_CLIENT, KERNEL = FIRST_CLIENT + 8, WATCHED };

static struct served_file file;
static struct pollfd watched[WATCHED];

/*
 * It must outlive its terminal and its service's stop signal, and go on when
 * memory is short: it is then the way in which dirty pages get clean.
 */
static void become_daemon(int fuse, int starter)
{
	static const int ignored[] = { SIGHUP, SIGINT, SIGPIPE, SIGQUIT, SIGTERM, SIGXFSZ };
	unsigned int low = min(fuse, starter), high = max(fuse, starter);
	int fd;

	setsid();
	for (size_t i = 0; i < ARRAY_SIZE(ignored); i++)
		signal(ignored[i], SIG_IGN);
	close_range(0, low - 1, 0);
	close_range(low + 1, high - 1, 0);
	close_range(high + 1, ~0U, 0);
	while ((fd = open("/dev/null", O_RDWR)) >= 0 && fd <= STDERR_FILENO)
		;
	close(fd);
	prctl(PR_SET_NAME, CKD_SERVER_NAME);
	prctl(PR_SET_IO_FLUSHER, 1, 0, 0, 0);
	fd = open("/proc/self/oom_score_adj", O_WRONLY);
	dprintf(fd, "-1000");
	close(fd);
	openlog(CKD_SERVER_NAME, LOG_PID, LOG_DAEMON);
}

static int open_store(const char *name, const struct ckd_store_options *options)
{
	int error = chdir("/") ? ckd_fail_errno("/") :
				 ckd_store_open(&file.inbox.store, name, options);
	const struct ckd_image *image = error ? NULL : ckd_store_image(file.inbox.store);

	/* Nobody may change the files under what the kernel has cached. */
	for (unsigned int i = 0; !error && options->read_only && i < image->file_count; i++)
		error = ckd_io_share(&image->files[i]);
	for (const char *at = name; *at; at++)
		file.depth += at[0] == '/' && at[1] && at[1] != '/';
	return error;
}

static void admit(void)
{
	int fd = accept4(watched[LISTENER].fd, NULL, NULL, SOCK_CLOEXEC), place = FIRST_CLIENT;

	while (place < KERNEL && watched[place].fd >= 0)
		place++;
	if (place < KERNEL && wire_is_trusted(fd)) {
		watched[place].fd = fd;
	} else if (fd >= 0) {
		ckd_set_error(
			"the volume's server takes no request now, or not from this user; use sudo");
		wire_answer(fd, -EPERM);
		close(fd);
	}
}

static int obey(int request)
{
	if (request == WIRE_SNAPSHOT)
		return ckd_store_snapshot(file.inbox.store);
	if (watched[LISTENER].fd < 0)
		watched[LISTENER].fd = wire_listen(request);
	if (watched[LISTENER].fd < 0)
		return ckd_fail(EADDRINUSE, "/dev/ckd%d: its server cannot listen: %s", request,
				strerror(-watched[LISTENER].fd));
	return 0;
}

static void hear(struct pollfd *client)
{
	int request;

	if (recv(client->fd, &request, sizeof(request), MSG_DONTWAIT) == sizeof(request)) {
		wire_answer(client->fd, obey(request));
		return;
	}
	close(client->fd);
	client->fd = -1;
}

/* The kernel ends the session when the module closes the file. */
static void run(struct fuse_session *session)
{
	struct fuse_buf buffer = { };

	while (!fuse_session_exited(session)) {
		int size;

		if (poll(watched, WATCHED, -1) < 0)
			continue;
		for (int i = FIRST_CLIENT; i < KERNEL; i++)
			if (watched[i].revents)
				hear(&watched[i]);
		if (watched[LISTENER].revents)
			admit();
		size = watched[KERNEL].revents ? fuse_session_receive_buf(session, &buffer) : 0;
		if (size > 0)
			fuse_session_process_buf(session, &buffer);
		else if (size < 0 && size != -EINTR && size != -EAGAIN)
			break;
	}
}

void serve(const char *name, const struct ckd_store_options *options, int fuse, int starter)
{
	struct fuse_session *session = NULL;
	int error;

	become_daemon(fuse, starter);
	for (int i = 0; i < WATCHED; i++)
		watched[i] = (struct pollfd){ .fd = -1, .events = POLLIN };
	watched[FIRST_CLIENT].fd = starter;
	watched[KERNEL].fd = fuse;
	error = open_store(name, options);
	if (!error && fcntl(fuse, F_SETFL, O_NONBLOCK) == 0)
		session = served_file_session(&file, fuse);
	if (!error && !session)
		error = ckd_fail(EIO, "%s: libfuse cannot serve it", name);
	wire_answer(starter, error);
	if (error)
		_exit(1);

	run(session);
	close(watched[LISTENER].fd);
	/* What has not been sealed may be part of a write. */
	error = ckd_store_close(file.inbox.store);
	if (error)
		syslog(LOG_ERR, "%s", ckd_error());
	for (int i = FIRST_CLIENT; i < KERNEL; i++)
		wire_answer(watched[i].fd, error);
	_exit(!!error);
}
