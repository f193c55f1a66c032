// SPDX-License-Identifier: MIT OR GPL-2.0-only
/* Add, merge, drop and compact the newest file of a compressed image. */
#include <sys/stat.h>
#include <unistd.h>

#include "chain.h"
#include "file.h"
#include "image/output.h"
#include "image/shadow.h"
#include "tidy.h"

static struct ckd_image_file *newest(struct ckd_image *image)
{
	return &image->files[image->file_count - 1];
}

static int check_compressed(const struct ckd_image *image)
{
	if (image->type != CKD_IMAGE_CCKD && image->type != CKD_IMAGE_CCKD64)
		return ckd_fail(
			EINVAL,
			"%s: it is a %s image; 'ckdctl convert --format cckd' compresses it",
			image->name, image->format);
	return 0;
}

int ckd_chain_check(const struct ckd_image *image)
{
	const struct cckd_stack *stack = image->state;
	int error = check_compressed(image);

	if (!error && !*stack->shadow_name)
		return ckd_fail(
			EINVAL,
			"%s: no file records the names of its shadow files; name it as BASE,sf=PATTERN",
			image->name);
	return error;
}

/* A file with the headers of @like, and no track. */
static int write_empty(const struct tabled_file *like, struct ckd_image_file *to, bool as_shadow)
{
	const struct cckd_stack *stack = like->image->state;
	u64 size = like->layer->tables_end;
	u8 *bytes = malloc(size), *accounts;
	int error = bytes ? ckd_io_read(like->layer->file, bytes, CCKD_L1_POSITION, 0) :
			    ckd_fail_errno(to->name);

	if (error >= 0) {
		accounts = bytes + CKD_HEADER_SIZE + stack->family.file_size;
		memset(accounts, 0, 7 * like->width);
		cckd_put(like->layer, accounts, like->width, size);
		cckd_put(like->layer, accounts + like->width, like->width, size);
		bytes[CKD_HEADER_LETTER] = as_shadow ? 'S' : 'C';
		bytes[CKD_HEADER_SIZE + CCKD_OPTIONS] &= ~(CCKD_NOT_CLOSED | CCKD_SPACE_ERRORS);
		bytes[CKD_HEADER_SIZE + CCKD_OPTIONS] |= CCKD_WRITTEN;
		memset(bytes + CCKD_L1_POSITION, as_shadow ? 0xff : 0, size - CCKD_L1_POSITION);
		error = ckd_io_write(to, bytes, size, 0);
		to->size = size;
	}
	free(bytes);
	return error;
}

/* Root makes shadow files for a volume's owner, whose Hercules must be able to go on with them. */
static int inherit_owner(const struct ckd_image_file *from, const struct ckd_image_file *to)
{
	struct stat status;

	if (fstat(from->fd, &status) ||
	    (!geteuid() && fchown(to->fd, status.st_uid, status.st_gid) && errno == EIO) ||
	    (fchmod(to->fd, (status.st_mode & 0666) | S_IWUSR) && errno == EIO))
		return ckd_fail_errno(to->name);
	return 0;
}

int ckd_chain_add(struct ckd_image *image)
{
	unsigned int number = image->file_count;
	u8 header[CKD_HEADER_SIZE];
	struct ckd_output output;
	struct tabled_file below;
	int error = ckd_chain_check(image);

	if (error)
		return error;
	if (number > CCKD_MAX_SHADOWS)
		return ckd_fail(EMLINK, "%s: it has %d shadow files, which is the limit; merge one",
				image->name, CCKD_MAX_SHADOWS);
	below = ckd_tabled_file(image, number - 1);
	error = ckd_output_open(&output, ckd_shadow_name(image, number), false) ?:
		inherit_owner(newest(image), &output.file) ?:
		write_empty(&below, &output.file, true) ?: ckd_output_commit(&output);
	ckd_output_close(&output);
	error = error ?: min(ckd_io_read(image->files, header, sizeof(header), 0), 0);
	error = error ?:
		ckd_shadow_add(image, header) ?:
		ckd_cckd_open_layer(image, header, number);
	if (error && image->file_count > number)
		ckd_io_close(&image->files[--image->file_count]);
	return error;
}

