# SPDX-License-Identifier: MIT OR GPL-2.0-only

subdir-ccflags-y := -I$(src)/uapi -I$(src)/driver

obj-m := ckd.o
obj-$(CONFIG_CKD_KUNIT_TEST) += $(if $(wildcard $(src)/tests/kunit/Kbuild),tests/kunit/)

ckd-y := $(addprefix driver/, module.o attach.o device.o sysfs.o chardev.o ioctl.o stream.o \
	blockdev.o server.o blocks.o gather.o file.o cache.o ahead.o)

ckd-y += $(addprefix driver/engine/, request.o subchannel.o channel.o ccw.o step.o transfer.o \
	control.o dispatch.o table.o unit.o protect.o orient.o sense.o \
	cmd_extent.o cmd_locate.o cmd_seek.o cmd_search.o cmd_read.o cmd_update.o cmd_format.o \
	cmd_identity.o cmd_subsystem.o cmd_path.o \
	track.o track_find.o track_write.o index.o hold.o reservation.o volume.o geometry.o)
