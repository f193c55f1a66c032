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
