/* SPDX-License-Identifier: MIT OR GPL-2.0-only */
/* The file system that shows an inbox as its only file. */
#ifndef SERVER_FILE_H
#define SERVER_FILE_H

#define FUSE_USE_VERSION 35
#include <fuse3/fuse_lowlevel.h>

#include "inbox.h"

/**
 * struct served_file - what the file system shows
 * @inbox: its bytes
 * @depth: the parts of its name, of which all but the last are folders
 */
struct served_file {
	struct inbox inbox;
	unsigned int depth;
};

/* A session on @fd, which is an open of /dev/fuse that has been mounted; or NULL. */
struct fuse_session *served_file_session(struct served_file *file, int fd);

#endif
