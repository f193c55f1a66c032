/* SPDX-License-Identifier: MIT OR GPL-2.0-only */
/* What ckdctl and a server say to each other, in packets. Errors are as in image.h. */
#ifndef SERVER_WIRE_H
#define SERVER_WIRE_H

#include <stdbool.h>

/* A request is one int: this, or the number of the volume, under which it then listens. */
#define WIRE_SNAPSHOT	(-1)

/* Both return a socket, or a negative errno with no words. */
int wire_listen(unsigned int number);
int wire_connect(unsigned int number);

/* The name of the socket is open to all, so each end looks at the other. */
bool wire_is_trusted(int fd);

/*
 * A server answers when it is ready, after each request, and to all when it has
 * ended. The answer carries ckd_error().
 */
void wire_answer(int fd, int error);
int wire_await(int fd);
int wire_ask(int fd, int request);

#endif
