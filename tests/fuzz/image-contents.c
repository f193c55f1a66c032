// SPDX-License-Identifier: MIT OR GPL-2.0-only
/* Fuzz the tree of a volume's files with CMS's, and put and rm on whatever the volume is. */
#include <fcntl.h>
#include <unistd.h>

#include "contents/tree.h"
#include "edit/allocation.h"
#include "edit/library.h"
#include "edit/sequential.h"
#include "image-input.h"
#include "libckd.h"

#define TRACKS		30
#define MAX_READS	20
#define MAX_PIECES	300	/* a sparse file may be far longer than its disk has room for */

static u8 file[CKD_HEADER_SIZE + TRACKS * VTOC_SLOT_SIZE] = "CKD_P370\x1e\0\0\0\0\x10\0\0\x50";
static unsigned int pieces;

static void require(bool holds, const char *what)
{
	if (holds)
		return;
	fprintf(stderr, "%s: %s\n", what, ckd_error());
	abort();
}

static int put(struct record_sink *sink, const u8 *bytes, u32 length, bool last)
{
	static u8 copy[UINT16_MAX];

	memcpy(copy, bytes, length);
	return ++pieces > MAX_PIECES ? -EFBIG : 0;
}

static void read_files(struct tree *tree, struct item *folder, unsigned int *reads)
{
	struct item *child;

	tree_load(tree, folder);
	item_for_each_child(child, folder) {
		require(*child->file_name && *child->file_name != '.' &&
				!strchr(child->file_name, '/'),
			"a name that leaves the folder");
		require(item_child(folder, child->file_name) == child, "two names collide");
		pieces = 0;
		if (++*reads > MAX_READS)
			return;
		if (item_is_folder(child))
			read_files(tree, child, reads);
		else
			tree_read(tree, child, &(struct record_sink){ put });
	}
}

/* The first piece chooses the change, and is the file to put. */
static int change(struct table *table, const u8 *data, size_t size)
{
	static const char * const names[] = { "TEST.PDS", "TEST.FB", "TEST.VBS", "NEW" };
	static struct request request;
	struct source source = { "file", data[0] & 4 ? "B" : "NEW", (u8 *)data + 1, size - 1 };
	struct allocation allocation;
	int error;

	if (!*request.codepage.text[EBCDIC_BLANK])
		codepage_load(&request.codepage, "037");
	request.name = names[data[0] & 3];
	request.sources = &source;
	request.count = 1;
	request.form = (data[0] >> 3 & 3) % FORM_BLOCKS;
	if (data[0] >> 6 == 3)
		return library_remove(table, request.name, source.member);
	if (data[0] >> 6 == 2)
		return allocation_open(&allocation, table, request.name) ?:
		       allocation_remove(&allocation) ?: table_settle(table);
	error = (data[0] >> 6 ? library_put : sequential_put)(table, &request);
	free(source.blocks.items);
	return error;
}

int LLVMFuzzerTestOneInput(const u8 *data, size_t size)
{
	static u8 after[sizeof(file)];
	static int fd;
	const u8 *order = data;
	size_t order_size = take_piece(&data, &size);
	struct table table = { };
	struct ckd_image *image;
	struct medium medium;
	struct tree tree;
	int error;

	memset(file + CKD_HEADER_SIZE, 0, sizeof(file) - CKD_HEADER_SIZE);
	for (int track = 0; track < TRACKS; track++) {
		const u8 *bytes = data;
		size_t length = take_piece(&data, &size);

		memcpy(file + CKD_HEADER_SIZE + track * VTOC_SLOT_SIZE, bytes,
		       min(length, VTOC_SLOT_SIZE));
	}
	fd = fd ?: open("volume", O_RDWR | O_CREAT, 0600);
	require(pwrite(fd, file, sizeof(file), 0) == sizeof(file), "no file");
	require(!ckd_image_open(&image, "volume", NULL), "no volume");
	if (!tree_open(&tree, image, TREE_ALL_MINIDISKS))
		read_files(&tree, &tree.root, &(unsigned int){ 0 });
	tree_close(&tree);

	error = medium_open(&medium, image, "volume", true) ?: table_open(&table, &medium) ?:
		order_size ? change(&table, order, order_size) : 0;
	if (error && strstr(ckd_error(), "nothing was written"))
		require(pread(fd, after, sizeof(after), 0) == sizeof(after) &&
			memcmp(file, after, sizeof(file)) == 0, "a refusal has changed the volume");
	table_close(&table);
	medium_close(&medium);
	return 0;
}
