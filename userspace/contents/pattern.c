// SPDX-License-Identifier: MIT OR GPL-2.0-only
/* Names as users type them: NAME or NAME(MEMBER), with * and ? as wild cards. */
#include <ctype.h>
#include <string.h>

#include "pattern.h"

char *pattern_split(char *text)
{
	char *open = strchr(text, '('), *end = strchr(text, '\0');

	if (!open || end[-1] != ')')
		return NULL;
	*open = '\0';
	end[-1] = '\0';
	return open + 1;
}

bool pattern_is_wild(const char *pattern)
{
	return strpbrk(pattern, "*?");
}

static const char *after_character(const char *text)
{
	while ((*++text & 0xc0) == 0x80)
		;
	return text;
}

/* Only the last star ever needs to take more. */
bool pattern_matches(const char *pattern, const char *name)
{
	const char *after_star = NULL, *taken = NULL;

	if (!pattern)
		return true;
	while (*name) {
		if (*pattern == '*') {
			after_star = ++pattern;
			taken = name;
		} else if (*pattern == '?') {
			pattern++;
			name = after_character(name);
		} else if (toupper((unsigned char)*pattern) == toupper((unsigned char)*name)) {
			pattern++;
			name++;
		} else if (after_star) {
			pattern = after_star;
			taken = after_character(taken);
			name = taken;
		} else {
			return false;
		}
	}
	return !pattern[strspn(pattern, "*")];
}
