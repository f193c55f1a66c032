/* SPDX-License-Identifier: MIT OR GPL-2.0-only */
/* A stand-in for as much of <kunit/test.h> as tests/kunit uses. It prints TAP. */
#ifndef SUPPORT_KUNIT_TEST_H
#define SUPPORT_KUNIT_TEST_H

#include <setjmp.h>

#include "platform.h"

#define KUNIT_PARAM_DESC_SIZE	128

struct kunit {
	const void *param_value;
	bool failed;
	jmp_buf stop;
};

struct kunit_case {
	const char *name;
	void (*run)(struct kunit *test);
	const void *(*next)(const void *previous, char *description);
};

struct kunit_suite {
	const char *name;
	struct kunit_case *test_cases;
	struct kunit_suite *next;
};

void kunit_add_suite(struct kunit_suite *suite);
void kunit_fail(struct kunit *test, const char *format, ...) __attribute__((format(printf, 2, 3)));

/* Run the suites that the operands name, or all. Returns an exit status. */
int kunit_main(int argc, char **argv);

#define KUNIT_CASE(function)		{ #function, function }
#define KUNIT_CASE_PARAM(function, next) { #function, function, next }

#define KUNIT_ARRAY_PARAM(name, array, describe)					\
	static const void *name##_gen_params(const void *previous, char *description)	\
	{										\
		size_t i = previous ? (typeof(&(array)[0]))previous - (array) + 1 : 0;	\
											\
		if (i < ARRAY_SIZE(array))						\
			describe(&(array)[i], description);				\
		return i < ARRAY_SIZE(array) ? &(array)[i] : NULL;			\
	}

#define kunit_test_suite(suite)					\
	static void __attribute__((constructor)) add_##suite(void)	\
	{							\
		kunit_add_suite(&(suite));			\
	}

static inline void kunit_compare(struct kunit *test, const char *file, int line, const char *text,
				 long long got, long long expected, bool fatal)
{
	if (got == expected)
		return;
	kunit_fail(test, "%s:%d: %s is %lld, not %lld", file, line, text, got, expected);
	if (fatal)
		longjmp(test->stop, 1);
}

#define KUNIT_COMPARE(test, a, b, fatal) kunit_compare(test, __FILE__, __LINE__, #a, a, b, fatal)
#define KUNIT_FAIL			kunit_fail
#define KUNIT_EXPECT_EQ(test, a, b)	KUNIT_COMPARE(test, a, b, false)
#define KUNIT_EXPECT_TRUE(test, a)	KUNIT_COMPARE(test, !!(a), true, false)
#define KUNIT_EXPECT_FALSE(test, a)	KUNIT_COMPARE(test, !!(a), false, false)
#define KUNIT_EXPECT_STREQ(test, a, b)	KUNIT_COMPARE(test, strcmp(a, b), 0, false)
#define KUNIT_ASSERT_EQ(test, a, b)	KUNIT_COMPARE(test, a, b, true)
#define KUNIT_ASSERT_NOT_NULL(test, a)	KUNIT_COMPARE(test, !!(a), true, true)

#endif
