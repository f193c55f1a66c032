# SPDX-License-Identifier: MIT OR GPL-2.0-only
# The image tools: their libraries, their benchmark and their fuzzers.

BUILD_PACKAGES += libdeflate-dev
LIBRARY_LIBS += -ldeflate
CKDCTL_LIBS += -ldeflate

IMAGE_FUZZ_PACKAGES := clang libclang-rt-dev llvm
TEST_PACKAGES += $(IMAGE_FUZZ_PACKAGES) hercules jq python3
FUZZ_SECONDS ?= 1200
IMAGE_FUZZ_OPTIONS = -max_total_time=$(FUZZ_SECONDS)
IMAGE_FUZZERS := image-readers image-vtoc

.PHONY: fuzz fuzz-images
fuzz: fuzz-images

fuzz-images:
	@scripts/need $(BUILD_PACKAGES) $(IMAGE_FUZZ_PACKAGES)
	@$(MAKE) -s B=$(B)/fuzz-images CC=clang CFLAGS="-O1 -g -fprofile-instr-generate \
		-fcoverage-mapping -fsanitize=fuzzer-no-link,address,undefined \
		-fno-sanitize-recover=all" \
		$(addprefix $(B)/fuzz-images/,$(IMAGE_FUZZERS) image-seeds) >/dev/null
	@tests/fuzz/images.sh $(B)/fuzz-images $(IMAGE_FUZZ_OPTIONS)

$(B)/image-tools.a: $(call objects,driver/engine/geometry.c userspace/libckd/error.c \
		tests/support/sample-volume.c $(wildcard userspace/image/*.c userspace/vtoc/*.c))
	@rm -f $@
	@$(AR) rcs $@ $^

$(addprefix $(B)/,$(IMAGE_FUZZERS) image-seeds): $(B)/%: $(B)/obj/tests/fuzz/%.o $(B)/image-tools.a
	@$(LINK) $(if $(filter $*,$(IMAGE_FUZZERS)),-fsanitize=fuzzer) -o $@ $^ $(LIBRARY_LIBS)

.PHONY: bench-convert
bench-convert: $(B)/ckdctl
	@scripts/need hercules time python3
	@tests/bench/convert.sh $<
