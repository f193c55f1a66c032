// SPDX-License-Identifier: MIT OR GPL-2.0-only
/* ckdctl cat: copy a sequential data set, a member or a CMS file to standard output. */
#include <unistd.h>

#include "base/error.h"
#include "contents/pattern.h"
#include "unloading.h"

static struct printer printer;

/* Damage elsewhere in a folder keeps back nothing that can be found. */
static int find(struct tree *tree, struct item *folder, const char *name, struct item **found)
{
	int error = tree_load(tree, folder);

	*found = item_named(folder, name);
	if (*found || error)
		return *found ? 0 : error;
	if (folder->kind == ITEM_LIBRARY)
		return ckd_fail(ENOENT, "%s: %s has no member %s; see 'ckdctl ls --members'",
				tree->image.name, folder->name, name);
	return ckd_fail(ENOENT, "%s: it has no %s %s; see 'ckdctl ls'", tree->image.name,
			folder->kind == ITEM_MINIDISK ? "CMS file" : "data set", name);
}

static int print(struct tree *tree, char *name)
{
	const char *member = pattern_split(name);
	struct item *item;
	int error = find(tree, &tree->root, name, &item);

	if (!error && member && !item_is_folder(item))
		return ckd_fail(ENOTDIR,
				"%s: %s is not a PDS, and has no members that can be read; see 'ckdctl ls'",
				tree->image.name, item->name);
	error = error ?: member ? find(tree, item, member, &item) : 0;
	if (error)
		return error;
	if (item->kind == ITEM_MINIDISK)
		return ckd_fail(EISDIR, "%s: %s is a minidisk; name a file as '%s(NAME.TYPE)'",
				tree->image.name, item->name, item->name);
	printer_start(&printer, stdout, "standard output", item_is_padded(item));
	error = tree_read(tree, item, &printer.sink);
	if (!error && printer.sink.doubt)
		warning("%s: %s: %s", tree->image.name, item->name, printer.sink.doubt);
	return error;
}

static enum exit_status cat(char **operands)
{
	struct tree tree;
	int error = choose_printer(&printer);

	if (error)
		return conclude(error);
	if (choose_form() != FORM_TEXT && isatty(STDOUT_FILENO))
		return unable(
			"standard output is a terminal; give --text, or send the bytes to a file");
	error = open_tree(&tree, operands[0]) ?: print(&tree, operands[1]);
	close_tree(&tree);
	/* main() reports a failure of standard output. */
	return ferror(stdout) ? EXIT_UNABLE : conclude(error);
}

static const struct flag flags[] = { UNLOADING_FLAGS, { } };

COMMAND(cat,
	.operands = "TARGET 'NAME[(MEMBER)]'",
	.min_operands = 2,
	.max_operands = 2,
	.summary = "Copy a sequential data set, a PDS member or a CMS file to standard output",
	.example = "ckdctl cat --text demo.ckd DEMO.TEXT",
	.flags = flags,
	.run = cat);
