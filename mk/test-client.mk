# SPDX-License-Identifier: MIT OR GPL-2.0-only
# "make test-client": Hercules, and Linux on Z inside it, on the loaded module.

CLIENT_PACKAGES := hercules gcc-s390x-linux-gnu libc6-dev-s390x-cross cpio e2fsprogs jq

.PHONY: test-client client-programs client-packages
client-packages:
	@scripts/need $(BUILD_PACKAGES) $(CLIENT_PACKAGES)

$(B)/s390/dasd: tests/system/client/s390/dasd.c | client-packages
	@mkdir -p $(@D)
	@echo "  CC $<"
	@s390x-linux-gnu-gcc -march=z10 -static -s -O2 -D_GNU_SOURCE $(WARNINGS) -o $@ $<

$(B)/s390/initramfs: tests/system/client/s390/initramfs $(B)/s390/dasd tests/system/client/s390/init
	@$(wordlist 1,2,$^) >$@.new && mv $@.new $@

$(B)/tests/console.so: $(call objects,tests/system/client/console.c)
	@mkdir -p $(@D)
	@$(LINK) -shared -o $@ $^

client-programs: client-packages tools $(B)/s390/initramfs $(B)/s390/tests/system/client/ipl.bin \
		$(addprefix $(B)/tests/,console.so hercules-ipl hercules-run ccw-generate)

test-client: client-programs
	@tests/system/client/run
