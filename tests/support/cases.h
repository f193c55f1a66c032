/* SPDX-License-Identifier: MIT OR GPL-2.0-only */
/* Run the case files of tests/cases, and check their "=>" expectations. */
#ifndef SUPPORT_CASES_H
#define SUPPORT_CASES_H

#include <stdbool.h>

/*
 * Each file runs on the usual unit and on internal-disk: whole, by steps and in
 * pieces. Prints TAP, and returns an exit status. Operands name other files.
 */
int cases_main(int argc, char **argv, bool attached);

#endif
