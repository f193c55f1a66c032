# SPDX-License-Identifier: MIT OR GPL-2.0-only
# The main job from end to end, in a guest.

.PHONY: demo
demo: need-vm
	@scripts/need hercules
	@echo "Building the tools and the module"
	@$(MAKE) -s B=build tools build/module/6.12/ckd.ko >/dev/null
	@demo/run build/demo $(CURDIR)/tests/vm-run
