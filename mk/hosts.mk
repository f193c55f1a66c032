# SPDX-License-Identifier: MIT OR GPL-2.0-only
# "make test-hosts": one volume, shared by two guests with a kernel each.

test-programs: $(B)/tests/counter
$(B)/tests/counter: $(call objects,tests/support/programs/counter.c) $(B)/libckd.a
	@mkdir -p $(@D)
	@echo "  LD $@"
	@$(LINK) -o $@ $^ $(LIBRARY_LIBS)

.PHONY: test-hosts
test-hosts: need-test
	@$(MAKE) -s client-programs $(B)/tests/counter >/dev/null
	@tests/system/hosts/run
