/* SPDX-License-Identifier: MIT OR GPL-2.0-only */
/* The command table. */
#ifndef CKD_TABLE_H
#define CKD_TABLE_H

#include "command.h"

extern const struct ckd_command ckd_commands[256];

const char *ckd_control_name(u8 code);
bool ckd_control_is_immediate(u8 code);

#endif
