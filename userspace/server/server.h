/* SPDX-License-Identifier: MIT OR GPL-2.0-only */
/* Start the server that shows a store to the module, and reach it. Errors are as in image.h. */
#ifndef SERVER_SERVER_H
#define SERVER_SERVER_H

#include "store/store.h"

/*
 * Returns a descriptor of the plain image, for an attach with CKD_SERVED; or
 * -ENODEV if there is no FUSE. The server ends when that file is closed by all.
 * *@server is a connection to it.
 */
int server_start(const char *name, const struct ckd_store_options *options, int *server);

/* Let server_reach() find it. */
int server_name(int server, unsigned int number);

/* A connection to the server of a volume, or a negative errno with no words. */
int server_reach(unsigned int number);

/* Go on in a new shadow file. All writes have been flushed, and none comes meanwhile. */
int server_snapshot(int server);

/* Wait until it has closed its files, and close the connection. */
int server_await_end(int server);

#endif
