/* SPDX-License-Identifier: MIT OR GPL-2.0-only */
/* ISPF's statistics of a member, in the user data of its directory entry. */
#ifndef EDIT_STATISTICS_H
#define EDIT_STATISTICS_H

#include "vtoc/pds.h"

/* Give them to an entry that has no user data. */
void statistics_begin(u8 *entry, u32 lines);

/* The member has been replaced. Other user data stay as they are. */
void statistics_update(u8 *entry, u32 lines);

#endif
