# SPDX-License-Identifier: MIT OR GPL-2.0-only
# User space. B=FOLDER with other CC, CFLAGS or LDFLAGS gives a second build.

BUILD_PACKAGES := gcc libc6-dev pkg-config libkmod-dev zlib1g-dev libbz2-dev liburing-dev \
	libdeflate-dev libjson-c-dev libfuse3-dev

CFLAGS ?= -O2 -g
WARNINGS := -Wall -Wextra -Wno-unused-parameter -Wno-missing-field-initializers \
	-Wno-sign-compare -Wmissing-prototypes -Wshadow -Wvla -Wformat=2 -Wno-format-nonliteral
INCLUDES := -D_GNU_SOURCE -D_FILE_OFFSET_BITS=64 -DCKD_VERSION='"$(VERSION)"' \
	-Iuapi -iquote driver -iquote userspace/platform -Iuserspace -Iuserspace/libckd \
	-isystem /usr/include/json-c
COMPILE = $(CC) -std=gnu11 -pthread -fPIC -fno-semantic-interposition -fno-strict-aliasing \
	$(WARNINGS) $(INCLUDES) $(CPPFLAGS) $(CFLAGS)
LINK = $(CC) -pthread $(CFLAGS) $(LDFLAGS)

ENGINE_SOURCES := $(sort $(shell find driver/engine -name '*.c'))
LIBRARY_SOURCES := $(ENGINE_SOURCES) \
	$(sort $(wildcard $(patsubst %,userspace/%/*.c,base image store libckd)))
CKDCTL_SOURCES := $(sort $(wildcard $(patsubst %,userspace/%/*.c,\
	ckdctl contents ebcdic edit server text vtoc)))
LIBRARY_LIBS := -lkmod -lz -ldeflate -lbz2 -luring
CKDCTL_LIBS := $(LIBRARY_LIBS) -ljson-c -lfuse3

objects = $(patsubst %.c,$(B)/obj/%.o,$(1))

all: $(B)/ckdctl $(B)/libckd.so

$(B)/obj/%.o: %.c
	@mkdir -p $(@D)
	@echo "  CC $<"
	@$(COMPILE) -MMD -MP -c -o $@ $<

# With its internal symbols, for the project's own programs. Not installed.
$(B)/libckd.a: $(call objects,$(LIBRARY_SOURCES))
	@rm -f $@
	@$(AR) rcs $@ $^

$(B)/libckd.so.1: $(call objects,$(LIBRARY_SOURCES)) userspace/libckd/libckd.map
	@echo "  LD $@"
	@$(LINK) -shared -Wl,-soname,$(@F),--version-script,$(filter %.map,$^),-z,defs \
		-o $@ $(filter %.o,$^) $(LIBRARY_LIBS)

$(B)/libckd.so: $(B)/libckd.so.1
	@ln -sf $(<F) $@

$(B)/ckdctl: $(call objects,$(CKDCTL_SOURCES)) $(B)/libckd.a
	@echo "  LD $@"
	@$(LINK) -o $@ $^ $(CKDCTL_LIBS)

-include $(shell find $(B)/obj -name '*.d' 2>/dev/null)
