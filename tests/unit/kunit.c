// SPDX-License-Identifier: MIT OR GPL-2.0-only
/* The KUnit suites, in this process. Operands choose suites, such as ckd-search. */
#include "support/kunit/test.h"

int main(int argc, char **argv)
{
	return kunit_main(argc, argv);
}
