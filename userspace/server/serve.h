/* SPDX-License-Identifier: MIT OR GPL-2.0-only */
/* The process that serves one store to the module. */
#ifndef SERVER_SERVE_H
#define SERVER_SERVE_H

#include "store/store.h"

/* Serve the absolute @name on @fuse until its file is closed, and answer on @starter. */
_Noreturn void serve(const char *name, const struct ckd_store_options *options, int fuse,
		     int starter);

#endif
