// SPDX-License-Identifier: MIT OR GPL-2.0-only
/* A device line: its options, and the volume that it names. */
#include <unistd.h>

#include "base/error.h"
#include "block.h"
#include "libckd/attached.h"
#include "line.h"

#define USAGE	"use FILE [sf=PATTERN] [ro] [cu=NAME] [sync] [capacity=real|image] [log=FILE] [steps]"

/* Whether @word is among @choices, which "|" ends. */
static bool is(const char *word, const char *choices)
{
	for (const char *end; (end = strchr(choices, '|')); choices = end + 1)
		if (strlen(word) == end - choices && !strncasecmp(word, choices, end - choices))
			return true;
	return false;
}

static const char *value_of(const char *word, const char *name)
{
	return !strncasecmp(word, name, strlen(name)) && word[strlen(name)] ? word + strlen(name) :
									      NULL;
}

/* Hercules' own options for when it writes and how much it reads mean nothing here. */
static bool has_no_effect(const char *word)
{
	const char *serial = value_of(word, "ser=");

	return is(value_of(word, "no") ?: word, "lazywrite|fulltrackio|fulltrkio|ftio|") ||
	       (serial && strlen(serial) == 12 && strspn(serial, "0123456789") == 12);
}

static bool parse_option(struct line *line, const char *word, const char **pattern)
{
	struct ckd_opening *how = &line->how;

	if (value_of(word, "cu="))
		how->control_unit = value_of(word, "cu=");
	else if (value_of(word, "sf="))
		*pattern = value_of(word, "sf=");
	else if (value_of(word, "log="))
		line->log = value_of(word, "log=");
	else if (is(word, "ro|rdonly|readonly|"))
		how->flags |= CKD_READ_ONLY;
	else if (is(word, "fakewrite|fakewrt|fw|"))
		how->fake_writes = true;
	else if (is(word, "sync|"))
		how->flags |= CKD_SYNC;
	else if (is(word, "capacity=image|"))
		how->flags |= CKD_CAPACITY_IMAGE;
	else if (is(word, "capacity=real|"))
		how->flags &= ~CKD_CAPACITY_IMAGE;
	else if (is(word, "logdata|"))
		how->flags |= CKD_LOG_DATA;
	else if (is(word, "force|"))
		how->force = true;
	else if (is(word, "steps|"))
		line->by_steps = true;
	else if (is(value_of(word, "no") ?: word, "syncio|syio|"))
		line->own_thread = value_of(word, "no");
	else
		return has_no_effect(word);
	return true;
}

int line_parse(struct line *line, int argc, char **argv)
{
	struct ckd_opening *how = &line->how;
	const char *pattern = NULL;

	*line = (struct line){ .how.flags = flavour.stands_in ? CKD_CAPACITY_IMAGE : 0 };
	if (argc < 1)
		return ckd_fail(EINVAL, "the device line names no device or image; " USAGE);
	if (flavour.stands_in && access(argv[0], F_OK) && errno == ENOENT &&
	    !strstr(argv[0], ",sf="))
		return ckd_fail(ENOTSUP, "%s: it is no file, but may be a remote device", argv[0]);
	for (int i = 1; i < argc; i++)
		if (!parse_option(line, argv[i], &pattern))
			return ckd_fail(EINVAL, "%s: unknown option \"%s\"; " USAGE, argv[0],
					argv[i]);
	snprintf(line->target, sizeof(line->target), "%s%s%s", argv[0], pattern ? ",sf=" : "",
		 pattern ?: "");
	/* With shadow files, "ro" is said of the base alone. */
	if (pattern) {
		how->writes_base = !(how->flags & CKD_READ_ONLY);
		how->flags &= ~CKD_READ_ONLY;
	}
	how->numbering = block_is_hyperion() ? CKD_NUMBER_LAST : CKD_NUMBER_FIRST;
	how->alone = !how->force;
	how->as_hercules = flavour.stands_in;
	return 0;
}

/* A device keeps what it was attached with: do not let a line promise more. */
static int check_device(const struct line *line, const char *device, const struct ckd_info *info)
{
	if (line->how.flags & ~info->volume_flags & CKD_SYNC)
		return ckd_fail(EINVAL, "%s: its writes are not synchronous; attach it with --sync",
				device);
	if (line->how.fake_writes && info->writes == CKD_WRITES_NONE)
		return ckd_fail(EINVAL, "%s: a device cannot fake writes; detach it", device);
	return 0;
}

int line_open(const struct line *line, struct ckd **ckd, struct ckd_info *info)
{
	char device[CKD_DEVICE_NAME_SIZE];
	const char *target = flavour.stands_in && ckd_attached_as(line->target, device) ?
			     device : line->target;
	int error = ckd_open_as(ckd, target, &line->how) ?: ckd_info(*ckd, info);

	if (!error && ckd_fd(*ckd) >= 0)
		error = check_device(line, target, info);
	if (error) {
		ckd_close(*ckd);
		*ckd = NULL;
	}
	return error;
}
