/* SPDX-License-Identifier: MIT OR GPL-2.0-only */
/*
 * Bytes as text. Blanks or "_" part the groups of hex digits; "." stands for any
 * digit, GROUP*N for N times the group, and @CH for the four bytes of the address
 * of cylinder C, head H.
 */
#ifndef CKD_TEST_PATTERN_H
#define CKD_TEST_PATTERN_H

#include "engine/env.h"

/* Put its bytes at @bytes, unless that is NULL, and return how many they are. */
u32 pattern_fill(const char *pattern, u8 *bytes);

/* The offset of the first byte that is not as @pattern has it, or is missing; else -1. */
long pattern_mismatch(const char *pattern, const u8 *bytes, u32 size);

#endif
