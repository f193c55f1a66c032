// SPDX-License-Identifier: MIT OR GPL-2.0-only
/* Every case file, through the engine in this process. */
#include "support/cases.h"

int main(int argc, char **argv)
{
	return cases_main(argc, argv, false);
}
