// SPDX-License-Identifier: MIT OR GPL-2.0-only
/* Run KUnit suites in a process, and print TAP. */
#include <stdarg.h>

#include "kunit/test.h"

static struct kunit_suite *suites, **last_suite = &suites;
static unsigned int results, failures;

void kunit_add_suite(struct kunit_suite *suite)
{
	*last_suite = suite;
	last_suite = &suite->next;
}

void kunit_fail(struct kunit *test, const char *format, ...)
{
	va_list arguments;

	va_start(arguments, format);
	fputs("# ", stdout);
	vprintf(format, arguments);
	putchar('\n');
	va_end(arguments);
	test->failed = true;
}

static void run_case(const struct kunit_suite *suite, const struct kunit_case *test_case,
		     const void *parameter, const char *name)
{
	static struct kunit test;

	test = (struct kunit){ .param_value = parameter };
	if (!setjmp(test.stop))
		test_case->run(&test);
	failures += test.failed;
	printf("%s %u - %s: %s\n", test.failed ? "not ok" : "ok", ++results, suite->name, name);
}

static void run_suite(const struct kunit_suite *suite)
{
	for (const struct kunit_case *test_case = suite->test_cases; test_case->run; test_case++) {
		char name[KUNIT_PARAM_DESC_SIZE];
		const void *parameter = NULL;

		if (!test_case->next)
			run_case(suite, test_case, NULL, test_case->name);
		while (test_case->next && (parameter = test_case->next(parameter, name)))
			run_case(suite, test_case, parameter, name);
	}
}

int kunit_main(int argc, char **argv)
{
	for (const struct kunit_suite *suite = suites; suite; suite = suite->next) {
		bool chosen = argc == 1;

		for (int i = 1; i < argc; i++)
			chosen |= strcmp(argv[i], suite->name) == 0;
		if (chosen)
			run_suite(suite);
	}
	printf("1..%u\n", results);
	return failures || !results;
}