/* Without repacking. What the file would give for a missing table is left out. */
static int copy_table(struct store_file *to, const struct tabled_file *from, u32 first)
{
	u32 end = min(first + CCKD_L2_ENTRIES, from->image->geometry.tracks);
	struct room changes[CCKD_L2_ENTRIES];
	struct table table;
	size_t count = 0;
	int error = ckd_table_read(from, first, &table) ?: ckd_file_begin(to, CCKD_L2_ENTRIES);

	for (u32 track = first; track < end && !error; track++) {
		struct room room = ckd_table_get(from, &table, track);

		if (room.position == CCKD_BELOW ||
		    (!from->is_shadow && !room.position && room.length == from->layer->null_format))
			continue;
		if (room.position)
			error = ckd_file_copy(to, from, &room, U64_MAX);
		changes[count++] = room;
	}
	if (error)
		ckd_file_abandon(to, changes, count);
	return error ?: count ? ckd_file_commit(to, changes, count) : 0;
}

/* A merge that fails has changed only tracks that the upper file hides. */
static int copy_all(struct store_file *to, const struct tabled_file *from)
{
	struct room *rooms;
	size_t count;
	int error = ckd_tables_survey(from, &rooms, &count), shrunk = 1;

	free(rooms);
	for (u32 first = 0; !error && first < from->image->geometry.tracks;
	     first += CCKD_L2_ENTRIES)
		error = copy_table(to, from, first);
	while (!error && shrunk > 0)
		shrunk = ckd_file_tidy(to);
	error = error ?: min(shrunk, 0) ?: ckd_file_settle(to);
	ckd_file_destroy(to);
	return error;
}

static int lock_newest_shadow(struct ckd_image *image)
{
	int error = ckd_chain_check(image);

	if (!error && image->file_count == 1)
		return ckd_fail(ENOENT, "%s: it has no shadow file; see 'ckdctl shadow list'",
				image->name);
	return error ?: ckd_io_take(newest(image));
}

static int remove_newest(struct ckd_image *image)
{
	const char *name = newest(image)->name;

	return unlink(name) ? ckd_fail_errno(name) : ckd_output_sync_folder(name);
}

int ckd_chain_drop(struct ckd_image *image)
{
	return lock_newest_shadow(image) ?: remove_newest(image);
}

int ckd_chain_merge(struct ckd_image *image)
{
	struct tabled_file upper, lower;
	struct store_file file;
	int error = lock_newest_shadow(image) ?: ckd_io_edit(newest(image) - 1);

	if (error)
		return error;
	upper = ckd_tabled_file(image, image->file_count - 1);
	lower = ckd_tabled_file(image, image->file_count - 2);
	/* The newest file's default counts for all, and the lower file is about to be that. */
	lower.layer->null_format = upper.layer->null_format;
	ckd_file_init(&file, lower, NULL);
	return copy_all(&file, &upper) ?: remove_newest(image);
}

int ckd_chain_compact(struct ckd_image *image)
{
	struct tabled_file from, to;
	struct ckd_output output;
	struct store_file file;
	struct cckd_layer layer;
	int error = check_compressed(image);

	if (error)
		return error;
	from = ckd_tabled_file(image, image->file_count - 1);
	layer = *from.layer;
	layer.file = &output.file;
	to = from;
	to.layer = &layer;
	ckd_file_init(&file, to, NULL);
	file.draft = true;
	error = ckd_output_open(&output, newest(image)->name, true) ?:
		ckd_io_refresh(newest(image)) ?: write_empty(&from, &output.file, from.is_shadow) ?:
		copy_all(&file, &from) ?: ckd_output_commit(&output);
	ckd_output_close(&output);
	return error;
}
