/* SPDX-License-Identifier: MIT OR GPL-2.0-only */
/* Read the files that ckdctl put is given. Errors are as in image.h. */
#ifndef CKDCTL_SOURCES_H
#define CKDCTL_SOURCES_H

#include "edit/blocking.h"

/* Add a &struct source for a file, or for "-". @member may be NULL. */
int sources_add_file(struct array *sources, const char *name, const char *member);

/* Add one for each file of a folder. Its member is its name up to the first dot. */
int sources_add_folder(struct array *sources, const char *folder);

void sources_free(struct array *sources);

#endif
