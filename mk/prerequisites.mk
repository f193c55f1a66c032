# SPDX-License-Identifier: MIT OR GPL-2.0-only
# Say what to install, before the compiler stumbles over a missing header.

$(call objects,$(CKDCTL_SOURCES) $(filter-out $(ENGINE_SOURCES),$(LIBRARY_SOURCES))): \
	| $(B)/headers-found

$(B)/headers-found:
	@mkdir -p $(@D)
	@printf '#include <%s.h>\n' stdio libkmod zlib libdeflate bzlib liburing json fuse3/fuse_opt | \
		$(COMPILE) -E -o /dev/null - 2>$@.log || { \
		head -n 1 $@.log; \
		echo "The build needs a C compiler and some libraries. On Debian:"; \
		echo "  sudo apt-get install $(BUILD_PACKAGES)"; exit 1; } >&2
	@mv $@.log $@
