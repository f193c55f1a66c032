// SPDX-License-Identifier: MIT OR GPL-2.0-only
/* ckdctl check: name each damaged track, and repair it on request. */
#include <fcntl.h>
#include <limits.h>
#include <stdarg.h>
#include <stdio.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/error.h"
#include "engine/track/capacity.h"
#include "image/output.h"
#include "image/salvage.h"
#include "imaging.h"
#include "libckd.h"
#include "vtoc/constants.h"

#define NAMED_OVERFULL	10

static const char *force, *repair, *save_name, *output_name;

/**
 * struct checker - one volume under check
 * @image: the volume as it is
 * @mended: the volume as it would be after repair
 * @damaged: a bit for each track
 * @count: of those bits that are set
 * @overfull: tracks that are sound, but hold more than a real one
 * @vtoc: the volume's, if it has one
 * @saved: the name under which the old tracks are kept
 */
struct checker {
	struct ckd_image *image;
	struct ckd_image mended;
	u8 *damaged;
	u32 count;
	u32 overfull;
	struct vtoc vtoc;
	char saved[PATH_MAX];
};

static bool is_damaged(const struct checker *checker, u32 track)
{
	return checker->damaged[track / CHAR_BIT] & BIT(track % CHAR_BIT);
}

/* One line of the report, which may hold file names. */
static void __attribute__((format(printf, 1, 2))) report(const char *format, ...)
{
	char text[PATH_MAX];
	va_list arguments;

	va_start(arguments, format);
	vsnprintf(text, sizeof(text), format, arguments);
	va_end(arguments);
	make_printable(text);
	progress_wipe();
	puts(text);
}

static void mark(struct checker *checker, u32 track)
{
	checker->damaged[track / CHAR_BIT] |= BIT(track % CHAR_BIT);
	checker->count++;
}

static bool is_overfull(const struct ckd_geometry *geometry, const u8 *slot)
{
	struct ckd_record record;
	u32 used = 0;

	for (u32 offset = CKD_HOME_ADDRESS_SIZE;
	     ckd_slot_record(geometry, slot, offset, &record) == CKD_FOUND_RECORD;
	     offset = ckd_end_offset(&record)) {
		if (!ckd_fits_after(geometry, &record, used))
			return true;
		used = ckd_space_after(geometry, &record, used);
	}
	return false;
}

/* Neither is damage: all data can be read, and under Hercules nothing fails. */
static void check_capacity(struct checker *checker, u32 track, u8 *slot)
{
	const struct ckd_image *image = checker->image;

	if (is_overfull(&image->geometry, slot) && ++checker->overfull <= NAMED_OVERFULL)
		report("%s: track %u holds more than that of a real %04x", image->name, track,
		       image->geometry.model->type);
	if (!constants_mend(&checker->vtoc, track, slot))
		return;
	report("%s: the VTOC's device constants make a system overfill tracks%s", image->name,
	       repair ? "" : "; --repair mends them");
	if (repair)
		mark(checker, track);
}

static int find_damage(struct checker *checker)
{
	u32 tracks = checker->image->geometry.tracks;
	u8 slot[CKD_MAX_SLOT_SIZE];

	/* What keeps the VTOC from being read is found below. */
	vtoc_open(&checker->vtoc, checker->image);
	for (u32 track = 0; track < tracks; track++) {
		int error = ckd_image_check_track(checker->image, track, slot);

		if (error && error != -EBADMSG)
			return ckd_fail(-error, "%s, at track %u", ckd_error(), track);
		if (error) {
			report("%s", ckd_error());
			mark(checker, track);
		} else {
			check_capacity(checker, track, slot);
		}
		progress_show(track + 1, tracks);
	}
	if (checker->overfull)
		report("%u overfull tracks can be read and updated; to write more such, use --capacity image",
		       checker->overfull);
	progress_wipe();
	return 0;
}

static void print_numbers(const char *words, const bool *numbers)
{
	for (int number = 0; number <= UINT8_MAX; number++) {
		if (!numbers[number])
			continue;
		printf("%s%d", words, number);
		words = ", ";
	}
}

static int read_mended(struct ckd_image *mended, u32 track, u8 *slot)
{
	struct checker *checker = container_of(mended, struct checker, mended);
	u8 old[CKD_MAX_SLOT_SIZE];
	struct ckd_salvage result;
	int error;

	if (!is_damaged(checker, track))
		return ckd_image_read_track(checker->image, track, slot);
	error = ckd_image_read_track(checker->image, track, old);
	if (error && error != -EBADMSG)
		return error;
	ckd_salvage(&mended->geometry, track, old, slot, &result);
	progress_wipe();
	if (constants_mend(&checker->vtoc, track, slot) && !result.dropped) {
		printf("track %u: mended the device constants\n", track);
		return 0;
	}
	printf("track %u: kept %u record%s, dropped %u bytes", track, result.kept,
	       result.kept == 1 ? "" : "s", result.dropped);
	print_numbers("; dropped record ", result.lost);
	print_numbers("; damage may reach into record ", result.doubtful);
	puts(error ? "; the track could not be read whole, so verify its data" : "");
	return 0;
}

