// SPDX-License-Identifier: MIT OR GPL-2.0-only
/*
 * Tell Hercules what type a device is, for devlist and for VM's DIAGNOSE calls.
 * Those calls then look at Hercules' own tables of the type and its unit, so the
 * type must never be set without them.
 */
#include <dlfcn.h>

#include "identity.h"
#include "platform.h"

#define HEAD_SIZE		128	/* of a block, with its number and type */
#define NUMBER_TO_IN_USE	(-8)	/* int */
#define DISK_FIELDS_WITHIN	6000	/* of the handler */
#define CYLINDERS_TO_TABLES	(-24)	/* two pointers */
#define PROBE			424242

enum { DEVICE_TABLE = 1, UNIT_TABLE };

/* The type follows the device number, which the PMCW has too. */
static size_t find_type(const uint8_t *block)
{
	uint16_t number = get_unaligned_be16(block + block_number_offset());

	for (size_t at = 16; at < HEAD_SIZE; at += sizeof(int)) {
		int in_use;

		memcpy(&in_use, block + at + NUMBER_TO_IN_USE, sizeof(in_use));
		if (in_use == 1 && memcmp(block + at, &number, sizeof(number)) == 0)
			return at + sizeof(number);
	}
	return 0;
}

/* Hercules' own disk shows its cylinders, and reads no pointer that comes before them. */
static size_t find_tables(void)
{
	const struct herc_handler *own = block_own_handler();
	int *scratch = own ? calloc(1, BLOCK_SCRATCH_SIZE) : NULL;
	size_t at = block_handler_offset(), end = at + DISK_FIELDS_WITHIN;
	char text[128] = "";
	const char *class;

	for (; scratch && at < end; at += sizeof(int)) {
		scratch[at / sizeof(int)] = PROBE;
		own->query((struct herc_block *)scratch, &class, sizeof(text), text);
		scratch[at / sizeof(int)] = 0;
		if (strstr(text, "[" __stringify(PROBE) " cyls]"))
			break;
	}
	free(scratch);
	return scratch && at < end ? at + CYLINDERS_TO_TABLES : 0;
}

void identity_announce(struct herc_block *block, const struct ckd_info *info)
{
	void *(*look_up)(int table, const char *name, uint32_t type, uint32_t size) =
		dlsym(RTLD_DEFAULT, "dasd_lookup");
	uint16_t type = info->device_type;
	size_t type_at, tables_at;
	void *tables[2];

	if (!look_up || !block_handler_offset())
		return;
	type_at = find_type((const uint8_t *)block);
	tables_at = find_tables();
	tables[0] = look_up(DEVICE_TABLE, info->model, 0, 0) ?:
							       look_up(DEVICE_TABLE, NULL, type, 1);
	tables[1] = look_up(UNIT_TABLE, info->control_unit, 0, 0) ?:
		    look_up(UNIT_TABLE, "3990", 0, 0);
	if (!type_at || !tables_at || !tables[0] || !tables[1])
		return;
	memcpy((uint8_t *)block + tables_at, tables, sizeof(tables));
	memcpy((uint8_t *)block + type_at, &type, sizeof(type));
}
