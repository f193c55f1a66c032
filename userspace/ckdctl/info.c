// SPDX-License-Identifier: MIT OR GPL-2.0-only
/* ckdctl list and info: describe attached volumes and images. */
#include <stdio.h>
#include <sys/stat.h>

#include "engine/control/unit.h"
#include "imaging.h"
#include "libckd.h"
#include "sysfs.h"
#include "vtoc/label.h"

static const char *json, *export;

static void add_text(struct json_object *object, const char *key, const char *text)
{
	json_object_object_add(object, key, json_object_new_string(text));
}

static void add_number(struct json_object *object, const char *key, uint64_t number)
{
	json_object_object_add(object, key, json_object_new_uint64(number));
}

static void add_flag(struct json_object *object, const char *key, bool flag)
{
	json_object_object_add(object, key, json_object_new_boolean(flag));
}

/* A file's name may hold anything. What is not plain UTF-8 text becomes '?'. */
static void add_file_name(struct json_object *object, const char *key, const char *name)
{
	char text[PATH_MAX + 1];

	snprintf(text, sizeof(text), "%s", name);
	make_printable(text);
	add_text(object, key, text);
}

static const char *text_of(struct json_object *object, const char *key)
{
	const char *text = json_object_get_string(json_object_object_get(object, key));

	return text && *text ? text : "-";
}

/* An unreadable label is no reason to keep the rest back. */
static void add_volser(struct json_object *object, struct ckd_image *image)
{
	char volser[LABEL_VOLSER_SIZE];

	add_text(object, "volser", image && label_volser(image, volser) == 0 ? volser : "");
}

static struct json_object *describe_volume(unsigned int number)
{
	struct json_object *object = json_object_new_object();
	struct ckd_image *image;
	char device[32];

	snprintf(device, sizeof(device), "/dev/ckd%u", number);
	add_text(object, "device", device);
	if (ckd_image_open(&image, device, NULL))
		image = NULL;
	add_volser(object, image);
	if (image)
		ckd_image_close(image);
	add_text(object, "model", sysfs_text(number, "model"));
	add_number(object, "cylinders", sysfs_number(number, "cylinders"));
	add_number(object, "heads", sysfs_number(number, "heads"));
	add_text(object, "control_unit", sysfs_text(number, "control_unit"));
	add_flag(object, "read_only", sysfs_number(number, "read_only"));
	add_flag(object, "sync", sysfs_number(number, "sync"));
	add_flag(object, "sync_format", sysfs_number(number, "sync_format"));
	add_flag(object, "shared", sysfs_number(number, "shared"));
	add_text(object, "capacity", sysfs_text(number, "capacity"));
	add_flag(object, "reserved", sysfs_number(number, "reserved"));
	add_number(object, "paths", sysfs_number(number, "paths"));
	add_text(object, "block_layout", sysfs_text(number, "block_layout"));
	if (sysfs_number(number, "block_size")) {
		snprintf(device, sizeof(device), "/dev/ckdb%u", number);
		add_text(object, "block_device", device);
		add_number(object, "block_size", sysfs_number(number, "block_size"));
	}
	add_file_name(object, "image", sysfs_text(number, "backing_file"));
	return object;
}

static struct json_object *describe_image(struct ckd_image *image, const char *name)
{
	const struct ckd_geometry *geometry = &image->geometry;
	struct json_object *object = json_object_new_object();

	add_file_name(object, "image", name);
	add_text(object, "format", ckd_image_format(image));
	add_volser(object, image);
	add_text(object, "model", geometry->model->name);
	add_number(object, "cylinders", geometry->cylinders);
	add_number(object, "heads", geometry->heads);
	add_text(object, "control_unit", ckd_unit_find("", geometry)->name);
	add_number(object, "largest_record", geometry->model->track->max_r1);
	return object;
}

/* For udev, which makes the name of a link out of it. */
static void print_export(struct json_object *object)
{
	const char *volser = json_object_get_string(json_object_object_get(object, "volser"));

	fputs("CKD_VOLSER=", stdout);
	for (; *volser; volser++)
		putchar(strchr("ABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789@#-", *volser) ? *volser : '_');
	printf("\nCKD_MODEL=%s\n", text_of(object, "model"));
}

static void print_fields(struct json_object *object)
{
	json_object_object_foreach(object, key, value) {
		int width = 0;

		for (; key[width]; width++)
			putchar(key[width] == '_' ? ' ' : key[width]);
		printf("%*s%s\n", 16 - width, "", !json_object_is_type(value, json_type_boolean) ?
		       text_of(object, key) : json_object_get_boolean(value) ? "yes" : "no");
	}
}

static enum exit_status info(char **operands)
{
	struct json_object *object;
	struct ckd_image *image;
	unsigned int number;
	struct stat status;

	if (stat(operands[0], &status) == 0 && S_ISCHR(status.st_mode)) {
		if (!sysfs_volume_of(operands[0], &number))
			return EXIT_UNABLE;
		object = describe_volume(number);
	} else {
		if (open_image(&image, operands[0], NULL))
			return unable("%s", ckd_error());
		object = describe_image(image, operands[0]);
		ckd_image_close(image);
	}
	if (json)
		print_json(json_object_get(object));
	else if (export)
		print_export(object);
	else
		print_fields(object);
	json_object_put(object);
	return EXIT_OK;
}

static enum exit_status list(char **operands)
{
	static const char row[] = "%-12s %-6s %-7s %9s %-13s %-4s %-5s %s\n";
	struct json_object *array = json_object_new_array();
	struct volume_list volumes;

	sysfs_volumes(&volumes);
	if (volumes.count && !json)
		printf(row, "DEVICE", "VOLSER", "MODEL", "CYLINDERS", "UNIT", "MODE", "BLOCK",
		       "IMAGE");
	for (unsigned int i = 0; i < volumes.count; i++) {
		struct json_object *object = describe_volume(volumes.numbers[i]);
		const char *mode = *text_of(object, "read_only") == 't' ? "ro" :
				   *text_of(object, "sync") == 't' ? "sync" : "rw";

		sysfs_warn_of_writer(volumes.numbers[i]);
		json_object_array_add(array, object);
		if (!json)
			printf(row, text_of(object, "device"), text_of(object, "volser"),
			       text_of(object, "model"), text_of(object, "cylinders"),
			       text_of(object, "control_unit"), mode,
			       text_of(object, "block_layout"), text_of(object, "image"));
	}
	if (json)
		print_json(array);
	else
		json_object_put(array);
	return EXIT_OK;
}

static const struct flag info_flags[] = {
	{ "json", NULL, "print a JSON object", &json },
	{ "export", NULL, "print KEY=VALUE lines for udev", &export },
	SHADOW_FLAG,
	{ }
};

static const struct flag list_flags[] = {
	{ "json", NULL, "print a JSON array", &json },
	{ }
};

COMMAND(info, .operands = "TARGET", .min_operands = 1, .max_operands = 1,
	.summary = "Describe a device or an image", .example = "ckdctl info work.ckd",
	.flags = info_flags, .run = info);

COMMAND(list, .operands = "", .summary = "List the attached volumes", .example = "ckdctl list",
	.flags = list_flags, .run = list);