/* Beside an image, or in the current folder for a device. An earlier one is never replaced. */
static void name_saved(struct checker *checker)
{
	const struct ckd_image *image = checker->image;
	const char *stem = S_ISREG(image->files[0].mode) ? image->name : basename(image->name);

	snprintf(checker->saved, sizeof(checker->saved), "%s%s", save_name ?: stem,
		 save_name ? "" : ".damaged");
	for (int i = 2; !save_name && i < 1000 && access(checker->saved, F_OK) == 0; i++)
		snprintf(checker->saved, sizeof(checker->saved), "%s.damaged.%d", stem, i);
}

static int not_saved(int error, const char *name, const char *option)
{
	return ckd_fail(error, "%s: %s; nothing was changed, name another file with %s", name,
			strerror(error), option);
}

static int save_tracks(struct checker *checker)
{
	const struct ckd_geometry *geometry = &checker->image->geometry;
	u8 slot[CKD_MAX_SLOT_SIZE];
	struct ckd_output output;
	int error = ckd_output_open(&output, checker->saved, false);

	for (u32 track = 0; !error && track < geometry->tracks; track++) {
		if (!is_damaged(checker, track))
			continue;
		error = ckd_image_read_track(checker->image, track, slot);
		if (!error || error == -EBADMSG)
			error = ckd_io_write(&output.file, slot, geometry->slot_size,
					     CKD_IO_NEXT);
	}
	error = error ?: ckd_output_commit(&output);
	ckd_output_close(&output);
	return error ? not_saved(-error, checker->saved, "--save") : 0;
}

static int repair_in_place(struct checker *checker)
{
	u8 slot[CKD_MAX_SLOT_SIZE];
	int error = save_tracks(checker);

	if (!error)
		report("The old tracks are saved in %s, in order, %u bytes each.", checker->saved,
		       checker->image->geometry.slot_size);
	for (u32 track = 0; !error && track < checker->image->geometry.tracks; track++)
		if (is_damaged(checker, track))
			error = read_mended(&checker->mended, track, slot) ?:
				ckd_image_write_track(checker->image, track, slot);
	return error ?: ckd_image_flush(checker->image);
}

static int write_copy(struct checker *checker, const char *name, bool replace)
{
	enum ckd_image_type type = checker->image->type;
	struct ckd_write_options options = {
		.type = type == CKD_IMAGE_BLOCKS ? CKD_IMAGE_PLAIN : type,
		.codec = CKD_CODEC_ZLIB,
		.force = replace,
		.in_order = true,
		.progress = progress_show,
	};

	return ckd_image_write(&checker->mended, name, &options);
}

/* A file with tables is written anew, and the whole old one is what is saved. */
static int repair_by_copy(struct checker *checker)
{
	const struct ckd_image *image = checker->image;
	int error;

	if (image->file_count > 1 || !S_ISREG(image->files[0].mode))
		return ckd_fail(EINVAL,
				"%s: it cannot be repaired where it is; add --output FILE for a repaired copy",
				image->name);
	if (linkat(AT_FDCWD, image->name, AT_FDCWD, checker->saved, AT_SYMLINK_FOLLOW))
		return not_saved(errno, checker->saved, "--save or --output");
	error = write_copy(checker, image->name, true);
	if (!error)
		report("The old file is saved as %s.", checker->saved);
	else if (ckd_image_has_file(image, image->name))
		unlink(checker->saved);
	return error;
}

static int check_image(struct checker *checker)
{
	struct ckd_image *image = checker->image;
	bool in_place = repair && !output_name && image->type == CKD_IMAGE_PLAIN;
	int error;

	checker->damaged = calloc(DIV_ROUND_UP(image->geometry.tracks, CHAR_BIT), 1);
	if (!checker->damaged)
		return ckd_fail_errno(image->name);
	error = in_place && !force ? check_alone(image) : 0;
	error = error ?: (in_place ? ckd_image_edit(image) : 0) ?: find_damage(checker);
	if (error || !repair)
		return error;

	checker->mended = *image;
	checker->mended.read_track = read_mended;
	if (output_name)
		return write_copy(checker, output_name, false);
	name_saved(checker);
	return !checker->count ? 0 : in_place ? repair_in_place(checker) : repair_by_copy(checker);
}

static enum exit_status run_check(char **operands)
{
	const struct ckd_image_options options = { .tolerant = true };
	struct checker checker = { };
	enum exit_status status;

	if ((save_name || output_name) && !repair)
		return unable("--save and --output are for a repair; add --repair");
	status = conclude(open_image(&checker.image, operands[0], &options) ?:
			  check_image(&checker));
	if (status == EXIT_OK) {
		printf("%u tracks, %u %s\n", checker.image->geometry.tracks, checker.count,
		       !checker.count ? "damaged" : repair ? "repaired" :
		       "damaged; 'ckdctl check --repair' keeps what can be kept");
		status = checker.count && !repair ? EXIT_FAULT : EXIT_OK;
	}
	free(checker.damaged);
	ckd_image_close(checker.image);
	return status;
}

static const struct flag flags[] = {
	{ "repair", NULL, "save each damaged track, and then mend it", &repair },
	{ "save", "FILE", "save them here, not in TARGET.damaged", &save_name },
	{ "output", "FILE", "leave TARGET alone, and write a repaired copy", &output_name },
	{ "force", NULL, "repair it although another process writes it", &force },
	SHADOW_FLAG,
	{ }
};

COMMAND(check,
	.operands = "TARGET",
	.min_operands = 1,
	.max_operands = 1,
	.summary = "Name each damaged track and the cause, and repair it on request",
	.example = "ckdctl check work.ckd",
	.flags = flags,
	.run = run_check);
