// SPDX-License-Identifier: MIT OR GPL-2.0-only
/* ckdctl put and rm: change the data sets of a volume in place. */
#include <sys/stat.h>

#include "base/error.h"
#include "contents/pattern.h"
#include "edit/allocation.h"
#include "edit/library.h"
#include "edit/sequential.h"
#include "libckd.h"
#include "sources.h"
#include "sysfs.h"
#include "text/data.h"
#include "unloading.h"

static const char *recfm, *lrecl, *blksize, *space, *directory, *force;

struct volume {
	struct medium medium;
	struct table table;
};

/* Two of the paths are ours. */
static void warn_of_others(struct medium *medium)
{
	struct ckd_info info;

	if (medium->device && !ckd_info(medium->device, &info) &&
	    sysfs_number(info.number, "paths") > 2)
		warning("%s: another path has it open; a running system may not notice the change, or may undo it",
			medium->image.name);
}

/* The caller owes a close_volume() however this ends. */
static int open_volume(struct volume *volume, const char *target)
{
	const struct ckd_image_options options = { .may_be_new = true };
	struct ckd_image *image;
	int error = open_image(&image, target, &options) ?:
		    medium_open(&volume->medium, image, with_shadows(target), force);

	if (!error)
		warn_of_others(&volume->medium);
	return error ?: table_open(&volume->table, &volume->medium);
}

static enum exit_status close_volume(struct volume *volume, int error)
{
	enum exit_status status = conclude(error);

	table_close(&volume->table);
	return max(status, conclude(medium_close(&volume->medium)));
}

static int choose_number(const char *option, const char *text, u32 least, u32 most, u32 *number)
{
	if (text && (!text_decimal(text, most, number) || *number < least))
		return ckd_fail(EINVAL, "%s: '%s' is not a number from %u to %u", option, text,
				least, most);
	return 0;
}

static int choose_space(struct request *request)
{
	char text[32], *secondary = text;
	const char *primary;

	if (!space)
		return 0;
	snprintf(text, sizeof(text), "%s", space);
	primary = strsep(&secondary, ",");
	request->has_secondary = secondary;
	return choose_number("--space", primary, 1, U16_MAX, &request->primary) ?:
	       choose_number("--space", secondary, 0, U16_MAX, &request->secondary);
}

static int choose_request(struct request *request)
{
	int form = choose_form(), error = min(form, 0);
	u32 record = 0, block = 0;

	error = error ?: (recfm ? format_parse(&request->format, recfm) : 0) ?:
		choose_number("--lrecl", lrecl, 0, MAX_BLOCK_SIZE, &record) ?:
		choose_number("--blksize", blksize, 1, MAX_BLOCK_SIZE, &block) ?:
		choose_number("--directory", directory, 1, U16_MAX, &request->directory) ?:
		choose_space(request) ?: codepage_load(&request->codepage, chosen_codepage());
	request->form = max(form, 0);
	request->format.lrecl = record;
	request->format.blksize = block;
	return error;
}

static enum exit_status put(char **operands)
{
	const char *member = pattern_split(operands[1]);
	struct request request = { .name = operands[1] };
	struct volume volume = { };
	struct array sources = { };
	struct stat status;
	bool is_folder = !member && stat(operands[2], &status) == 0 && S_ISDIR(status.st_mode);
	int error = choose_request(&request) ?:
		    is_folder ? sources_add_folder(&sources, operands[2]) :
				sources_add_file(&sources, operands[2], member);

	request.sources = sources.items;
	request.count = sources.count;
	error = error ?: open_volume(&volume, operands[0]) ?:
		(member || is_folder ? library_put : sequential_put)(&volume.table, &request);
	if (!error && request.made)
		warning("%s is new, and not catalogued; name its unit and VOL=SER=%s where it is used",
			request.name, volume.table.vtoc.label.volser);
	else if (!error && (space || directory))
		warning("%s was there, and has kept its space and its directory", request.name);
	sources_free(&sources);
	return close_volume(&volume, error);
}

static int remove_data_set(struct table *table, const char *name)
{
	struct allocation allocation;
	int error = allocation_open(&allocation, table, name) ?: allocation_remove(&allocation) ?:
		    table_settle(table);

	if (!error)
		warning("%s is removed, but not from any catalogue", allocation.set.name);
	return error;
}

static enum exit_status rm(char **operands)
{
	const char *member = pattern_split(operands[1]);
	struct volume volume = { };

	return close_volume(&volume, open_volume(&volume, operands[0]) ?:
				     member ? library_remove(&volume.table, operands[1], member) :
					      remove_data_set(&volume.table, operands[1]));
}

static const struct flag put_flags[] = {
	FORM_FLAGS,
	{ "recfm", "FORMAT", "F, FB, V, VB, VBS or U; the default is FB", &recfm },
	{ "lrecl", "N", "the length of a record; the default is 80, or 255 if variable", &lrecl },
	{ "blksize", "N", "that of a block; the default is about 3120", &blksize },
	{ "space", "TRACKS", "for a new data set, as 30, or 30,10 with later extents", &space },
	{ "directory", "BLOCKS", "for a new library", &directory },
	FORCE_FLAG(&force),
	SHADOW_FLAG,
	{ }
};

static const struct flag rm_flags[] = { FORCE_FLAG(&force), SHADOW_FLAG, { } };

COMMAND(put, .operands = "TARGET 'NAME[(MEMBER)]' FILE", .min_operands = 3, .max_operands = 3,
	.summary = "Make or replace a data set or a member; a folder's files become members",
	.example = "echo HELLO | ckdctl put --text demo.ckd 'MY.LIB(HELLO)' -", .flags = put_flags,
	.run = put);

COMMAND(rm, .operands = "TARGET 'NAME[(MEMBER)]'", .min_operands = 2, .max_operands = 2,
	.summary = "Remove a data set, or a member with its aliases",
	.example = "ckdctl rm demo.ckd DEMO.TEXT", .flags = rm_flags, .run = rm);
