// SPDX-License-Identifier: MIT OR GPL-2.0-only
/* Print the JSON of ckdctl ls as tables for people. */
#include <stdio.h>

#include "listing.h"
#include "vtoc/pds.h"

#define MEMBERS_IN_A_LINE	8

static const char *text_of(struct json_object *object, const char *key)
{
	return json_object_get_string(json_object_object_get(object, key)) ?: "-";
}

/* The array under @key, which may be missing. Returns NULL after its last element. */
static struct json_object *element(struct json_object *object, const char *key, size_t index)
{
	struct json_object *array = json_object_object_get(object, key);

	return array ? json_object_array_get_idx(array, index) : NULL;
}

/* printf() would pad by bytes, not by characters. */
static void print_padded(const char *text, int width)
{
	for (const char *c = text; *c; c++)
		width -= (*c & 0xc0) != 0x80;
	printf("%s%*s", text, max(width, 0), "");
}

static void print_minidisk(struct json_object *disk, bool with_files)
{
	struct json_object *file;

	printf("\nCMS minidisk %s: %s, blocks of %s bytes, %zu files\n", text_of(disk, "name"),
	       text_of(disk, "format"), text_of(disk, "block_size"),
	       json_object_array_length(json_object_object_get(disk, "files")));
	for (size_t i = 0; with_files && (file = element(disk, "files", i)); i++) {
		if (!i)
			puts("NAME              MODE RECFM LRECL  RECORDS  BLOCKS CHANGED");
		print_padded(text_of(file, "name"), (int)strlen("FILENAME.FILETYPE "));
		print_padded(text_of(file, "mode"), (int)strlen("MODE"));
		printf(" %-5s %5s %8s %7s %s\n", text_of(file, "recfm"), text_of(file, "lrecl"),
		       text_of(file, "records"), text_of(file, "blocks"), text_of(file, "changed"));
	}
}

static void print_data_set(struct json_object *set, int name_width)
{
	struct json_object *item;

	print_padded(text_of(set, "name"), name_width);
	printf(" %-4s %-5s %5s %7s %6s %6s %-10s", text_of(set, "dsorg"), text_of(set, "recfm"),
	       text_of(set, "lrecl"), text_of(set, "blksize"), text_of(set, "tracks"),
	       text_of(set, "used_tracks"), text_of(set, "created"));
	for (size_t i = 0; (item = element(set, "extents", i)); i++)
		printf(" %s-%s", text_of(item, "first_track"), text_of(item, "last_track"));
	for (size_t i = 0; (item = element(set, "members", i)); i++) {
		bool ends_line = (i + 1) % MEMBERS_IN_A_LINE == 0 ||
				 !element(set, "members", i + 1);

		fputs(i % MEMBERS_IN_A_LINE ? " " : "\n    ", stdout);
		print_padded(text_of(item, "name"), ends_line ? 0 : MEMBER_NAME_LENGTH);
	}
	putchar('\n');
}

void listing_print(struct json_object *volume, bool with_files)
{
	struct json_object *vtoc = json_object_object_get(volume, "vtoc");
	struct json_object *layout = json_object_object_get(volume, "linux"), *item;
	int name_width = strlen("NAME");

	if (json_object_object_get(volume, "label"))
		printf("Volume %s (%s)", text_of(volume, "volser"), text_of(volume, "label"));
	else
		printf("No label");
	printf(": %s, %s cylinders, %s; ", text_of(volume, "model"), text_of(volume, "cylinders"),
	       text_of(volume, "format"));
	if (vtoc)
		printf("VTOC on tracks %s-%s\n", text_of(vtoc, "first_track"),
		       text_of(vtoc, "last_track"));
	else
		puts("no VTOC");

	for (size_t i = 0; (item = element(volume, "datasets", i)); i++)
		name_width =
			max(name_width, min_t(int, strlen(text_of(item, "name")), DSCB_KEY_LENGTH));
	if (element(volume, "datasets", 0))
		printf("\n%-*s ORG  RECFM LRECL BLKSIZE TRACKS   USED CREATED    EXTENTS\n",
		       name_width, "NAME");
	for (size_t i = 0; (item = element(volume, "datasets", i)); i++)
		print_data_set(item, name_width);
	for (size_t i = 0; (item = element(volume, "minidisks", i)); i++)
		print_minidisk(item, with_files);

	if (layout)
		printf("\nLinux layout %s, blocks of %s bytes\n%-9s %12s %12s\n",
		       text_of(layout, "layout"), text_of(layout, "block_size"), "PARTITION",
		       "START BYTE", "SIZE");
	for (size_t i = 0; (item = element(layout, "partitions", i)); i++)
		printf("%-9s %12s %12s\n", text_of(item, "number"), text_of(item, "start"),
		       text_of(item, "size"));
}
