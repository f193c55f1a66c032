# SPDX-License-Identifier: MIT OR GPL-2.0-only
# The module, in $(B)/module/KERNEL: for the running kernel, and for the guests'.

KDIR ?= /lib/modules/$(shell uname -r)/build
MODULE_SOURCES := Kbuild scripts/build-module $(shell find driver uapi -type f)

# "all" without the module for the running kernel.
.PHONY: tools module
tools:
	@$(MAKE) --no-print-directory all KDIR=

ifneq ($(and $(KDIR),$(wildcard $(KDIR)/Makefile)),)
all: module
endif

# Kbuild alone can tell whether the kernel has changed.
module:
	@test -e $(KDIR)/Makefile || \
		{ echo "$(KDIR): no kernel headers; install linux-headers-$$(uname -r)" >&2; exit 1; }
	@echo "  KO $(B)/module/host/ckd.ko"
	@scripts/build-module $(B)/module/host -C $(KDIR)

$(B)/module/debug/ckd.ko: $(shell find tests/kunit -type f 2>/dev/null)
$(B)/module/debug/ckd.ko: MODULE_OPTIONS := CONFIG_CKD_KUNIT_TEST=m

$(B)/module/%/ckd.ko: $(MODULE_SOURCES)
	@echo "  KO $@"
	@kernel=$$(tests/vm/kernel $*) && \
		tests/vm/inside $$kernel scripts/build-module --strict $(@D) \
			$$(cat $$kernel/kbuild) -j2 $(MODULE_OPTIONS)
