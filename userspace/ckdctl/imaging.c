// SPDX-License-Identifier: MIT OR GPL-2.0-only
/* What the commands that work on whole images share. */
#include <stdio.h>
#include <unistd.h>

#include "base/error.h"
#include "image/name.h"
#include "image/writers.h"
#include "imaging.h"
#include "libckd.h"

#define BAR_WIDTH	40

const char *shadow_pattern;
static int shown_percent = -1;

const char *with_shadows(const char *name)
{
	static char whole[2 * PATH_MAX];

	if (!shadow_pattern || ckd_split_name(name, whole))
		return name;
	snprintf(whole, sizeof(whole), "%s," CKD_SHADOW_WORD "%s", name, shadow_pattern);
	return whole;
}

int check_alone(const struct ckd_image *image)
{
	int error = 0;

	for (unsigned int i = 0; i < image->file_count && !error; i++)
		error = ckd_check_alone(image->files[i].name);
	return error;
}

int open_image(struct ckd_image **image, const char *name, const struct ckd_image_options *options)
{
	struct ckd_image_options given = options ? *options : (struct ckd_image_options){ };
	int error;

	given.shadow = shadow_pattern;
	error = ckd_image_open(image, name, &given);
	if (!error && ckd_image_warning(*image))
		warning("%s", ckd_image_warning(*image));
	return error;
}

enum exit_status conclude(int error)
{
	progress_wipe();
	if (!error)
		return EXIT_OK;
	/* The library gives only the cause for a damaged track. */
	warning("%s%s", ckd_error(),
		error == -EBADMSG && !strchr(ckd_error(), ';') ? "; see 'ckdctl check'" : "");
	return error == -EBADMSG ? EXIT_FAULT : EXIT_UNABLE;
}

int choose(const char *option, const char *word, const char *choices)
{
	const char *choice = choices;

	for (int index = 0; *choice; index++) {
		size_t length = strcspn(choice, "|");

		if (strlen(word) == length && strncasecmp(word, choice, length) == 0)
			return index;
		choice += length + (choice[length] == '|');
	}
	return ckd_fail(EINVAL, "%s: '%s' is not known; give %s", option, word, choices);
}

int choose_format(struct ckd_write_options *options, const char *format, const char *codec)
{
	int type = choose("--format", format ?: "plain", FORMAT_CHOICES);
	int packing = type < 0 ? type : choose("--compress", codec ?: "zlib", CODEC_CHOICES);

	if (packing < 0)
		return packing;
	if (codec && type != CKD_IMAGE_CCKD && type != CKD_IMAGE_CCKD64)
		return ckd_fail(EINVAL, "--compress is for compressed images; add --format cckd");
	options->type = type;
	options->codec = packing;
	options->progress = progress_show;
	return 0;
}

void warn_of_plain(const char *name, const char *format)
{
	const char *ending = strrchr(name, '.') ?: "";

	if (!format && (strcasecmp(ending, ".cckd") == 0 || strcasecmp(ending, ".cckd64") == 0))
		warning("%s: it is a plain image in spite of its name; --format cckd compresses it",
			name);
}

int choose_capacity(const char *word, u32 *flags)
{
	int choice = word ? choose("--capacity", word, "real|image") : 0;

	if (choice > 0)
		*flags |= CKD_CAPACITY_IMAGE;
	return min(choice, 0);
}

int choose_model(const char *name, const struct ckd_model **model)
{
	char names[512] = "";
	size_t used = 0;

	*model = ckd_image_model(name);
	if (*model)
		return 0;
	for (const struct ckd_model *known = ckd_models; known->name && used < sizeof(names);
	     known++)
		used += snprintf(names + used, sizeof(names) - used, " %s", known->name);
	return ckd_fail(EINVAL, "'%s' is not a device type; give one of%s", name, names);
}

int choose_block_size(const char *word, u32 *block_size)
{
	int index = choose("--block-size", word, "512|1024|2048|4096");

	*block_size = 512 << max(index, 0);
	return min(index, 0);
}

void progress_count(u32 done, u32 total, const char *unit)
{
	static const char full[BAR_WIDTH + 1] = "########################################";
	static int on_terminal = -1;
	int percent = 100ULL * done / total;

	if (on_terminal < 0)
		on_terminal = isatty(STDERR_FILENO);
	if (!on_terminal || percent == shown_percent)
		return;
	shown_percent = percent;
	fprintf(stderr, "\r[%-*.*s] %3d%% of %u %s", BAR_WIDTH, percent * BAR_WIDTH / 100, full,
		percent, total, unit);
}

void progress_show(u32 done, u32 total)
{
	progress_count(done, total, "tracks");
}

void progress_wipe(void)
{
	if (shown_percent >= 0)
		fputs("\r\033[K", stderr);
	shown_percent = -1;
}
