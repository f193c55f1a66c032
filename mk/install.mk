# SPDX-License-Identifier: MIT OR GPL-2.0-only
# "make install" and "make uninstall", both from one list of files.

PREFIX ?= /usr/local
BINDIR ?= $(PREFIX)/bin
LIBDIR ?= $(PREFIX)/lib
LIBEXECDIR ?= $(PREFIX)/libexec
INCLUDEDIR ?= $(PREFIX)/include
DATADIR ?= $(PREFIX)/share
MANDIR ?= $(DATADIR)/man
PLUGINDIR ?= $(PREFIX)/lib/hercules
UDEVDIR ?= $(PREFIX)/lib/udev/rules.d
UNITDIR ?= $(PREFIX)/lib/systemd/system
SYSCONFDIR ?= $(if $(filter /usr /usr/local,$(PREFIX)),,$(PREFIX))/etc

INSTALL_SETTINGS := VERSION B DESTDIR PREFIX BINDIR LIBDIR LIBEXECDIR INCLUDEDIR DATADIR MANDIR \
	PLUGINDIR UDEVDIR UNITDIR SYSCONFDIR
INSTALL_FILES = $(foreach name,$(INSTALL_SETTINGS),$(name)='$($(name))') scripts/install-files

.PHONY: install uninstall install-module uninstall-module
install: tools
	@$(INSTALL_FILES) install

uninstall:
	@$(INSTALL_FILES) uninstall

# For the one kernel of KDIR. DKMS, in contrast, follows the kernel's updates.
KERNEL_RELEASE = $(shell cut -d '"' -f 2 $(KDIR)/include/generated/utsrelease.h)
INSTALLED_MODULE = $(DESTDIR)/lib/modules/$(KERNEL_RELEASE)/updates/ckd.ko
DEPMOD = $(if $(DESTDIR),,depmod $(KERNEL_RELEASE))

install-module: module
	install -D -m 644 $(B)/module/host/ckd.ko '$(INSTALLED_MODULE)'
	$(DEPMOD)

uninstall-module:
	rm -f '$(INSTALLED_MODULE)'
	$(DEPMOD)

# What debian/control asks for, and what tests/system needs besides.
DEB_PACKAGES := build-essential debhelper dh-dkms fakeroot
TEST_PACKAGES += $(DEB_PACKAGES) git lintian dkms pahole systemd qemu-utils libc6-dev-i386 man-db

.PHONY: need-deb
need-deb:
	@scripts/need $(BUILD_PACKAGES) $(DEB_PACKAGES)
