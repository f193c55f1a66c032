# SPDX-License-Identifier: MIT OR GPL-2.0-only
# "make fuzz", or "make fuzz-NAME" for one fuzzer. FUZZ_SECONDS is processor time.

FUZZ_PACKAGES := clang llvm libclang-rt-dev procps
TEST_PACKAGES += $(FUZZ_PACKAGES)
FUZZERS := engine text compressed flat vtoc contents cms edf
FUZZ_SECONDS ?= 1200
FUZZ_FLAGS := -O1 -g -fsanitize=address,undefined,fuzzer-no-link -fno-sanitize-recover=all \
	-fprofile-instr-generate -fcoverage-mapping
FUZZ_PROGRAMS := engine text image-readers image-vtoc image-contents
SEED_PROGRAMS := program-seeds image-seeds

.PHONY: fuzz fuzzers $(FUZZERS:%=fuzz-%)
fuzz: $(FUZZERS:%=fuzz-%)

$(FUZZERS:%=fuzz-%): fuzz-%: fuzzers
	@CKD_SECONDS=$(FUZZ_SECONDS) tests/fuzz/run $*

fuzzers:
	@scripts/need $(BUILD_PACKAGES) $(FUZZ_PACKAGES)
	@$(MAKE) -s B=build/fuzz CC=clang CFLAGS='$(FUZZ_FLAGS)' \
		$(addprefix build/fuzz/,$(FUZZ_PROGRAMS) $(SEED_PROGRAMS)) >/dev/null

$(B)/fuzzed.a: $(call objects,$(LIBRARY_SOURCES) $(filter-out userspace/ckdctl/%,$(CKDCTL_SOURCES)) \
			      $(SCENE_SOURCES) tests/support/memory-volume.c \
			      tests/support/sample-volume.c tests/support/sample-minidisk.c)
	@rm -f $@
	@$(AR) rcs $@ $^

$(addprefix $(B)/,$(FUZZ_PROGRAMS) $(SEED_PROGRAMS)): $(B)/%: $(B)/obj/tests/fuzz/%.o $(B)/fuzzed.a
	@$(LINK) $(if $(filter $*,$(FUZZ_PROGRAMS)),-fsanitize=fuzzer) -o $@ $^ $(CKDCTL_LIBS)
