# SPDX-License-Identifier: MIT OR GPL-2.0-only

# Not -I, under which driver/linux/device.h could pass for <linux/device.h>.
subdir-ccflags-y := -I$(src)/uapi -iquote $(src)/driver -iquote $(src)/driver/linux

obj-m := ckd.o
obj-$(CONFIG_CKD_KUNIT_TEST) += $(if $(wildcard $(src)/tests/kunit/Kbuild),tests/kunit/)

ckd-sources := $(wildcard $(addprefix $(src)/driver/,*/*.c */*/*.c */*/*/*.c))
ckd-y := $(sort $(patsubst $(src)/%.c,%.o,$(ckd-sources)))
