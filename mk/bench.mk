# SPDX-License-Identifier: MIT OR GPL-2.0-only
# "make bench".

$(B)/tests/bench/measure: $(B)/obj/tests/bench/measure.o $(B)/libckd.a
	@mkdir -p $(@D)
	@echo "  LD $@"
	@$(LINK) -o $@ $^ $(LIBRARY_LIBS)

# PARTS chooses among those of tests/bench/run, and leaves out the image tools.
.PHONY: bench
bench: need-test
	@scripts/need time
	@$(MAKE) --no-print-directory client-programs $(B)/tests/bench/measure $(B)/tests/hercules-sweep
	@CKD_S390=$$(tests/vm/kernel s390) tests/bench/run $(PARTS)
	@$(if $(PARTS),true,$(MAKE) --no-print-directory bench-convert)

.PHONY: bench-convert
bench-convert: $(B)/ckdctl
	@scripts/need hercules time python3
	@tests/bench/convert.sh $<
