// SPDX-License-Identifier: MIT OR GPL-2.0-only
/* What a volume holds, as folders and files. */
#include <stdio.h>

#include "base/error.h"
#include "tree.h"

/* Members share their tracks, and a CMS file goes back to its pointers for each block. */
static int read_cached(struct ckd_image *image, u32 track, u8 *slot)
{
	struct tree *tree = container_of(image, struct tree, image);
	size_t place = track % ARRAY_SIZE(tree->cached), size = image->geometry.slot_size;
	u8 *kept = tree->slots + place * size;
	int error = tree->cached[place] == track + 1 ?
			    0 :
			    ckd_image_read_track(tree->below, track, kept);

	tree->cached[place] = error ? 0 : track + 1;
	memcpy(slot, kept, size);
	return error;
}

/* A slash, and the dot that starts "." or "..", go by their codes, as in a listed name. */
static char *spell_for_path(const char *name)
{
	char text[3 * DATA_SET_NAME_SIZE], *at = text;

	for (const char *from = name; *from; from++) {
		if (*from == '/' || (from == name && *from == '.'))
			at = stpcpy(at, *from == '/' ? "%61" : "%4B");
		else
			*at++ = *from;
	}
	return strndup(text, at - text);
}

/* It gets a copy of the @size bytes at @details. */
static struct item *add(struct item *folder, enum item_kind kind, const char *name,
			const void *details, size_t size)
{
	struct item *item = ckd_array_add(&folder->children, sizeof(*item), 1);

	if (!item)
		return NULL;
	*item = (struct item){
		kind, strdup(name), spell_for_path(name), folder, folder->children.count,
		.set = size ? malloc(size) : NULL,
	};
	if (item->name && item->file_name && (item->set || !size)) {
		if (size)
			memcpy(item->set, details, size);
		return item;
	}
	free(item->name);
	free(item->file_name);
	free(item->set);
	folder->children.count--;
	ckd_set_error("out of memory");
	return NULL;
}

static int add_data_set(const struct data_set *set, void *folder)
{
	return add(folder, data_set_is_partitioned(set) ? ITEM_LIBRARY : ITEM_DATA_SET, set->name,
		   set, sizeof(*set)) ?
		       0 :
		       -ENOMEM;
}

static int add_member(const struct member *member, void *folder)
{
	struct item *item = add(folder, ITEM_MEMBER, member->name, NULL, 0);

	if (item)
		item->start = member->start;
	return item ? 0 : -ENOMEM;
}

static int add_cms_file(const struct cms_file *file, void *folder)
{
	return add(folder, ITEM_CMS_FILE, file->name, file, sizeof(*file)) ? 0 : -ENOMEM;
}

/* Only CP's directory knows where they are, so the first track of each cylinder is looked at. */
static int add_minidisks(struct tree *tree)
{
	for (u32 cylinder = 0; cylinder < tree->image.geometry.cylinders; cylinder++) {
		char name[LABEL_VOLSER_SIZE + 16];
		struct minidisk disk;
		int error = minidisk_open(&disk, &tree->image, cylinder);

		if (error == -ENOENT || error == -EBADMSG)
			continue;
		snprintf(name, sizeof(name), "%s@%u", disk.label, cylinder);
		if (error || !add(&tree->root, ITEM_MINIDISK, name, &disk, sizeof(disk)))
			return error ?: -ENOMEM;
	}
	return 0;
}

/* CP gives its volumes a VTOC with no data set, so that other systems leave them alone. */
static int load_volume(struct tree *tree)
{
	struct vtoc vtoc;
	int error = vtoc_open(&vtoc, &tree->image) ?: vtoc_walk(&vtoc, add_data_set, &tree->root);

	return error || tree->root.children.count ? error : add_minidisks(tree);
}

static void free_own(struct item *item)
{
	free(item->children.items);
	free(item->name);
	free(item->file_name);
	if (item->kind != ITEM_MEMBER)
		free(item->set);
}

static int by_file_name(const void *a, const void *b)
{
	return strcmp(((const struct item *)a)->file_name, ((const struct item *)b)->file_name);
}

