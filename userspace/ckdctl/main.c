// SPDX-License-Identifier: MIT OR GPL-2.0-only
/* Find the command, parse its options, and print the help. */
#include <errno.h>
#include <getopt.h>
#include <inttypes.h>
#include <locale.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>
#include <wchar.h>
#include <wctype.h>

#include "command.h"

#define MAX_FLAGS	16
#define FIRST_FLAG	256	/* above every short option */

/* Make a volume, use it, look into it, and mend it. */
static const char * const order_of_use[] = {
	"create", "format", "convert", "attach", "list", "partitions", "run", "stat", "rejected",
	"detach", "info", "ls", "cat", "extract", "mount", "put", "rm", "map", "dump", "check",
	"shadow", "compact", NULL
};

void make_printable(char *text)
{
	locale_t utf8 = newlocale(LC_CTYPE_MASK, "C.UTF-8", NULL), before = uselocale(utf8);

	while (*text) {
		mbstate_t state = { };
		wchar_t character;
		size_t length = mbrtowc(&character, text, strlen(text), &state);

		if (length > 4 || iswcntrl(character)) {
			*text = '?';
			length = 1;
		}
		text += length;
	}
	uselocale(before);
	if (utf8)
		freelocale(utf8);
}

/* A name may hold anything, and the message must stay one harmless line. */
static void complain(const char *format, va_list arguments)
{
	char text[2048];

	vsnprintf(text, sizeof(text), format, arguments);
	make_printable(text);
	fflush(stdout);
	fprintf(stderr, "ckdctl: %s\n", text);
}

void warning(const char *format, ...)
{
	va_list arguments;

	va_start(arguments, format);
	complain(format, arguments);
	va_end(arguments);
}

enum exit_status unable(const char *format, ...)
{
	va_list arguments;

	va_start(arguments, format);
	complain(format, arguments);
	va_end(arguments);
	return EXIT_UNABLE;
}

bool parse_number(const char *what, const char *text, uint64_t least, uint64_t most,
		  uint64_t *number)
{
	char *end;

	errno = 0;
	*number = strtoull(text, &end, 10);
	if (*text >= '0' && *text <= '9' && !*end && !errno && *number >= least && *number <= most)
		return true;
	warning("%s: '%s' is not a number from %" PRIu64 " to %" PRIu64, what, text, least, most);
	return false;
}

void print_json(struct json_object *object)
{
	puts(json_object_to_json_string_ext(object, JSON_C_TO_STRING_PLAIN |
						    JSON_C_TO_STRING_NOSLASHESCAPE));
	json_object_put(object);
}

/* A command's place in the order of use. One that is not named here comes last. */
static size_t place_of(const struct command *command)
{
	size_t place = 0;

	while (order_of_use[place] && strcmp(order_of_use[place], command->name) != 0)
		place++;
	return place;
}

static enum exit_status overview(FILE *out)
{
	fputs("usage: ckdctl COMMAND [OPTION...] [OPERAND...]\n\n", out);
	for (size_t place = 0; place < sizeof(order_of_use) / sizeof(*order_of_use); place++)
		for (const struct command *const *c = first_command; c != end_of_commands; c++)
			if (place_of(*c) == place)
				fprintf(out, "  %-10s %s\n", (*c)->name, (*c)->summary);
	fputs("\n'ckdctl COMMAND --help' gives its options and an example.\n", out);
	return out == stdout ? EXIT_OK : EXIT_UNABLE;
}

static enum exit_status help(const struct command *command)
{
	printf("usage: ckdctl %s %s%s\n\n%s.\n", command->name,
	       command->flags ? "[OPTION...] " : "", command->operands, command->summary);
	if (command->flags)
		putchar('\n');
	for (const struct flag *flag = command->flags; flag && flag->name; flag++) {
		int width = printf("  --%s %s", flag->name, flag->argument ?: "");

		printf("%*s%s\n", width < 26 ? 26 - width : 1, "", flag->help);
	}
	printf("\nExample:\n  %s\n", command->example);
	return EXIT_OK;
}

/* As Hercules' tools do, take sf=PATTERN as part of the name before it. Returns the new count. */
static int join_patterns(char **operands)
{
	int count = 0;

	for (char **word = operands; *word; word++) {
		char *joined;

		if (count && strncmp(*word, "sf=", 3) == 0 && access(*word, F_OK) &&
		    asprintf(&joined, "%s,%s", operands[count - 1], *word) >= 0)
			operands[count - 1] = joined;
		else
			operands[count++] = *word;
	}
	operands[count] = NULL;
	return count;
}

static enum exit_status run(const struct command *command, int argc, char **argv)
{
	struct option options[MAX_FLAGS + 2] = { { "help", no_argument, NULL, 'h' } };
	int found;

	for (int i = 0; command->flags && command->flags[i].name && i < MAX_FLAGS; i++)
		options[i + 1] = (struct option){
			.name = command->flags[i].name,
			.has_arg = command->flags[i].argument ? required_argument : no_argument,
			.val = FIRST_FLAG + i,
		};

	while ((found = getopt_long(argc, argv, ":h", options, NULL)) != -1) {
		if (found == 'h')
			return help(command);
		if (found < FIRST_FLAG || !command->flags)
			return unable("%s: %s '%s'; see 'ckdctl %s --help'", command->name,
				      found == ':' ? "no value after" : "unknown option",
				      argv[optind - 1], command->name);
		*command->flags[found - FIRST_FLAG].value = optarg ?: "";
	}
	found = join_patterns(argv + optind);
	if (found < command->min_operands || found > command->max_operands)
		return unable("%s takes %s; see 'ckdctl %s --help'", command->name,
			      *command->operands ? command->operands : "no operand", command->name);
	return command->run(argv + optind);
}

static enum exit_status dispatch(int argc, char **argv)
{
	if (argc < 2)
		return overview(stderr);
	if (strcmp(argv[1], "--version") == 0) {
		puts("ckdctl " CKD_VERSION);
		return EXIT_OK;
	}
	if (strcmp(argv[1], "--help") == 0 || strcmp(argv[1], "-h") == 0 ||
	    strcmp(argv[1], "help") == 0)
		return overview(stdout);
	for (const struct command *const *c = first_command; c != end_of_commands; c++)
		if (strcmp((*c)->name, argv[1]) == 0)
			return run(*c, argc - 1, argv + 1);
	return unable("unknown command '%s'; see 'ckdctl --help'", argv[1]);
}

int main(int argc, char **argv)
{
	enum exit_status status = dispatch(argc, argv);

	if (fflush(stdout) || ferror(stdout))
		return unable("standard output: %s", strerror(errno ?: EIO));
	return status;
}
