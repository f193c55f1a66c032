/* SPDX-License-Identifier: MIT OR GPL-2.0-only */
/* What ckdctl's commands share: registration, options, errors and exit status. */
#ifndef CKDCTL_COMMAND_H
#define CKDCTL_COMMAND_H

#include <stdbool.h>
#include <stdint.h>

#include <json.h>

enum exit_status {
	EXIT_OK,
	EXIT_FAULT,	/* the volume or the program is at fault */
	EXIT_UNABLE,	/* the job could not be done */
};

/**
 * struct flag - one --option
 * @name: without the dashes
 * @argument: name of its value in the help, or NULL if it takes none
 * @help: one line
 * @value: gets the value, or "" if it takes none; stays NULL if not given
 */
struct flag {
	const char *name;
	const char *argument;
	const char *help;
	const char **value;
};

/**
 * struct command - one subcommand
 * @name: as typed
 * @operands: for the help, as "IMAGE TYPE[-MODEL]"
 * @min_operands: fewer are refused
 * @max_operands: more are refused
 * @summary: one line
 * @example: a command line, which the tests run
 * @flags: ends with an entry that has no name; may be NULL
 * @run: gets the operands, ending with NULL
 */
struct command {
	const char *name;
	const char *operands;
	int min_operands;
	int max_operands;
	const char *summary;
	const char *example;
	const struct flag *flags;
	enum exit_status (*run)(char **operands);
};

/* Define a command. The linker gathers them, so each lives in one file. */
#define COMMAND(id, ...)							\
	static const struct command command_##id = { .name = #id, __VA_ARGS__ };\
	static const struct command *const entry_##id				\
		__attribute__((used, section("commands"))) = &command_##id

extern const struct command *const first_command[] __asm__("__start_commands");
extern const struct command *const end_of_commands[] __asm__("__stop_commands");

/* Print "ckdctl: " and one line on standard error. */
void warning(const char *format, ...) __attribute__((format(printf, 1, 2)));
enum exit_status unable(const char *format, ...) __attribute__((format(printf, 1, 2)));

/* Put '?' for each control character, and for each byte that is not part of UTF-8. */
void make_printable(char *text);

/* A decimal number within bounds. Otherwise says so, naming @what, and returns false. */
bool parse_number(const char *what, const char *text, uint64_t least, uint64_t most,
		  uint64_t *number);

/* Print @object on one line, and free it. */
void print_json(struct json_object *object);

#endif