static int by_file_name_and_order(const void *a, const void *b)
{
	return by_file_name(a, b) ?:
	       ((const struct item *)a)->order < ((const struct item *)b)->order ? -1 :
										   1;
}

/* A system finds the first of two entries with one name. A library has such pairs after a crash. */
static int sort_children(const struct tree *tree, struct item *folder)
{
	struct item *items = folder->children.items;
	size_t kept = 1;
	int error = 0;

	if (!folder->children.count)
		return 0;
	qsort(items, folder->children.count, sizeof(*items), by_file_name_and_order);
	for (size_t i = 1; i < folder->children.count; i++) {
		if (by_file_name(&items[i], &items[kept - 1])) {
			items[kept++] = items[i];
			continue;
		}
		if (items[i].kind != ITEM_MEMBER)
			error = ckd_fail(EBADMSG, "%s: %s is there twice; the second is left out",
					 tree->image.name, items[i].name);
		free_own(&items[i]);
	}
	folder->children.count = kept;
	return error;
}

int tree_load(struct tree *tree, struct item *folder)
{
	int error = 0;

	if (folder->loaded)
		return 0;
	folder->loaded = true;
	if (folder->kind == ITEM_VOLUME)
		error = load_volume(tree);
	else if (folder->kind == ITEM_MINIDISK)
		error = cms_walk(folder->disk, add_cms_file, folder);
	else if (folder->set->extent_count || *folder->set->fault)
		error = pds_walk(&tree->image, folder->set, add_member, folder);
	return sort_children(tree, folder) ?: error;
}

int tree_read(struct tree *tree, const struct item *file, struct record_sink *sink)
{
	sink->doubt = NULL;
	if (file->kind == ITEM_CMS_FILE)
		return cms_read(file->parent->disk, file->file, sink);
	if (file->kind == ITEM_MEMBER)
		return records_read_member(&tree->image, file->parent->set, file->start, sink);
	return records_read(&tree->image, file->set, NULL, sink);
}

struct item *item_child(const struct item *folder, const char *file_name)
{
	const struct item wanted = { .file_name = (char *)file_name };

	return !folder->children.count ? NULL :
	       bsearch(&wanted, folder->children.items, folder->children.count, sizeof(wanted),
		       by_file_name);
}

struct item *item_named(const struct item *folder, const char *name)
{
	char dotted[DATA_SET_NAME_SIZE + 1];
	struct item *child, *alike = NULL;

	snprintf(dotted, sizeof(dotted), "%s", name);
	if (folder->kind == ITEM_MINIDISK && strchr(dotted, ' '))
		*strchr(dotted, ' ') = '.';
	item_for_each_child(child, folder) {
		if (strcmp(child->name, name) == 0)
			return child;
		if (!alike && strcasecmp(child->name, dotted) == 0)
			alike = child;
	}
	return alike;
}

bool item_is_padded(const struct item *file)
{
	if (file->kind == ITEM_CMS_FILE)
		return file->file->fixed;
	file = file->kind == ITEM_MEMBER ? file->parent : file;
	return (file->set->dscb[DS1RECFM] & RECFM_KIND) == RECFM_FIXED;
}

int tree_open(struct tree *tree, struct ckd_image *image, u32 cylinder)
{
	*tree = (struct tree){
		.image = { image->geometry, image->name, .read_track = read_cached },
		.below = image,
		.slots = calloc(ARRAY_SIZE(tree->cached), image->geometry.slot_size),
	};
	if (!tree->slots)
		return ckd_fail_errno(image->name);
	if (cylinder == TREE_ALL_MINIDISKS)
		return 0;
	tree->root.kind = ITEM_MINIDISK;
	tree->root.disk = malloc(sizeof(*tree->root.disk));
	return tree->root.disk ? minidisk_open(tree->root.disk, &tree->image, cylinder) :
				 ckd_fail_errno(image->name);
}

void tree_close(struct tree *tree)
{
	struct item *child, *grandchild;

	item_for_each_child(child, &tree->root) {
		item_for_each_child(grandchild, child)
			free_own(grandchild);
		free_own(child);
	}
	free_own(&tree->root);
	free(tree->slots);
}
