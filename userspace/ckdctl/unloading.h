/* SPDX-License-Identifier: MIT OR GPL-2.0-only */
/* What the commands that read a volume's files share: their options. */
#ifndef CKDCTL_UNLOADING_H
#define CKDCTL_UNLOADING_H

#include "contents/printer.h"
#include "contents/tree.h"
#include "imaging.h"

extern struct form_options {
	const char *text, *codepage, *rdw, *blocks, *minidisk;
} form_options;

#define SEVERAL(...)	__VA_ARGS__

#define MINIDISK_FLAG { "minidisk", "CYLINDER", "take only the CMS minidisk that starts there",	\
			&form_options.minidisk }

#define FORM_FLAGS SEVERAL(									\
	{ "text", NULL, "one line of UTF-8 for each record", &form_options.text },		\
	{ "codepage", "NAME", "the same in this code page, not 037", &form_options.codepage },	\
	{ "rdw", NULL, "a record descriptor word before each record", &form_options.rdw })

#define UNLOADING_FLAGS SEVERAL(FORM_FLAGS,							\
	{ "blocks", NULL, "the blocks as they are on the volume", &form_options.blocks },	\
	MINIDISK_FLAG, SHADOW_FLAG)

/* Returns an &enum record_form, or fails. */
int choose_form(void);
const char *chosen_codepage(void);
int choose_printer(struct printer *printer);

/* Open @target, and the tree that --minidisk chooses. The caller owes a close_tree() either way. */
int open_tree(struct tree *tree, const char *target);
void close_tree(struct tree *tree);

#endif
