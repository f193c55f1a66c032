/* SPDX-License-Identifier: MIT OR GPL-2.0-only */
/* Names as users type them: NAME or NAME(MEMBER), with * and ? as wild cards. */
#ifndef CONTENTS_PATTERN_H
#define CONTENTS_PATTERN_H

#include <stdbool.h>

/* Cut NAME(MEMBER) in two. Returns the member, or NULL if there is none. */
char *pattern_split(char *text);

bool pattern_is_wild(const char *pattern);

/* In any letter case. A NULL @pattern matches all. */
bool pattern_matches(const char *pattern, const char *name);

#endif
