# SPDX-License-Identifier: MIT OR GPL-2.0-only
# The image tools: their libraries, their benchmark and their fuzzers.

BUILD_PACKAGES += libdeflate-dev
LIBRARY_LIBS += -ldeflate
CKDCTL_LIBS += -ldeflate
