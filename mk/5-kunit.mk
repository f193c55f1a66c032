# SPDX-License-Identifier: MIT OR GPL-2.0-only
# The case files and the KUnit suites outside the kernel.

$(B)/tests/support.a: $(call objects,tests/kunit/pattern.c tests/kunit/stepper.c)
