/* SPDX-License-Identifier: MIT OR GPL-2.0-only */
/* Take turns with the other hosts of a shared volume. */
#ifndef CKD_TURNS_H
#define CKD_TURNS_H

#include "engine/volume/volume.h"
#include "file.h"

/* Before the volume has any path, and after it has had its last. The second suits any volume. */
int ckd_turns_start(struct ckd_volume *volume, struct ckd_file *backing);
void ckd_turns_stop(struct ckd_volume *volume);

#endif
