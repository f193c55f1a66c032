# SPDX-License-Identifier: MIT OR GPL-2.0-only
# Style and static checks. "make lint CHECKS=sparse" runs one of them.

LINT_PACKAGES := git perl shellcheck sparse clang-tidy mandoc

.PHONY: lint
lint:
	@scripts/need $(BUILD_PACKAGES) $(TEST_PACKAGES) $(LINT_PACKAGES) libelf1
	@scripts/lint $(CHECKS) -- -std=gnu11 $(INCLUDES)
