// SPDX-License-Identifier: MIT OR GPL-2.0-only
/* The checks that the kernel makes on an image, made here so that a refusal has words. */
#include <linux/fs.h>
#include <sys/ioctl.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/error.h"
#include "plain.h"

int ckd_plain_geometry(int fd, const char *name, struct ckd_geometry *geometry)
{
	u8 header[CKD_HEADER_SIZE] __attribute__((aligned(CKD_HEADER_SIZE))) = { };
	const char *fault;
	struct stat status;
	u64 size;

	if (fstat(fd, &status))
		return ckd_fail_errno(name);
	if (!S_ISREG(status.st_mode) && !S_ISBLK(status.st_mode))
		return ckd_fail(EINVAL,
				"%s: neither a regular file nor a block device; name an image",
				name);
	size = status.st_size;
	if ((S_ISBLK(status.st_mode) && ioctl(fd, BLKGETSIZE64, &size)) ||
	    pread(fd, header, sizeof(header), 0) < 0)
		return ckd_fail_errno(name);
	fault = ckd_geometry_parse(geometry, header, size, S_ISREG(status.st_mode));
	if (fault)
		return ckd_fail(EMEDIUMTYPE,
				"%s: %s; 'ckdctl convert' makes a plain image of a sound volume",
				name, fault);
	return 0;
}

int ckd_choose_unit(const char *name, const char *wanted, const struct ckd_geometry *geometry,
		    const struct ckd_unit **unit)
{
	char choices[128] = "";
	size_t length = 0;

	*unit = ckd_unit_find(wanted ?: "", geometry);
	if (*unit)
		return 0;
	for (const struct ckd_unit *other = ckd_units; other->name; other++)
		if (ckd_unit_takes(other, geometry->model->type))
			length += snprintf(choices + length, sizeof(choices) - length, "%s%s",
					   length ? ", " : "", other->name);
	return ckd_fail(EINVAL, "%s: no control unit '%s' takes a %04x; choose from %s", name,
			wanted, geometry->model->type, choices);
}
