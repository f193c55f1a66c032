// SPDX-License-Identifier: MIT OR GPL-2.0-only
/* ckdctl shadow and compact: manage the files of a compressed volume. */
#include <unistd.h>

#include "base/error.h"
#include "imaging.h"
#include "libckd.h"
#include "libckd/attached.h"
#include "server/server.h"
#include "store/chain.h"
#include "sysfs.h"

#define ACTIONS		"list|add|merge|drop"
#define SEEK		0x07
#define READ_HOME	0x1a

enum { LIST, ADD, MERGE, DROP };

static const char *json, *force;

static void list(const struct ckd_image *image)
{
	if (!json)
		printf("%-6s %14s  %s\n", "FILE", "BYTES", "NAME");
	for (unsigned int i = 0; i < image->file_count; i++) {
		struct ckd_image_file file = image->files[i];
		struct json_object *object;
		char name[PATH_MAX];

		snprintf(name, sizeof(name), "%s", file.name);
		make_printable(name);
		if (!json) {
			printf("%-6s %14llu  %s\n", i ? (char[2]) { (char)('0' + i) } : "base",
			       (unsigned long long)file.size, name);
			continue;
		}
		object = json_object_new_object();
		json_object_object_add(object, "number", json_object_new_uint64(i));
		json_object_object_add(object, "bytes", json_object_new_uint64(file.size));
		json_object_object_add(object, "name", json_object_new_string(name));
		print_json(object);
	}
}

/* A program without an extent holds every track, so all others are before it or after. */
static int hold_volume(struct ckd *ckd, const char *device)
{
	u8 bytes[6] = { };
	struct ckd_step step = {
		.data = (uintptr_t)bytes, .count = 6, .code = SEEK, .ccw_flags = CKD_CCW_CC,
	};
	int error = ckd_begin(ckd, CKD_WAIT) ?: ckd_step(ckd, &step);

	step.code = READ_HOME;
	step.count = 5;
	if (!error && step.ending.state == CKD_GOING_ON)
		error = ckd_step(ckd, &step);
	if (!error && step.ending.state != CKD_GOING_ON)
		return ckd_fail(EIO, "%s: %s; see the system's log", device,
				ckd_reason_text(step.ending.reason));
	return error;
}

static int snapshot(const char *device, unsigned int number)
{
	int server = server_reach(number), error;
	struct ckd *ckd = NULL;

	if (server < 0)
		return ckd_fail(ENOTCONN, "%s: its server is gone; detach it, and attach it again",
				device);
	error = ckd_open(&ckd, device, 0, NULL) ?: hold_volume(ckd, device) ?: ckd_flush(ckd) ?:
		server_snapshot(server);
	ckd_close(ckd);
	close(server);
	return error;
}

static int add(struct ckd_image *image, const char *name)
{
	char device[CKD_DEVICE_NAME_SIZE];
	unsigned int number;

	if (ckd_attached_as(name, device) && sysfs_volume_of(device, &number))
		return snapshot(device, number);
	return ckd_io_share(&image->files[image->file_count - 1]) ?: ckd_chain_add(image);
}

/* A device stands for the files behind it. */
static const char *files_of(const char *operand)
{
	static char name[PATH_MAX];
	unsigned int number;

	if (strncmp(operand, "/dev/ckd", 8) != 0 || !sysfs_volume_of(operand, &number))
		return with_shadows(operand);
	snprintf(name, sizeof(name), "%s", sysfs_text(number, "backing_file"));
	return *name ? name : operand;
}

static enum exit_status shadow(char **operands)
{
	int action = choose("shadow", operands[0], ACTIONS);
	const struct ckd_image_options options = { .may_be_new = true };
	const char *name = files_of(operands[1]);
	struct ckd_image *image = NULL;
	int error = min(action, 0) ?: open_image(&image, name, &options) ?: ckd_chain_check(image);

	if (!error && action == LIST)
		list(image);
	else if (!error)
		error = (force ? 0 : check_alone(image)) ?:
			action == ADD ? add(image, name) :
			action == MERGE ? ckd_chain_merge(image) : ckd_chain_drop(image);
	ckd_image_close(image);
	return conclude(error);
}

static enum exit_status compact(char **operands)
{
	struct ckd_image *image = NULL;
	int error = open_image(&image, files_of(operands[0]), NULL) ?:
		    (force ? 0 : check_alone(image)) ?: ckd_chain_compact(image);

	ckd_image_close(image);
	return conclude(error);
}

static const struct flag flags[] = {
	{ "json", NULL, "list one JSON object for each file", &json },
	{ "force", NULL, "go on although another process writes the volume", &force },
	SHADOW_FLAG,
	{ }
};

COMMAND(shadow, .operands = ACTIONS " BASE,sf=PATTERN", .min_operands = 2, .max_operands = 2,
	.summary = "List a volume's shadow files, add one, or merge or drop the newest",
	.example = "ckdctl shadow add 'work.cckd,sf=work_*.cckd'", .flags = flags, .run = shadow);

COMMAND(compact, .operands = "IMAGE", .min_operands = 1, .max_operands = 1,
	.summary = "Remove the free space of a compressed image, or of its newest shadow file",
	.example = "ckdctl compact work.cckd", .flags = flags + 1, .run = compact);
