// SPDX-License-Identifier: MIT OR GPL-2.0-only
/* What ckdctl and a server say to each other. The socket has no file, so none is left behind. */
#include <sys/socket.h>
#include <sys/un.h>
#include <unistd.h>

#include "base/error.h"
#include "platform.h"
#include "wire.h"

struct answer {
	int error;
	char words[1024];
};

static int open_socket(unsigned int number, bool listening)
{
	struct sockaddr_un name = { .sun_family = AF_UNIX };
	struct sockaddr *address = (struct sockaddr *)&name;
	int fd = socket(AF_UNIX, SOCK_SEQPACKET | SOCK_CLOEXEC, 0), error;

	if (fd < 0)
		return -errno;
	snprintf(name.sun_path + 1, sizeof(name.sun_path) - 1, "ckd-server/%u", number);
	if (!(listening ? bind(fd, address, sizeof(name)) || listen(fd, SOMAXCONN) :
			  connect(fd, address, sizeof(name))))
		return fd;
	error = -errno;
	close(fd);
	return error;
}

int wire_listen(unsigned int number)
{
	return open_socket(number, true);
}

int wire_connect(unsigned int number)
{
	int fd = open_socket(number, false);

	if (fd < 0 || wire_is_trusted(fd))
		return fd;
	close(fd);
	return -EPERM;
}

bool wire_is_trusted(int fd)
{
	socklen_t size = sizeof(struct ucred);
	struct ucred peer;

	return !getsockopt(fd, SOL_SOCKET, SO_PEERCRED, &peer, &size) &&
	       (!peer.uid || peer.uid == geteuid());
}

void wire_answer(int fd, int error)
{
	struct answer answer = { error };

	snprintf(answer.words, sizeof(answer.words), "%s", ckd_error());
	send(fd, &answer, sizeof(answer), MSG_NOSIGNAL | MSG_DONTWAIT);
}

int wire_await(int fd)
{
	struct answer answer;

	if (recv(fd, &answer, sizeof(answer), 0) != sizeof(answer))
		return ckd_fail(ENOTCONN, "the volume's server has died; see the system's log");
	ckd_set_error("%.*s", (int)sizeof(answer.words) - 1, answer.words);
	return answer.error;
}

int wire_ask(int fd, int request)
{
	send(fd, &request, sizeof(request), MSG_NOSIGNAL);
	return wire_await(fd);
}
