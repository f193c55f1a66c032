// SPDX-License-Identifier: MIT OR GPL-2.0-only
/* Parse channel programs, and lay them out in guest storage. */
#include <ctype.h>
#include <search.h>
#include <stdarg.h>
#include <stdio.h>

#include "base/error.h"
#include "data.h"
#include "decode.h"
#include "engine/env.h"
#include "libckd.h"
#include "program.h"

#define TIC		0x08
#define GUARD_CCWS	2	/* invalid ones, so that running off the end is a program check */

/* A label where it is defined, or where a TIC names it. */
struct label {
	const char *name;
	size_t ccw;
};

struct parser {
	struct text_file *file;
	const char *name;
	unsigned int line;
	size_t total_ccws;
	size_t storage_room, program_room;
	/* The program in hand. */
	struct text_program program;
	size_t ccw_room, expected, expected_room;
	void *labels;
	struct label *tics;
	size_t tic_count, tic_room;
};

__attribute__((format(printf, 2, 3)))
static int fault(const struct parser *parser, const char *format, ...)
{
	char text[256];
	va_list arguments;

	va_start(arguments, format);
	vsnprintf(text, sizeof(text), format, arguments);
	va_end(arguments);
	return ckd_fail(EINVAL, "%s:%u: %s", parser->name, parser->line, text);
}

/* Make room for @count items in the array that @array points to. */
static int grow(const struct parser *parser, void *array, size_t *room, size_t count, size_t size)
{
	void *items;

	memcpy(&items, array, sizeof(items));
	if (items && count <= *room)
		return 0;
	items = reallocarray(items, count + count / 2, size);
	if (!items)
		return ckd_fail_errno(parser->name);
	memcpy(array, &items, sizeof(items));
	*room = count + count / 2;
	return 0;
}

/* Take zeroed guest storage, on a doubleword boundary. */
static int allocate(struct parser *parser, size_t size, uint32_t *address)
{
	struct text_file *file = parser->file;
	size_t end = file->storage_size + roundup(size, 8);
	int err;

	if (end > TEXT_MAX_STORAGE)
		return fault(parser, "the buffers pass the limit of 1 GiB; split the file");
	err = grow(parser, &file->storage, &parser->storage_room, end + 1, 1);
	if (err)
		return err;
	*address = file->storage_size;
	memset(file->storage + *address, 0, end - *address);
	file->storage_size = end;
	return 0;
}

/* Cut the next word out of a line. Returns NULL at its end, or at a comment. */
static char *next_word(char **rest)
{
	char *word = *rest + strspn(*rest, " "), *end = word;

	if (!*word || *word == '#')
		return NULL;
	if (tolower((unsigned char)word[0]) == 'e' && word[1] == '\'')
		end = strchrnul(word + 2, '\'');
	end += strcspn(end, " #");
	*rest = *end == ' ' ? end + 1 : end;
	*end = 0;
	return word;
}

static int compare_labels(const void *a, const void *b)
{
	return strcasecmp(((const struct label *)a)->name, ((const struct label *)b)->name);
}

static int define_label(struct parser *parser, const char *name)
{
	struct label *label = malloc(sizeof(*label)), **found = NULL;

	if (label) {
		*label = (struct label){ name, parser->program.count };
		found = tsearch(label, &parser->labels, compare_labels);
	}
	if (found && *found == label)
		return 0;
	free(label);
	return found ? fault(parser, "label '%.40s' is defined twice; rename one", name) :
		       ckd_fail_errno(parser->name);
}

/* Two hex digits, or a command's name with hyphens for blanks and perhaps "-MT". */
static int parse_code(const char *word)
{
	if (strlen(word) == 2)
		return text_hex_byte(word);
	for (int code = 0; code < 256; code++) {
		const char *name = ckd_command_name(code), *typed = word;

		for (; name && *name; name++) {
			if (*name == ',')
				continue;
			if (tolower((unsigned char)*typed) != (*name == ' ' ? '-' : tolower(*name)))
				break;
			typed++;
		}
		if (name && !*name && !*typed)
			return code;
	}
	return -1;
}

