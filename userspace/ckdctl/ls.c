// SPDX-License-Identifier: MIT OR GPL-2.0-only
/*
 * ckdctl ls: list the label, the data sets and the partitions of a volume.
 *
 * The list is built as JSON, and the table for people is printed from that.
 */
#include <stdio.h>

#include "base/error.h"
#include "contents/pattern.h"
#include "listing.h"
#include "unloading.h"

static const char *as_json, *with_members;

struct listing {
	struct ckd_image *image;
	struct json_object *sets, *members;
	const char *pattern, *member_pattern;
	enum exit_status status;	/* the worst so far: one bad data set hides no other */
};

static void note(struct listing *listing, int error)
{
	listing->status = max(listing->status, conclude(error));
}

/* An empty text becomes null. */
static void add_text(struct json_object *object, const char *key, const char *text)
{
	json_object_object_add(object, key, *text ? json_object_new_string(text) : NULL);
}

static void add_number(struct json_object *object, const char *key, u64 number)
{
	json_object_object_add(object, key, json_object_new_uint64(number));
}

static struct json_object *add_array(struct json_object *object, const char *key)
{
	struct json_object *array = json_object_new_array();

	json_object_object_add(object, key, array);
	return array;
}

static struct json_object *append_object(struct json_object *array)
{
	struct json_object *object = json_object_new_object();

	json_object_array_add(array, object);
	return object;
}

static struct json_object *describe_extent(struct extent extent)
{
	struct json_object *object = json_object_new_object();

	add_number(object, "first_track", extent.first);
	add_number(object, "last_track", extent.last);
	return object;
}

static int add_member(const struct member *member, void *context)
{
	const struct listing *listing = context;
	struct json_object *object;

	if (!pattern_matches(listing->member_pattern, member->name))
		return 0;
	object = append_object(listing->members);
	add_text(object, "name", member->name);
	json_object_object_add(object, "alias", json_object_new_boolean(member->alias));
	add_number(object, "track", member->start.track);
	add_number(object, "record", member->start.record);
	return 0;
}

static int add_data_set(const struct data_set *set, void *context)
{
	struct listing *listing = context;
	struct json_object *object = append_object(listing->sets), *extents;
	struct ttr last = data_set_last_block(set);
	char text[16];

	add_text(object, "name", set->name);
	add_text(object, "dsorg", data_set_organization(set));
	data_set_record_format(set, text);
	add_text(object, "recfm", text);
	add_number(object, "lrecl", get_unaligned_be16(set->dscb + DS1LRECL));
	add_number(object, "blksize", get_unaligned_be16(set->dscb + DS1BLKL));
	add_number(object, "keylen", set->dscb[DS1KEYL]);
	data_set_created(set, text);
	add_text(object, "created", text);
	add_number(object, "tracks", set->tracks);
	add_number(object, "used_tracks", last.track + !!last.record);
	extents = add_array(object, "extents");
	for (unsigned int i = 0; i < set->extent_count; i++)
		json_object_array_add(extents, describe_extent(set->extents[i]));

	if (*set->fault) {
		add_text(object, "fault", set->fault);
		warning("%s: %s: %s", listing->image->name, set->name, set->fault);
		listing->status = listing->status ?: EXIT_FAULT;
	} else if (data_set_is_partitioned(set) && set->extent_count && (as_json || with_members)) {
		listing->members = add_array(object, "members");
		note(listing, pds_walk(listing->image, set, add_member, listing));
	}
	return 0;
}

/* A pattern for members leaves out the data sets that have none of them. */
static int add_matching(const struct data_set *set, void *context)
{
	struct listing *listing = context;

	if (!pattern_matches(listing->pattern, set->name))
		return 0;
	listing->members = NULL;
	add_data_set(set, listing);
	if (listing->member_pattern &&
	    (!listing->members || !json_object_array_length(listing->members)))
		json_object_array_del_idx(listing->sets,
					  json_object_array_length(listing->sets) - 1, 1);
	return 0;
}

static void add_cms_file(struct json_object *files, const struct cms_file *file)
{
	struct json_object *object = append_object(files);

	add_text(object, "name", file->name);
	add_text(object, "mode", file->mode);
	add_text(object, "recfm", file->fixed ? "F" : "V");
	add_number(object, "lrecl", file->lrecl);
	add_number(object, "records", file->records);
	add_number(object, "blocks", file->blocks);
	add_text(object, "changed", file->changed);
}

static void add_minidisk(struct listing *listing, struct json_object *disks, struct tree *tree,
			 struct item *disk)
{
	const char *pattern = disk->name ? listing->member_pattern : listing->pattern;
	struct json_object *object = append_object(disks), *files;
	char name[LABEL_VOLSER_SIZE + 16];
	struct item *file;

