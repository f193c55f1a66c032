// SPDX-License-Identifier: MIT OR GPL-2.0-only
/* Find the device of an image that is attached. */
#include <glob.h>

#include "attached.h"
#include "image/name.h"

#define CLASS	"/sys/class/ckd/"

static bool backs(const char *attribute, const char *name)
{
	FILE *in = fopen(attribute, "re");
	char backing[PATH_MAX + 1] = "";
	size_t length = in ? fread(backing, 1, PATH_MAX, in) : 0;

	if (in)
		fclose(in);
	backing[length - !!length] = '\0';
	return length && ckd_same_volume(backing, name);
}

bool ckd_attached_as(const char *name, char device[CKD_DEVICE_NAME_SIZE])
{
	bool attached = false;
	glob_t found;

	if (glob(CLASS "ckd*/backing_file", 0, NULL, &found))
		return false;
	for (char **path = found.gl_pathv; *path && !attached; path++) {
		const char *node = *path + strlen(CLASS);

		attached = backs(*path, name);
		snprintf(device, CKD_DEVICE_NAME_SIZE, "/dev/%.*s", (int)strcspn(node, "/"), node);
	}
	globfree(&found);
	return attached;
}