static int parse_flags(const char *word)
{
	static const char * const names[] = { "CD", "CC", "SLI", "SKIP" };
	int flags = 0;

	if (strcmp(word, "-") == 0)
		return 0;
	do {
		size_t length = strcspn(word, ","), i = 0;

		while (strlen(names[i]) != length || strncasecmp(word, names[i], length) != 0)
			if (++i == ARRAY_SIZE(names))
				return -1;
		flags |= CKD_CCW_CD >> i;
		word += length;
	} while (*word++);
	return flags;
}

static int parse_tic(struct parser *parser, struct text_ccw *ccw, char *rest)
{
	const char *target = next_word(&rest);
	int err;

	if (!target || next_word(&rest))
		return fault(parser, "expected 'TIC LABEL'");
	err = grow(parser, &parser->tics, &parser->tic_room, parser->tic_count + 1,
		   sizeof(*parser->tics));
	if (err)
		return err;
	parser->tics[parser->tic_count++] = (struct label){ target, parser->program.count };
	ccw->code = TIC;
	ccw->tic = true;
	return 0;
}

static int parse_command(struct parser *parser, struct text_ccw *ccw, const char *word, char *rest)
{
	const char *flag_word = next_word(&rest), *count_word = next_word(&rest);
	int code = parse_code(word), flags, err;
	unsigned int count;
	size_t used = 0;

	if (code < 0)
		return fault(parser,
			     "'%.40s' is no command; write two hex digits, or a name such as SEEK",
			     word);
	if (!count_word)
		return fault(parser, "expected 'CODE FLAGS COUNT [DATA...]'");
	flags = parse_flags(flag_word);
	if (flags < 0)
		return fault(parser,
			     "bad flags '%.40s'; write '-' or a comma list of CC, CD, SLI, SKIP",
			     flag_word);
	if (!text_decimal(count_word, UINT16_MAX, &count))
		return fault(parser, "the count '%.40s' is not a decimal number from 0 to 65535",
			     count_word);
	ccw->code = code;
	ccw->flags = flags;
	ccw->count = count;
	ccw->reported = true;
	err = allocate(parser, count, &ccw->address);

	while (!err && (word = next_word(&rest))) {
		const char *wrong = text_add_data(word, parser->file->storage + ccw->address, count,
						  &used);

		ccw->reported = false;
		if (wrong)
			err = fault(parser, "the data '%.40s' %s", word, wrong);
	}
	return err;
}

static int parse_ccw(struct parser *parser, char *rest)
{
	struct text_program *program = &parser->program;
	struct text_ccw ccw = { .line = parser->line };
	size_t length = strcspn(rest, " :#");
	const char *word;
	int err;

	if (length && rest[length] == ':') {
		rest[length] = 0;
		err = define_label(parser, rest);
		if (err)
			return err;
		rest += length + 1;
	}
	word = next_word(&rest);
	if (!word)
		return fault(parser, "a label needs its CCW on the same line");
	if (++parser->total_ccws > TEXT_MAX_CCWS)
		return fault(parser, "more than %d CCWs; split the file", TEXT_MAX_CCWS);

	err = strcasecmp(word, "tic") == 0 ? parse_tic(parser, &ccw, rest) :
					     parse_command(parser, &ccw, word, rest);
	err = err ?: grow(parser, &program->ccws, &parser->ccw_room, program->count + 1,
			  sizeof(ccw));
	if (!err && program->ccws)
		program->ccws[program->count++] = ccw;
	return err;
}

static int add_expectations(struct parser *parser, const char *words)
{
	size_t length = strcspn(words, "#");
	int err = grow(parser, &parser->program.expectations, &parser->expected_room,
		       parser->expected + length + 2, 1);

	if (!err)
		parser->expected += sprintf(parser->program.expectations + parser->expected,
					    " %.*s", (int)length, words);
	return err;
}

static int resolve_tics(struct parser *parser)
{
	for (size_t i = 0; i < parser->tic_count; i++) {
		struct label **target = tfind(&parser->tics[i], &parser->labels, compare_labels);
		struct text_ccw *ccw = &parser->program.ccws[parser->tics[i].ccw];

		if (!target) {
			parser->line = ccw->line;
			return fault(parser, "no label '%.40s' in this program",
				     parser->tics[i].name);
		}
		ccw->address = parser->program.start + (*target)->ccw * TEXT_CCW_SIZE;
	}
	return 0;
}