	snprintf(name, sizeof(name), "%s@%u", disk->disk->label, disk->disk->cylinder);
	add_text(object, "name", name);
	add_number(object, "cylinder", disk->disk->cylinder);
	add_text(object, "format", disk->disk->extended ? "EDF" : "CDF");
	add_number(object, "block_size", disk->disk->block_size);
	files = add_array(object, "files");
	/* Linux uses CMS's label on disks that have no directory. */
	if (!disk->disk->extended || disk->disk->directory)
		note(listing, tree_load(tree, disk));
	item_for_each_child(file, disk)
		if (pattern_matches(pattern, file->name))
			add_cms_file(files, file->file);
}

static void add_minidisks(struct listing *listing, struct json_object *disks, struct tree *tree)
{
	struct item *disk;

	if (tree->root.kind == ITEM_MINIDISK) {
		add_minidisk(listing, disks, tree, &tree->root);
		return;
	}
	note(listing, tree_load(tree, &tree->root));
	item_for_each_child(disk, &tree->root)
		if (disk->kind == ITEM_MINIDISK && pattern_matches(listing->pattern, disk->name))
			add_minidisk(listing, disks, tree, disk);
}

static int add_named(struct listing *listing, const struct vtoc *vtoc)
{
	struct data_set set;
	int error;

	if (!listing->pattern || listing->member_pattern || pattern_is_wild(listing->pattern))
		return vtoc_walk(vtoc, add_matching, listing);
	error = vtoc_find(vtoc, listing->pattern, &set);
	return error == -ENOENT ? 0 : error ?: add_data_set(&set, listing);
}

static int add_linux(struct json_object *volume, struct ckd_image *image)
{
	struct json_object *object = NULL, *partitions;
	struct linux_layout layout;
	int error = linux_layout(image, &layout, warning);

	if (!error) {
		object = json_object_new_object();
		add_text(object, "layout", layout.layout == CKD_LAYOUT_CDL ? "cdl" : "ldl");
		add_number(object, "block_size", layout.block_size);
		partitions = add_array(object, "partitions");
		for (unsigned int i = 0; i < layout.partition_count; i++) {
			struct json_object *partition = append_object(partitions);

			add_number(partition, "number", layout.partitions[i].number);
			add_number(partition, "start", layout.partitions[i].start);
			add_number(partition, "size", layout.partitions[i].size);
		}
	}
	json_object_object_add(volume, "linux", object);
	return error == -EMEDIUMTYPE ? 0 : error;
}

static void describe(struct listing *listing, struct json_object *volume, struct tree *tree)
{
	static const char *const labels[] = { "", "VOL1", "LNX1", "CMS1" };
	const struct ckd_geometry *geometry = &listing->image->geometry;
	struct json_object *disks;
	struct vtoc vtoc;
	int error = vtoc_open(&vtoc, listing->image);

	add_text(volume, "volser", vtoc.label.volser);
	add_text(volume, "label", labels[vtoc.label.kind]);
	add_text(volume, "model", geometry->model->name);
	add_number(volume, "cylinders", geometry->cylinders);
	add_number(volume, "heads", geometry->heads);
	add_text(volume, "format", ckd_image_format(listing->image));
	json_object_object_add(volume, "vtoc", vtoc.present ? describe_extent(vtoc.extent) : NULL);
	listing->sets = add_array(volume, "datasets");
	disks = add_array(volume, "minidisks");
	if (!error && tree->root.kind == ITEM_VOLUME)
		error = add_named(listing, &vtoc);
	if (!error && !json_object_array_length(listing->sets))
		add_minidisks(listing, disks, tree);
	if (!error && !listing->pattern)
		error = add_linux(volume, listing->image);
	else if (!error && !json_object_array_length(listing->sets) &&
		 !json_object_array_length(disks))
		error = ckd_fail(ENOENT, "%s: it has %s %s%s; see 'ckdctl ls'",
				 listing->image->name,
				 vtoc.present ? "no data set" : "no VTOC, and so no",
				 listing->pattern,
				 listing->member_pattern ? " with such a member" : "");
	note(listing, error);
}

static enum exit_status ls(char **operands)
{
	struct listing listing = { .pattern = operands[1] };
	struct json_object *volume;
	struct tree tree;
	int error = open_tree(&tree, operands[0]);

	if (error) {
		close_tree(&tree);
		return conclude(error);
	}
	listing.image = tree.below;
	listing.member_pattern = operands[1] ? pattern_split(operands[1]) : NULL;
	with_members = with_members ?: operands[1] ?: form_options.minidisk;
	volume = json_object_new_object();
	describe(&listing, volume, &tree);
	if (as_json) {
		print_json(volume);
	} else {
		listing_print(volume, with_members);
		json_object_put(volume);
	}
	close_tree(&tree);
	return listing.status;
}

static const struct flag flags[] = {
	{ "members", NULL, "list the members and CMS files too, as for a PATTERN", &with_members },
	{ "json", NULL, "print all as one JSON object", &as_json },
	MINIDISK_FLAG,
	SHADOW_FLAG,
	{ }
};

COMMAND(ls,
	.operands = "TARGET [PATTERN]",
	.min_operands = 1,
	.max_operands = 2,
	.summary = "List the label, data sets, members, minidisks and Linux partitions of a volume",
	.example = "ckdctl ls --members demo.ckd",
	.flags = flags,
	.run = ls);
