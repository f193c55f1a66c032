# SPDX-License-Identifier: MIT OR GPL-2.0-only
# The Hercules plug-in, and the programs that drive Hercules in tests and benchmarks.

HERCULES_PACKAGES := hercules binutils-s390x-linux-gnu
TEST_PACKAGES += $(HERCULES_PACKAGES)

all: $(B)/hdtckd.so

# Its threads outlive an unload, so its code must stay.
$(B)/hdtckd.so: $(call objects,$(sort $(wildcard userspace/hercules/*.c))) $(B)/libckd.a \
		userspace/hercules/hdtckd.map
	@echo "  LD $@"
	@$(LINK) -shared -Wl,--version-script,$(filter %.map,$^),-z,nodelete,--as-needed \
		-o $@ $(filter-out %.map,$^) $(LIBRARY_LIBS)

# A bare ESA/390 program, as it lies in storage from address 0.
$(B)/s390/%.bin: %.S
	@scripts/need $(HERCULES_PACKAGES)
	@mkdir -p $(@D)
	@echo "  AS $<"
	@$(CC) -E -o $(@:.bin=.s) $<
	@s390x-linux-gnu-as -m31 -o $(@:.bin=.o) $(@:.bin=.s)
	@s390x-linux-gnu-objcopy -O binary $(@:.bin=.o) $@

$(B)/s390/tests/support/hercules/guest.bin: tests/support/hercules/job.h

$(B)/tests/hercules-run: $(call objects,tests/support/hercules/run.c tests/support/hercules/session.c \
		$(wildcard userspace/text/*.c)) $(B)/obj/tests/support/hercules/guest.o $(B)/libckd.a
$(B)/tests/hercules-ipl: $(call objects,tests/support/hercules/ipl.c tests/support/hercules/session.c)
$(B)/tests/ccw-generate: $(call objects,$(wildcard tests/support/hercules/generator/*.c)) $(B)/libckd.a

$(B)/obj/tests/support/hercules/guest.o: $(B)/s390/tests/support/hercules/guest.bin
	@mkdir -p $(@D)
	@{ echo 'const unsigned char guest_page[] = {'; od -An -v -tu1 $< | sed -E 's/[0-9]+/&,/g'; \
		echo '};'; } | $(CC) -fPIC -xc -c -o $@ -

$(B)/tests/hercules-run $(B)/tests/hercules-ipl $(B)/tests/ccw-generate:
	@mkdir -p $(@D)
	@echo "  LD $@"
	@$(LINK) -o $@ $^ $(CKDCTL_LIBS)

test-programs: $(B)/tests/hercules-run $(B)/tests/ccw-generate

# These stand in for Hercules, so the plug-in must find their functions.
$(B)/tests/unit/plugin $(B)/tests/device/plugin: private TEST_LIBS += \
	$(patsubst %,-Xlinker --export-dynamic-symbol=%,logmsg device_attention ckd_build_sense)

# The example for authors of emulators, built as they would build it.
test-programs: $(B)/tests/example
$(B)/tests/example: docs/emulators.md $(B)/libckd.so
	@mkdir -p $(@D)
	@echo "  CC $<"
	@sed -n '/^```c$$/,/^```$$/ { /^```/d; p }' $< >$@.c
	@$(LINK) -Wall -Wextra -Werror -Iuapi -Iuserspace/libckd -o $@ $@.c \
		-L$(B) -Wl,-rpath,'$$ORIGIN/..' -lckd
