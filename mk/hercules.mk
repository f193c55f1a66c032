# SPDX-License-Identifier: MIT OR GPL-2.0-only
# The Hercules plug-in, and the programs that drive Hercules in tests and benchmarks.

HERCULES_PACKAGES := hercules binutils-s390x-linux-gnu
TEST_PACKAGES += $(HERCULES_PACKAGES)

PLUGINS := hdtckd ckddasd
PLUGIN_SOURCES := userspace/text/rejected.c \
	$(filter-out $(PLUGINS:%=userspace/hercules/%.c),$(sort $(wildcard userspace/hercules/*.c)))

all: $(PLUGINS:%=$(B)/%.so)

# Its threads outlive an unload, so its code must stay.
$(PLUGINS:%=$(B)/%.so): $(B)/%.so: $(B)/obj/userspace/hercules/%.o $(call objects,$(PLUGIN_SOURCES)) \
		$(B)/libckd.a userspace/hercules/plugin.map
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
$(B)/s390/tests/support/hercules/trial-guest.bin: tests/support/hercules/trial.h

JOB_OBJECTS := $(patsubst %,$(B)/obj/tests/support/hercules/%.o,jobs session guest)
$(B)/tests/hercules-run: $(call objects,tests/support/hercules/run.c $(wildcard userspace/text/*.c)) \
		$(JOB_OBJECTS) $(B)/libckd.a
$(B)/tests/hercules-sweep: $(call objects,tests/bench/sweep.c) $(JOB_OBJECTS) $(B)/libckd.a
$(B)/tests/hercules-trials: $(call objects,tests/support/hercules/trials.c \
		tests/support/hercules/session.c) $(B)/obj/tests/support/hercules/trial-guest.o
$(B)/tests/hercules-ipl: $(call objects,tests/support/hercules/ipl.c tests/support/hercules/session.c)
$(B)/tests/ccw-generate: $(call objects,$(wildcard tests/support/hercules/generator/*.c)) $(B)/libckd.a

$(patsubst %,$(B)/obj/tests/support/hercules/%.o,guest trial-guest): $(B)/obj/%.o: $(B)/s390/%.bin
	@mkdir -p $(@D)
	@{ echo 'const unsigned char guest_page[] = {'; od -An -v -tu1 $< | sed -E 's/[0-9]+/&,/g'; \
		echo '};'; } | $(CC) -fPIC -xc -c -o $@ -

$(addprefix $(B)/tests/,hercules-run hercules-sweep hercules-trials hercules-ipl ccw-generate):
	@mkdir -p $(@D)
	@echo "  LD $@"
	@$(LINK) -o $@ $^ $(CKDCTL_LIBS)

test-programs: $(B)/tests/hercules-run $(B)/tests/hercules-trials $(B)/tests/ccw-generate

# These stand in for Hercules, so the plug-in must find their functions.
$(B)/tests/unit/plugin $(B)/tests/device/plugin: private TEST_LIBS += \
	$(patsubst %,-Xlinker --export-dynamic-symbol=%,logmsg device_attention ckd_build_sense \
		sysblk s370_device_attention ckddasd_device_hndinfo ckd_dasd_device_hndinfo)

# The example for authors of emulators, built as they would build it.
test-programs: $(B)/tests/example
$(B)/tests/example: docs/emulators.md $(B)/libckd.so
	@mkdir -p $(@D)
	@echo "  CC $<"
	@sed -n '/^```c$$/,/^```$$/ { /^```/d; p }' $< >$@.c
	@$(LINK) -Wall -Wextra -Werror -Iuapi -Iuserspace/libckd -o $@ $@.c \
		-L$(B) -Wl,-rpath,'$$ORIGIN/..' -lckd
