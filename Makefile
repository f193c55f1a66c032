# SPDX-License-Identifier: MIT OR GPL-2.0-only
#
# "make" builds the tools, the library and the Hercules plug-in into build/,
# and the module if the running kernel's headers are there. mk/ has the rest.

VERSION := 1.0.0
B ?= build

.PHONY: all clean
all:

# These two define what the others use.
FIRST := mk/userspace.mk mk/test.mk
include $(FIRST) $(filter-out $(FIRST),$(sort $(wildcard mk/*.mk)))

clean:
	rm -rf $(B)
