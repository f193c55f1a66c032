# SPDX-License-Identifier: MIT OR GPL-2.0-only
# The case files and the KUnit suites outside the kernel, and the engine's coverage.

TEST_PACKAGES += gcc-s390x-linux-gnu libc6-dev-s390x-cross qemu-user gcovr

# The rules need only a path to a volume, so they run through a device too.
RULE_SOURCES := $(addprefix tests/kunit/,pattern.c stepper.c sample.c rows.c) \
	$(sort $(wildcard tests/kunit/rules/*.c))
SUITE_SOURCES := $(RULE_SOURCES) tests/kunit/ram.c $(sort $(wildcard tests/kunit/inside/*.c))

$(B)/obj/tests/kunit/%.o: INCLUDES += -Itests/support
$(B)/tests/support.a: $(call objects,tests/kunit/pattern.c tests/kunit/stepper.c)
$(B)/tests/unit/kunit: $(call objects,$(SUITE_SOURCES))
$(B)/tests/device/rows: $(call objects,$(RULE_SOURCES))

# The suites with the engine and no library, for another compiler or other flags.
$(B)/suites: $(call objects,tests/unit/kunit.c tests/support/kunit.c $(SUITE_SOURCES) \
			    $(ENGINE_SOURCES))
	@echo "  LD $@"
	@$(LINK) -o $@ $^

.PHONY: coverage
coverage:
	@tests/kunit/coverage $(B)/coverage
