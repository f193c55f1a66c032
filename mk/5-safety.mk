# SPDX-License-Identifier: MIT OR GPL-2.0-only
# The evidence for docs/promises.md, in its long forms.

PROGRAM_FUZZ_PACKAGES := clang llvm libclang-rt-dev
TEST_PACKAGES += $(PROGRAM_FUZZ_PACKAGES) libc6-dev-i386 lib32gcc-$(shell gcc -dumpversion)-dev
FUZZ_SECONDS ?= 1200

.PHONY: fuzz fuzz-engine fuzz-text program-fuzzers
fuzz: fuzz-engine fuzz-text

fuzz-engine fuzz-text: fuzz-%:
	@tests/fuzz/programs $* -max_total_time=$(FUZZ_SECONDS)

PROGRAM_FUZZ_FLAGS := -O1 -g -fsanitize=address,undefined,fuzzer-no-link -fno-sanitize-recover=all \
	-fprofile-instr-generate -fcoverage-mapping

program-fuzzers:
	@scripts/need $(BUILD_PACKAGES) $(PROGRAM_FUZZ_PACKAGES)
	@$(MAKE) --no-print-directory B=build/fuzz-programs CC=clang CFLAGS='$(PROGRAM_FUZZ_FLAGS)' \
		$(addprefix build/fuzz-programs/,engine text program-seeds)

SCENE_SOURCES := tests/support/scene.c tests/support/random-program.c

$(B)/engine: $(call objects,tests/fuzz/engine.c tests/support/memory-volume.c $(SCENE_SOURCES) \
			    $(ENGINE_SOURCES))
	@$(LINK) -fsanitize=fuzzer -o $@ $^

$(B)/text: $(call objects,tests/fuzz/text.c $(wildcard userspace/text/*.c) \
			  userspace/vtoc/ebcdic.c userspace/libckd/error.c userspace/libckd/words.c \
			  $(ENGINE_SOURCES))
	@$(LINK) -fsanitize=fuzzer -o $@ $^ -ljson-c

$(B)/program-seeds: $(call objects,tests/fuzz/program-seeds.c $(SCENE_SOURCES))
	@$(LINK) -o $@ $^

# Static, and from source, because there is no 32-bit build of the libraries.
test-programs: $(B)/tests/model-caller-32 $(B)/tests/model-caller-64

$(B)/tests/model-caller-%: tests/model/caller.c tests/support/model.c tests/support/lab.c \
		$(SCENE_SOURCES) $(wildcard tests/support/*.h) uapi/linux/ckd.h
	@mkdir -p $(@D)
	@echo "  LD $@"
	@$(COMPILE) -m$* -static -Itests -idirafter /usr/include/x86_64-linux-gnu -o $@ $(filter %.c,$^)

# One after the other: each guest wants both cores.
.PHONY: soak soak-model soak-calls soak-faults soak-power mutants
soak:
	@for part in soak-model soak-calls soak-faults soak-power; do \
		$(MAKE) --no-print-directory $$part || exit; done

SOAK_SECONDS ?= 1200

soak-model soak-calls soak-faults soak-power mutants: need-test

soak-model:
	@$(MAKE) -s $(B)/tests/unit/model $(B)/tests/model-caller-32 $(B)/tests/model-caller-64
	@CKD_PROGRAMS=10000000 $(B)/tests/unit/model
	@CKD_PROGRAMS=50000 tests/vm-run bash tests/device/model.sh

soak-calls:
	@CKD_SECONDS=$(SOAK_SECONDS) tests/vm-run --kernel debug --kmemleak \
		--timeout $$(($(SOAK_SECONDS) + 1200)) build/tests/debug/random-calls

soak-faults:
	@CKD_STRIDE=1 tests/vm-run --kernel debug --kmemleak build/tests/debug/fault-injection

soak-power:
	@CKD_CUTS=100 CKD_REBOOTS=5 bash tests/host/power-cuts.sh

mutants:
	@tests/model/mutants
