// SPDX-License-Identifier: MIT OR GPL-2.0-only
/* Fields of Hercules' device block, which no interface of Hercules reaches. */
#include <dlfcn.h>
#include <linux/ckd.h>
#include <stdlib.h>
#include <string.h>

#include "block.h"

/* The block of Hercules 3.13 on x86-64, as its machine code uses it. */
#define KNOWN_VERSION		"3.08"
#define KNOWN_SIZE		7656
#define AT_DESCRIPTOR		4236	/* int */
#define AT_SENSE_SIZE		4648	/* uint32_t */
#define AT_SENSE		4652
#define AT_PATH_GROUP		5237	/* idle in our devices, and zeroed by a reset */
#define AT_OPTIONS		5372
#define AT_IN_CPU_THREAD	5380	/* int */
#define AT_LEAVE_CPU_THREAD	5384	/* int */

#define OPTION_CPU_THREAD	0x02

#define SCRATCH_SIZE		65536

static bool known;

static uint8_t *field(struct herc_block *block, size_t offset)
{
	return (uint8_t *)block + offset;
}

static void set_int(struct herc_block *block, size_t offset, int value)
{
	if (known)
		memcpy(field(block, offset), &value, sizeof(value));
}

/* Let Hercules' own disk code put sense into a scratch block, and see where it lands. */
static bool sense_is_in_place(void)
{
	static const uint8_t mark[] = { 0x81, 0x42, 0x24 };
	void (*build)(void *block, uint8_t byte0, uint8_t byte1, uint8_t byte2, uint8_t format,
		      uint8_t message) = dlsym(RTLD_DEFAULT, "ckd_build_sense");
	uint8_t *scratch = calloc(1, SCRATCH_SIZE);
	bool in_place = false;

	if (build && scratch) {
		build(scratch, mark[0], mark[1], mark[2], 0, 0);
		in_place = memcmp(scratch + AT_SENSE, mark, sizeof(mark)) == 0;
	}
	free(scratch);
	return in_place;
}

bool block_identify(herc_check_fn check)
{
#ifdef __x86_64__
	const bool same_architecture = true;
#else
	const bool same_architecture = false;
#endif

	known = same_architecture && check("DEVBLK", KNOWN_VERSION, KNOWN_SIZE) == 0 &&
		sense_is_in_place();
	return known;
}

void block_set_descriptor(struct herc_block *block, int fd)
{
	set_int(block, AT_DESCRIPTOR, fd);
}

void block_set_sense(struct herc_block *block, const uint8_t *sense, uint32_t size)
{
	set_int(block, AT_SENSE_SIZE, (int)size);
	if (known)
		memcpy(field(block, AT_SENSE), sense, CKD_SENSE_SIZE);
}

bool block_was_reset(struct herc_block *block)
{
	return known && !__atomic_exchange_n(field(block, AT_PATH_GROUP), 1, __ATOMIC_RELAXED);
}

void block_allow_cpu_thread(struct herc_block *block, bool allow)
{
	if (known && allow)
		*field(block, AT_OPTIONS) |= OPTION_CPU_THREAD;
	else if (known)
		*field(block, AT_OPTIONS) &= ~OPTION_CPU_THREAD;
}

bool block_leave_cpu_thread(struct herc_block *block)
{
	int inside = 0;

	if (known)
		memcpy(&inside, field(block, AT_IN_CPU_THREAD), sizeof(inside));
	if (inside)
		set_int(block, AT_LEAVE_CPU_THREAD, 1);
	return inside;
}
