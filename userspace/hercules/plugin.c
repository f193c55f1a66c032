// SPDX-License-Identifier: MIT OR GPL-2.0-only
/* The entry points of both plug-ins. Which of them are called tells what the host is. */
#include "block.h"
#include "disk.h"
#include "line.h"

static const struct herc_handler handler = {
	.init = disk_open,
	.execute = program_execute,
	.close = disk_close,
	.query = disk_query,
	.start = program_start,
	.end = program_end,
	.suspend = program_end,
};

static const struct hyperion_handler hyperion_handler = {
	.init = disk_open,
	.execute = program_execute_gathered,
	.close = disk_close,
	.query = disk_query,
	.start = program_start,
	.end = program_end,
	.suspend = program_end,
	.halt = program_halt,
};

static void add_types(herc_add_fn add, const void *table)
{
	for (const char *const *type = flavour.types; *type; type++)
		add(*type, table);
}

int hdl_depc(herc_check_fn check)
{
	block_expect_3(check, &handler);
	return 0;
}

void hdl_ddev(herc_add_fn add)
{
	add_types(add, &handler);
}

int hdl_fini(void)
{
	disk_close_all();
	return 0;
}

/* Hyperion's check proves nothing: it accepts any name that it does not know. */
int hdl_check_depends_ep(herc_check_fn check)
{
	block_expect_hyperion(&hyperion_handler);
	return 0;
}

void hdl_define_devtypes_ep(herc_add_fn add)
{
	add_types(add, &hyperion_handler);
}

int hdl_on_module_unload_ep(void)
{
	return hdl_fini();
}
