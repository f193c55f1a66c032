# SPDX-License-Identifier: MIT OR GPL-2.0-only
# The test programs: tests/FOLDER/NAME.c becomes $(B)/tests/FOLDER/NAME.

VM_PACKAGES := qemu-system-x86 cpio kmod e2fsprogs xz-utils zstd binutils libelf1
TEST_PACKAGES += libcmocka-dev bats jq python3 fio fdisk xfsprogs btrfs-progs bindfs attr parted \
	strace util-linux-extra

TEST_SOURCES := $(sort $(wildcard $(patsubst %,tests/%/*.c,unit device device/debug device/stock)))
TEST_PROGRAMS := $(patsubst %.c,$(B)/%,$(TEST_SOURCES))
SCENE_SOURCES := tests/support/scene.c tests/support/random-program.c
TEST_LIBS = $(CKDCTL_LIBS) -lcmocka

.PHONY: need-vm need-test test-programs
need-vm:
	@scripts/need $(BUILD_PACKAGES) $(VM_PACKAGES)

need-test:
	@scripts/need $(BUILD_PACKAGES) $(VM_PACKAGES) $(TEST_PACKAGES)

test-programs: $(TEST_PROGRAMS)

$(B)/obj/tests/%.o: INCLUDES += -Itests

# An archive, so that a program takes only the parts that it uses.
$(B)/tests/support.a: $(call objects,$(wildcard tests/support/*.c) \
				     $(filter-out userspace/ckdctl/%,$(CKDCTL_SOURCES)))
	@mkdir -p $(@D)
	@rm -f $@
	@$(AR) rcs $@ $^

$(TEST_PROGRAMS): $(B)/%: $(B)/obj/%.o $(B)/tests/support.a $(B)/libckd.a
	@mkdir -p $(@D)
	@echo "  LD $@"
	@$(LINK) -o $@ $(filter %.o,$^) $(filter %.a,$^) $(TEST_LIBS)

# It replaces calls of the C library, so it must not be in the archive.
$(B)/tests/unit/store: $(B)/obj/tests/support/programs/recorder.o

.PHONY: test test-quick test-ports build-packages
test:
	@tests/run

# No kernel is built. The module runs the files that say most in the least time.
test-quick:
	@tests/run unit tool tests/device/cases.c tests/device/attach.sh

test-ports:
	@tests/run --all debug 6.1 backports newest ports

build-packages:
	@echo $(BUILD_PACKAGES)
