// SPDX-License-Identifier: MIT OR GPL-2.0-only
/* A volume in $TMPDIR that many tests use in turn. */
#include <err.h>
#include <fcntl.h>
#include <sys/mman.h>
#include <unistd.h>

#include "image/image.h"
#include "libckd.h"
#include "scratch.h"

static u64 size_of(const struct scratch *scratch)
{
	return ckd_slot_position(&scratch->geometry, scratch->geometry.tracks);
}

void scratch_create(struct scratch *scratch, const char *name, u32 cylinders)
{
	const struct ckd_model *model = ckd_image_model(name);
	u8 header[CKD_HEADER_SIZE] = "CKD_P370";

	if (!model || ckd_geometry_init(&scratch->geometry, model->type, model->track->heads,
					ckd_usual_slot_size(model), cylinders))
		errx(2, "there is no %s of %u cylinders", name, cylinders);
	put_unaligned_le32(scratch->geometry.heads, header + 8);
	put_unaligned_le32(scratch->geometry.slot_size, header + 12);
	header[16] = model->type;

	snprintf(scratch->target, sizeof(scratch->target), "%s/scratch.XXXXXX",
		 getenv("TMPDIR") ?: "/var/tmp");
	scratch->number = -1;
	scratch->fd = mkstemp(scratch->target);
	if (scratch->fd < 0 || write(scratch->fd, header, sizeof(header)) != sizeof(header) ||
	    ftruncate(scratch->fd, size_of(scratch)))
		err(2, "%s", scratch->target);
	scratch->map = mmap(NULL, size_of(scratch), PROT_READ, MAP_SHARED, scratch->fd, 0);
	if (scratch->map == MAP_FAILED)
		err(2, "%s", scratch->target);
	madvise((void *)scratch->map, size_of(scratch), MADV_RANDOM);
}

void scratch_attach(struct scratch *scratch, const char *unit)
{
	struct ckd_attach attach = { };

	snprintf(attach.control_unit, sizeof(attach.control_unit), "%s", unit);
	if (ckd_attach(scratch->fd, scratch->target, &attach))
		errx(2, "%s", ckd_error());
	close(scratch->fd);
	unlink(scratch->target);
	scratch->number = attach.number;
	snprintf(scratch->target, sizeof(scratch->target), "/dev/ckd%u", attach.number);
	scratch->fd = open(scratch->target, O_RDWR);
	if (scratch->fd < 0)
		err(2, "%s", scratch->target);
}

void scratch_remove(struct scratch *scratch)
{
	munmap((void *)scratch->map, size_of(scratch));
	scratch->map = NULL;
	close(scratch->fd);
	if (scratch->number < 0)
		unlink(scratch->target);
	else if (ckd_detach(scratch->number))
		errx(2, "%s", ckd_error());
}

void scratch_put(struct scratch *scratch, u32 track, const u8 *bytes, u32 size)
{
	if (memcmp(scratch_slot(scratch, track), bytes, size) != 0 &&
	    pwrite(scratch->fd, bytes, size, ckd_slot_position(&scratch->geometry, track)) != size)
		err(2, "%s: track %u", scratch->target, track);
}
