// SPDX-License-Identifier: MIT OR GPL-2.0-only
/* A volume in any form, held for changing its bytes in place. */
#include <sys/stat.h>
#include <unistd.h>

#include "base/error.h"
#include "image/writers.h"
#include "libckd/open.h"
#include "medium.h"
#include "store/store.h"

#define DEVICE_RESERVE		0xb4
#define RESERVE_SECONDS		10

static int failed_on_device(const struct medium *medium, ssize_t done)
{
	int error = done < 0 ? errno : EIO;

	return ckd_fail(error, "%s: %s", medium->image.name,
			ckd_backing_error(medium->device, error));
}

static int read_now(struct ckd_image *image, u32 track, u8 *slot)
{
	struct medium *medium = container_of(image, struct medium, image);
	u32 size = image->geometry.slot_size;
	ssize_t done;

	if (medium->store)
		return ckd_store_read(medium->store, track, 0, slot, size);
	if (!medium->device)
		return ckd_image_read_track(medium->files, track, slot);
	done = pread(ckd_fd(medium->device), slot, size,
		     (off_t)ckd_slot_position(&image->geometry, track));
	return done == size ? 0 : failed_on_device(medium, done);
}

/* The reservation ends when the path is closed. */
static int open_device(struct medium *medium, const char *name)
{
	u8 window[8 + CKD_SENSE_SIZE] = {
		DEVICE_RESERVE, CKD_CCW_SLI, 0, CKD_SENSE_SIZE, 0, 0, 0, 8
	};
	struct ckd_run run = {
		.flags = CKD_WAIT, .window = (uintptr_t)window, .window_size = sizeof(window),
		.timeout_ms = RESERVE_SECONDS * 1000,
	};
	struct ckd_info info;
	int error = ckd_open(&medium->device, name, 0, NULL) ?: ckd_info(medium->device, &info);

	if (!error && info.writes < CKD_WRITES_FORMAT)
		return ckd_fail(EROFS, "%s: it is read-only, or not yours to write", name);
	error = error ?: ckd_run(medium->device, &run);
	if (error)
		return error;
	if (run.ending.state != CKD_ENDED)
		return ckd_fail(EBUSY, "%s: another path has reserved it; try again later", name);
	if (run.ending.reason)
		return ckd_fail(EIO, "%s: %s", name, ckd_reason_text(run.ending.reason));
	medium->atomic = info.volume_flags & CKD_SERVED;
	return 0;
}

int medium_open(struct medium *medium, struct ckd_image *files, const char *name, bool force)
{
	const struct ckd_store_options options = { .force = force, .alone = !force };
	int error = 0;

	*medium = (struct medium){
		.image = { files->geometry, files->name, .read_track = read_now }, .files = files,
	};
	if (S_ISCHR(files->files[0].mode))
		return open_device(medium, name);
	if (files->type == CKD_IMAGE_CCKD || files->type == CKD_IMAGE_CCKD64) {
		medium->atomic = true;
		return ckd_store_open(&medium->store, name, &options);
	}
	for (unsigned int i = 0; i < files->file_count && !error && !force; i++)
		error = ckd_check_alone(files->files[i].name);
	return error ?:
	       files->type == CKD_IMAGE_RAW ? ckd_io_edit(files->files) :
					      ckd_image_edit(files);
}

int medium_close(struct medium *medium)
{
	int error = medium->store ? ckd_store_close(medium->store) : 0;

	ckd_close(medium->device);
	ckd_image_close(medium->files);
	return error;
}

/* A raw track has no home address. */
static int write_raw(const struct ckd_image *files, u32 track, u32 offset, const u8 *bytes,
		     u32 length)
{
	u32 skipped = CKD_HOME_ADDRESS_SIZE - min(offset, CKD_HOME_ADDRESS_SIZE);
	u64 position = (u64)track * CKD_RAW_TRACK_SIZE;

	if (position >= files->files[0].size)
		return ckd_fail(EINVAL,
				"%s: the file ends before track %u; convert it to a plain image",
				files->name, track);
	return ckd_io_write(files->files, bytes + skipped, length - skipped,
			    position + offset + skipped - CKD_HOME_ADDRESS_SIZE);
}

int medium_write(struct medium *medium, u32 track, u32 offset, const u8 *bytes, u32 length)
{
	ssize_t done;

	if (medium->store)
		return ckd_store_write(medium->store, track, offset, bytes, length);
	if (medium->files->type == CKD_IMAGE_RAW)
		return write_raw(medium->files, track, offset, bytes, length);
	if (!medium->device)
		return ckd_image_write_part(medium->files, track, offset, bytes, length);
	done = pwrite(ckd_fd(medium->device), bytes, length,
		      (off_t)(ckd_slot_position(&medium->image.geometry, track) + offset));
	return done == length ? 0 : failed_on_device(medium, done);
}

int medium_flush(struct medium *medium)
{
	return medium->store ? ckd_store_flush(medium->store) :
	       medium->device ? ckd_flush(medium->device) : ckd_image_flush(medium->files);
}

/* Only the bytes that differ are written, so that as few sectors as can be take part. */
int medium_change(struct medium *medium, u32 track, u32 offset, u8 *known, const u8 *wanted,
		  u32 length)
{
	u32 from = 0, to = length;

	while (from < to && wanted[from] == known[from])
		from++;
	while (from < to && wanted[to - 1] == known[to - 1])
		to--;
	memcpy(known, wanted, length);
	return from == to							    ? 0 :
	       medium_write(medium, track, offset + from, wanted + from, to - from) ?:
			    medium_flush(medium);
}
