// SPDX-License-Identifier: MIT OR GPL-2.0-only
/* Load and unload. An attached volume keeps the module loaded. */
#include <linux/module.h>

#include "device.h"

static int __init ckd_init(void)
{
	int err = ckd_file_init();

	if (err)
		return err;
	err = ckd_devices_init();
	if (err)
		goto file;
	err = ckd_chardev_init();
	if (err)
		goto devices;
	err = ckd_attach_init();
	if (!err)
		return 0;

	ckd_chardev_exit();
devices:
	ckd_devices_exit();
file:
	ckd_file_exit();
	return err;
}

static void __exit ckd_exit(void)
{
	ckd_attach_exit();
	ckd_chardev_exit();
	ckd_devices_exit();
	ckd_file_exit();
}

module_init(ckd_init);
module_exit(ckd_exit);

MODULE_DESCRIPTION("IBM count-key-data disks, backed by files");
MODULE_LICENSE("Dual MIT/GPL");
