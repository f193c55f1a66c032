// SPDX-License-Identifier: MIT OR GPL-2.0-only
/* The name of a volume: a file, or "BASE,sf=PATTERN". */
#include <sys/stat.h>
#include <unistd.h>

#include "name.h"

const char *ckd_split_name(const char *name, char *base)
{
	const char *comma = access(name, F_OK) ? strstr(name, "," CKD_SHADOW_WORD) : NULL;

	snprintf(base, PATH_MAX, "%.*s", (int)(comma ? (size_t)(comma - name) : strlen(name)),
		 name);
	return comma ? comma + strlen("," CKD_SHADOW_WORD) : NULL;
}

void ckd_absolute_name(const char *name, char *absolute)
{
	const char *last = basename(name);
	char folder[PATH_MAX];
	size_t length;

	snprintf(folder, sizeof(folder), "%.*s.", (int)(last - name), name);
	if (!realpath(folder, absolute)) {
		snprintf(absolute, PATH_MAX, "%s", name);
		return;
	}
	length = absolute[1] ? strlen(absolute) : 0;
	snprintf(absolute + length, PATH_MAX - length, "/%s", last);
}

/* Without a dot, it is the last character. */
size_t ckd_number_place(const char *name, enum ckd_numbering numbering)
{
	const char *last = basename(name);
	const char *dot = numbering == CKD_NUMBER_FIRST ? strchr(last, '.') : strrchr(last, '.');

	dot = dot ?: strchr(last, '\0');
	return dot == last ? 0 : dot - name;
}

static bool same_series(const char *pattern, const char *other)
{
	char one[PATH_MAX], two[PATH_MAX];

	for (enum ckd_numbering rule = CKD_NUMBER_FIRST; rule <= CKD_NUMBER_LAST; rule++) {
		size_t place;

		ckd_absolute_name(pattern, one);
		ckd_absolute_name(other, two);
		place = ckd_number_place(one, rule);
		if (place && strlen(one) == strlen(two))
			one[place - 1] = two[place - 1];
		if (strcmp(one, two) == 0)
			return true;
	}
	return false;
}

bool ckd_same_volume(const char *name, const char *other)
{
	char base[PATH_MAX], other_base[PATH_MAX];
	const char *pattern = ckd_split_name(name, base);
	const char *other_pattern = ckd_split_name(other, other_base);
	struct stat one, two;

	if (stat(base, &one) || stat(other_base, &two) || one.st_dev != two.st_dev ||
	    one.st_ino != two.st_ino)
		return false;
	return pattern && other_pattern ? same_series(pattern, other_pattern) :
					  pattern == other_pattern;
}