/* Forget the program in hand, or what is left of it once the file owns it. */
static void next_program(struct parser *parser)
{
	free(parser->program.ccws);
	free(parser->program.expectations);
	tdestroy(parser->labels, free);
	parser->program = (struct text_program){ };
	parser->labels = NULL;
	parser->ccw_room = 0;
	parser->expected = 0;
	parser->expected_room = 0;
	parser->tic_count = 0;
}

static int end_program(struct parser *parser)
{
	struct text_program *program = &parser->program;
	struct text_file *file = parser->file;
	int err;

	if (program->count) {
		err = allocate(parser, (program->count + GUARD_CCWS) * TEXT_CCW_SIZE,
			       &program->start);
		err = err ?: resolve_tics(parser);
		err = err ?: grow(parser, &file->programs, &parser->program_room, file->count + 1,
				  sizeof(*program));
		if (err)
			return err;
		for (size_t i = 0; i < program->count; i++) {
			uint8_t *bytes = file->storage + program->start + i * TEXT_CCW_SIZE;

			bytes[0] = program->ccws[i].code;
			bytes[1] = program->ccws[i].flags;
			put_unaligned_be16(program->ccws[i].count, bytes + 2);
			put_unaligned_be32(program->ccws[i].address, bytes + 4);
		}
		file->programs[file->count++] = *program;
		*program = (struct text_program){ };
	}
	next_program(parser);
	return 0;
}

/* To a runner this is a comment, so a faulty one is no error. */
static void note_volume(struct text_file *file, char *rest)
{
	const char *keyword = next_word(&rest), *type = next_word(&rest);
	const char *cylinders = next_word(&rest);

	if (cylinders && strcasecmp(keyword, "volume") == 0 &&
	    text_decimal(cylinders, UINT32_MAX, &file->cylinders))
		snprintf(file->device_type, sizeof(file->device_type), "%s", type);
}

static int parse_line(struct parser *parser, char *line)
{
	line += strspn(line, " ");
	if (strncmp(line, "#!", 2) == 0)
		note_volume(parser->file, line + 2);
	if (!*line || *line == '#')
		return 0;
	if (strncmp(line, "=>", 2) == 0)
		return add_expectations(parser, line + 2);
	if (strncmp(line, "---", 3) == 0 && strchr("#", line[3 + strspn(line + 3, " ")]))
		return end_program(parser);
	return parse_ccw(parser, line);
}

static int too_large(const char *name)
{
	return ckd_fail(EFBIG, "%s: larger than the limit of %d MiB for a program file; split it",
			name, TEXT_MAX_SIZE >> 20);
}

int text_parse(struct text_file *file, const char *name, const void *bytes, size_t size,
	       uint32_t base)
{
	struct parser parser = { .file = file, .name = name };
	char *text, *rest;
	uint32_t zero;
	int err;

	*file = (struct text_file){ .device_type = "3390", .cylinders = 10 };
	if (size > TEXT_MAX_SIZE)
		return too_large(name);
	text = text_decode(name, bytes, size);
	if (!text)
		return -EINVAL;

	err = allocate(&parser, base, &zero);
	for (rest = text; rest && !err;) {
		parser.line++;
		err = parse_line(&parser, strsep(&rest, "\n"));
	}
	err = err ?: end_program(&parser);
	if (!err && !file->count)
		err = ckd_fail(EINVAL, "%s: no channel program; write one CCW a line", name);

	next_program(&parser);
	free(parser.tics);
	free(text);
	if (err)
		text_free(file);
	return err;
}

int text_load(struct text_file *file, const char *name, uint32_t base)
{
	FILE *in = strcmp(name, "-") == 0 ? stdin : fopen(name, "re");
	char *bytes = in ? malloc(TEXT_MAX_SIZE + 1) : NULL;
	size_t size = bytes ? fread(bytes, 1, TEXT_MAX_SIZE + 1, in) : 0;
	int err = !bytes || ferror(in) ? ckd_fail_errno(name) :
					 text_parse(file, name, bytes, size, base);

	free(bytes);
	if (in && in != stdin)
		fclose(in);
	return err;
}

void text_free(struct text_file *file)
{
	for (size_t i = 0; i < file->count; i++) {
		free(file->programs[i].ccws);
		free(file->programs[i].expectations);
	}
	free(file->programs);
	free(file->storage);
	*file = (struct text_file){ };
}
