// SPDX-License-Identifier: MIT OR GPL-2.0-only
/* ckdctl create: make a new volume. */
#include "imaging.h"
#include "vtoc/fresh.h"

static const char *cylinders_text, *volser, *vtoc, *for_linux, *format, *force;

static enum exit_status create(char **operands)
{
	struct ckd_write_options options = { .force = force };
	const struct ckd_model *model;
	struct fresh_volume volume;
	uint64_t cylinders = 0, vtoc_tracks = 0;
	int error;

	if (cylinders_text &&
	    !parse_number("--cylinders", cylinders_text, 1, CKD_MAX_CYLINDERS, &cylinders))
		return EXIT_UNABLE;
	if (vtoc && !parse_number("--vtoc", vtoc, 1, FRESH_MAX_VTOC_TRACKS, &vtoc_tracks))
		return EXIT_UNABLE;
	if (vtoc && (!volser || for_linux))
		return unable("--vtoc needs --volser, and excludes --linux");
	error = choose_format(&options, format, NULL) ?: choose_model(operands[1], &model) ?:
		ckd_image_blank(&volume.image, operands[0], model, cylinders);
	if (!error && for_linux)
		error = fresh_linux(&volume, volser, CKD_LAYOUT_CDL, 4096, NULL);
	else if (!error && vtoc)
		error = fresh_vtoc(&volume, volser, vtoc_tracks);
	else if (!error && volser)
		error = fresh_label(&volume, volser);
	error = error ?: ckd_image_write(&volume.image, operands[0], &options);
	if (!error)
		warn_of_plain(operands[0], format);
	return conclude(error);
}

static const struct flag flags[] = {
	{ "cylinders", "N", "its size, if not that of the model", &cylinders_text },
	{ "volser", "NAME", "give it IPL records and a label", &volser },
	{ "vtoc", "TRACKS", "and an empty VTOC of this size, as for MVS", &vtoc },
	{ "linux", NULL, "format it for Linux, with one partition", &for_linux },
	{ "format", "FORMAT", FORMAT_CHOICES "; the default is plain", &format },
	{ "force", NULL, "replace a file of that name", &force },
	{ }
};

COMMAND(create,
	.operands = "IMAGE TYPE[-MODEL]",
	.min_operands = 2,
	.max_operands = 2,
	.summary = "Make a new sparse volume",
	.example = "ckdctl create work.ckd 3390 --cylinders 10 --volser WORK01",
	.flags = flags,
	.run = create);
