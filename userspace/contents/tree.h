/* SPDX-License-Identifier: MIT OR GPL-2.0-only */
/*
 * What a volume holds, as folders and files: libraries and minidisks, and data
 * sets, members and CMS files. Errors are as in image.h.
 */
#ifndef CONTENTS_TREE_H
#define CONTENTS_TREE_H

#include "base/array.h"
#include "vtoc/cms.h"
#include "vtoc/pds.h"

#define TREE_ALL_MINIDISKS	U32_MAX

enum item_kind {
	ITEM_VOLUME,
	ITEM_LIBRARY,
	ITEM_MINIDISK,
	ITEM_DATA_SET,
	ITEM_MEMBER,
	ITEM_CMS_FILE
};

/**
 * struct item - a folder or a file
 * @kind: which
 * @name: as it is listed
 * @file_name: the same, but safe as one part of a path
 * @parent: its folder
 * @order: in which the volume lists it
 * @loaded: @children is as full as it will be
 * @size: for the tree's user
 * @children: items, in the order of @file_name; no two have the same
 * @set: of a library or a data set
 * @disk: of a minidisk
 * @file: of a CMS file
 * @start: of a member
 */
struct item {
	enum item_kind kind;
	char *name;
	char *file_name;
	struct item *parent;
	size_t order;
	bool loaded;
	u64 size;
	struct array children;
	union {
		struct data_set *set;
		struct minidisk *disk;
		struct cms_file *file;
		struct ttr start;
	};
};

/**
 * struct tree - a volume's contents, of which each folder is read when it is needed
 * @image: the volume, behind a cache of tracks
 * @below: the volume itself
 * @root: the volume, or its one chosen minidisk
 * @cached: the track that each entry of @slots has, plus one
 * @slots: room for so many tracks
 */
struct tree {
	struct ckd_image image;
	struct ckd_image *below;
	struct item root;
	u32 cached[16];
	u8 *slots;
};

/* The caller owes a tree_close() however this ends. @cylinder is a minidisk's, or else for all. */
int tree_open(struct tree *tree, struct ckd_image *image, u32 cylinder);
void tree_close(struct tree *tree);

/* After a failure, which is told once, @folder has what could be read. */
int tree_load(struct tree *tree, struct item *folder);
int tree_read(struct tree *tree, const struct item *file, struct record_sink *sink);

/* By @file_name. NULL if there is none. */
struct item *item_child(const struct item *folder, const char *file_name);

/* By the name as it is listed, or else in another letter case, or with a blank for CMS's dot. */
struct item *item_named(const struct item *folder, const char *name);

/* Trailing blanks only fill its records. */
bool item_is_padded(const struct item *file);

static inline bool item_is_folder(const struct item *item)
{
	return item->kind <= ITEM_MINIDISK;
}

#define item_for_each_child(child, folder)						\
	for ((child) = (folder)->children.items; (child) &&				\
	     (child) != (struct item *)(folder)->children.items + (folder)->children.count; \
	     (child)++)

#endif
