// SPDX-License-Identifier: MIT OR GPL-2.0-only
/* The entry points of hdtckd.so, which gives Hercules the device type CKD. */
#include "block.h"
#include "disk.h"

static const struct herc_handler handler = {
	.init = disk_open,
	.execute = program_execute,
	.close = disk_close,
	.query = disk_query,
	.start = program_end,	/* of any program that Hercules abandoned */
	.end = program_end,
	.suspend = program_end,
};

int hdl_depc(herc_check_fn check)
{
	if (!block_identify(check))
		logmsg("HHCKD001W hdtckd: the device block of this Hercules is unknown, %s; %s\n",
		       "so guests get no concurrent sense, and a reset or detach keeps a reservation",
		       "for Linux guests, use Hercules 3.13 on x86-64");
	return 0;
}

void hdl_ddev(herc_add_fn add)
{
	add("CKD", &handler);
}

int hdl_fini(void)
{
	disk_close_all();
	return 0;
}
