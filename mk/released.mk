# SPDX-License-Identifier: MIT OR GPL-2.0-only
# The released ckdctl and libckd, and a program built against them (tests/released).

test-programs: $(B)/released/caller

$(B)/released/caller: tests/released/caller.c tests/released/3b6c348.tar.xz
	@mkdir -p $(@D)
	@tar -xf $(word 2,$^) -C $(@D)
	@$(MAKE) -s -C $(@D) B=build CFLAGS=-O0
	@$(LINK) -I$(@D)/uapi -I$(@D)/userspace/libckd -o $@ $< -L$(@D)/build -lckd
