# SPDX-License-Identifier: MIT OR GPL-2.0-only
# "make soak" and "make mutants": the evidence for docs/promises.md, in its long forms.

TEST_PACKAGES += libc6-dev-i386 lib32gcc-GCC-dev

# Static, and from source, because there is no 32-bit build of the libraries.
test-programs: $(B)/tests/model-caller-32 $(B)/tests/model-caller-64

$(B)/tests/model-caller-%: tests/support/programs/model-caller.c tests/support/model.c tests/support/lab.c \
		tests/support/ring.c $(SCENE_SOURCES) $(wildcard tests/support/*.h) uapi/linux/ckd.h
	@mkdir -p $(@D)
	@echo "  LD $@"
	@$(COMPILE) -m$* -static -Itests -idirafter /usr/include/x86_64-linux-gnu -o $@ $(filter %.c,$^)

# One after the other: each guest wants both cores.
.PHONY: soak soak-model soak-calls soak-faults soak-power soak-storage mutants
soak:
	@for part in soak-model soak-calls soak-faults soak-power soak-storage; do \
		$(MAKE) --no-print-directory $$part || exit; done

SOAK_SECONDS ?= 1200

soak-model soak-calls soak-faults soak-power soak-storage mutants: need-test

soak-model:
	@$(MAKE) -s $(B)/tests/unit/model $(B)/tests/model-caller-32 $(B)/tests/model-caller-64
	@CKD_PROGRAMS=10000000 $(B)/tests/unit/model
	@CKD_PROGRAMS=50000 tests/vm-run bash tests/device/model.sh

soak-calls:
	@CKD_SECONDS=$(SOAK_SECONDS) tests/vm-run --kernel debug --kmemleak \
		--timeout $$(($(SOAK_SECONDS) + 1200)) build/tests/device/debug/random-calls

soak-faults:
	@CKD_STRIDE=1 tests/vm-run --kernel debug --kmemleak build/tests/device/debug/fault-injection

soak-power:
	@CKD_REBOOTS=5 bash tests/system/power-cuts.sh
	@for system in ext4 xfs btrfs; do CKD_FILE_SYSTEM=$$system CKD_CUTS=334 \
		tests/vm-run build/tests/device/stock/power-cuts || exit; done
	@CKD_CUTS=200 tests/vm-run build/tests/device/stock/served-power-cuts

soak-storage:
	@$(MAKE) -s test-programs
	@CKD_WHOLE_SUITE=1 tests/vm-run --memory 512M build/tests/device/stock/storage
	@CKD_WITHOUT='btrfs NFS' tests/vm-run --kernel debug build/tests/device/stock/storage

mutants:
	@tests/system/mutants
