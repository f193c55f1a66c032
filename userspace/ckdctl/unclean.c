// SPDX-License-Identifier: MIT OR GPL-2.0-only
/*
 * Notice that a plain image was never detached. The mark is an extended
 * attribute, so the image's bytes stay Hercules'. Storage that has no such
 * attributes gets no mark.
 */
#include <sys/xattr.h>
#include <unistd.h>

#include "image/salvage.h"
#include "imaging.h"
#include "libckd.h"
#include "unclean.h"

#define MARK		"user.ckd.attached"
#define MARK_VERSION	"1"	/* any value means the same */
#define NAMED_TRACKS	10

static void report_torn(struct ckd_image *image)
{
	u8 slot[CKD_MAX_SLOT_SIZE];
	u32 torn = 0;

	for (u32 track = 0; track < image->geometry.tracks; track++) {
		if (ckd_image_check_track(image, track, slot) && ++torn <= NAMED_TRACKS) {
			progress_wipe();
			warning("%s", ckd_error());
		}
		progress_show(track + 1, image->geometry.tracks);
	}
	progress_wipe();
	if (torn)
		warning("%s: it was not detached, and has %u torn tracks; run 'ckdctl check --repair' on the device",
			image->name, torn);
}

void unclean_begin(int fd, struct ckd_image *image)
{
	if (fgetxattr(fd, MARK, NULL, 0) >= 0)
		report_torn(image);
	else if (fsetxattr(fd, MARK, MARK_VERSION, strlen(MARK_VERSION), 0) == 0)
		fsync(fd);
}

void unclean_end(const char *name)
{
	removexattr(name, MARK);
}
