// SPDX-License-Identifier: MIT OR GPL-2.0-only
/* What the commands that read a volume's files share: their options. */
#include "base/error.h"
#include "text/data.h"
#include "unloading.h"

struct form_options form_options;

int choose_form(void)
{
	bool text = form_options.text || form_options.codepage;

	if (text + !!form_options.rdw + !!form_options.blocks > 1)
		return ckd_fail(EINVAL, "--text, --rdw and --blocks exclude each other; give one");
	return text ? FORM_TEXT : form_options.rdw ? FORM_RDW :
	       form_options.blocks ? FORM_BLOCKS : FORM_BYTES;
}

const char *chosen_codepage(void)
{
	return form_options.codepage ?: "037";
}

int choose_printer(struct printer *printer)
{
	int form = choose_form();

	return form < 0 ? form : printer_init(printer, form, chosen_codepage());
}

int open_tree(struct tree *tree, const char *target)
{
	unsigned int cylinder = TREE_ALL_MINIDISKS;
	struct ckd_image *image;

	*tree = (struct tree){ };
	if (form_options.minidisk &&
	    !text_decimal(form_options.minidisk, CKD_MAX_CYLINDERS, &cylinder))
		return ckd_fail(EINVAL, "--minidisk: '%s' is not the number of a cylinder",
				form_options.minidisk);
	return open_image(&image, target, NULL) ?: tree_open(tree, image, cylinder);
}

void close_tree(struct tree *tree)
{
	tree_close(tree);
	ckd_image_close(tree->below);
}
