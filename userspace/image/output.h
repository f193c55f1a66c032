/* SPDX-License-Identifier: MIT OR GPL-2.0-only */
/* A file that appears whole or not at all. Errors are as in image.h. */
#ifndef CKD_OUTPUT_H
#define CKD_OUTPUT_H

#include "io.h"

/**
 * struct ckd_output - a file being written
 * @file: what to write to
 * @stream: it is a pipe or a device, which takes every byte in order
 * @path: the name that it will get
 * @draft: its name until then, or NULL while it has none
 * @old: the locked file that it will replace, or -1
 */
struct ckd_output {
	struct ckd_image_file file;
	bool stream;
	char *path;
	char *draft;
	int old;
};

/* "-" is standard output. Whatever this returns, call ckd_output_close(). */
int ckd_output_open(struct ckd_output *output, const char *name, bool force);

/* Bring the file to stable storage, and then give it its name. */
int ckd_output_commit(struct ckd_output *output);

/* Bring the folder of @path to stable storage, once a name in it has changed. */
int ckd_output_sync_folder(const char *path);
void ckd_output_close(struct ckd_output *output);

#endif
