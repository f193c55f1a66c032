// SPDX-License-Identifier: MIT OR GPL-2.0-only
/*
 * ckdctl ls: list the label, the data sets and the partitions of a volume.
 *
 * The list is built as JSON, and the table for people is printed from that.
 */
#include <stdio.h>

#include "imaging.h"
#include "vtoc/pds.h"

#define MEMBERS_IN_A_LINE	8

static const char *as_json, *with_members;

struct listing {
	struct ckd_image *image;
	struct json_object *sets;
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

static int add_member(const struct member *member, void *members)
{
	struct json_object *object = append_object(members);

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
		note(listing,
		     pds_walk(listing->image, set, add_member, add_array(object, "members")));
	}
	return 0;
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

static void describe(struct listing *listing, struct json_object *volume, const char *name)
{
	static const char *const labels[] = { "", "VOL1", "LNX1", "CMS1" };
	const struct ckd_geometry *geometry = &listing->image->geometry;
	struct data_set set;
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
	if (name)
		note(listing, error ?: vtoc_find(&vtoc, name, &set) ?: add_data_set(&set, listing));
	else
		note(listing, error ?: vtoc_walk(&vtoc, add_data_set, listing) ?:
			      add_linux(volume, listing->image));
}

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

static void print_table(struct json_object *volume)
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

	if (layout)
		printf("\nLinux layout %s, blocks of %s bytes\n%-9s %12s %12s\n",
		       text_of(layout, "layout"), text_of(layout, "block_size"), "PARTITION",
		       "START BYTE", "SIZE");
	for (size_t i = 0; (item = element(layout, "partitions", i)); i++)
		printf("%-9s %12s %12s\n", text_of(item, "number"), text_of(item, "start"),
		       text_of(item, "size"));
}

static enum exit_status ls(char **operands)
{
	struct listing listing = { };
	struct json_object *volume;
	int error = open_image(&listing.image, operands[0], NULL);

	if (error)
		return conclude(error);
	with_members = with_members ?: operands[1];
	volume = json_object_new_object();
	describe(&listing, volume, operands[1]);
	if (as_json) {
		print_json(volume);
	} else {
		print_table(volume);
		json_object_put(volume);
	}
	ckd_image_close(listing.image);
	return listing.status;
}

static const struct flag flags[] = {
	{ "members", NULL, "list the members of each PDS, as for one NAME", &with_members },
	{ "json", NULL, "print all as one JSON object", &as_json },
	SHADOW_FLAG,
	{ }
};

COMMAND(ls,
	.operands = "TARGET [NAME]",
	.min_operands = 1,
	.max_operands = 2,
	.summary = "List the label, data sets, members and Linux partitions of a volume",
	.example = "ckdctl ls --members demo.ckd",
	.flags = flags,
	.run = ls);
