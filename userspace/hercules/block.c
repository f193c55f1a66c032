// SPDX-License-Identifier: MIT OR GPL-2.0-only
/*
 * Fields of Hercules' device block, which no interface of Hercules reaches.
 *
 * Their offsets move from one release and machine to the next, but not their
 * distances from the pointer to the handler, and that can be searched for.
 */
#include <dlfcn.h>

#include "block.h"
#include "platform.h"

/* From that pointer, on 64-bit hosts. */
struct distances {
	int orb;
	int scsw;		/* after the PMCW */
	int sense;		/* after its length */
};

#define TO_COMMAND		(-22)
#define SENSE_TO_PATH_GROUP	585	/* idle in our devices, and zeroed by a reset */

/* The descriptor and the handler follow the file's name. */
#define SEARCH_FROM		4096
#define SEARCH_TO		6144

/* Guest storage, its keys and its highest address stand early, here and in "sysblk". */
#define STORAGE_WITHIN		256
#define SYSTEM_WORDS		512
#define STORAGE_TRIES		16

/* Bit fields cannot be searched for. These are those of 3.13 on x86-64. */
#define KNOWN_VERSION		"3.08"
#define KNOWN_SIZE		7656
#define AT_OPTIONS		5372
#define AT_TRACING		5373
#define AT_IN_CPU_THREAD	5380	/* int */
#define AT_LEAVE_CPU_THREAD	5384	/* int */
#define OPTION_CPU_THREAD	0x02
#define TRACING			0x60	/* t+ and s+ */

/* The architecture's. */
#define PMCW_SIZE		28
#define PMCW_NUMBER		6
#define PMCW_PATHS		11
#define SCSW_FUNCTION		2
#define SCSW_CCW		4
#define START_FUNCTION		0x40
#define ORB_KEY			4
#define ORB_FORMATS		5
#define ORB_PROGRAM		8
#define FORMAT_1		0x80
#define ONLY_THE_CHANNEL	0x34	/* initial status, address limit, transport mode */
#define IDAW_64			0x02
#define IDAW_2K			0x01
#define NO_OPERATION		0x03

/* What has been found out. An offset of 0 is not known. */
static struct {
	const void *handler;
	const char *own_handler;
	struct distances to;
	bool is_hyperion;
	bool known_bits;
	size_t at;
	size_t descriptor;
	size_t storage;
	int storage_tries;
} host;

static uint8_t *field(struct herc_block *block, size_t offset)
{
	return (uint8_t *)block + offset;
}

static uint64_t word_at(struct herc_block *block, size_t offset)
{
	uint64_t word;

	memcpy(&word, field(block, offset), sizeof(word));
	return word;
}

static int int_at(struct herc_block *block, size_t offset)
{
	int value;

	memcpy(&value, field(block, offset), sizeof(value));
	return value;
}

static void set_int(struct herc_block *block, size_t offset, int value)
{
	memcpy(field(block, offset), &value, sizeof(value));
}

void block_expect_3(herc_check_fn check, const struct herc_handler *handler)
{
	host = (typeof(host)){ handler, "ckddasd_device_hndinfo", { 32, 72, 188 } };
#ifdef __x86_64__
	host.known_bits = check("DEVBLK", KNOWN_VERSION, KNOWN_SIZE) == 0;
#endif
}

void block_expect_hyperion(const struct hyperion_handler *handler)
{
	host = (typeof(host)){ handler, "ckd_dasd_device_hndinfo", { 60, 120, 212 }, true };
}

bool block_is_hyperion(void)
{
	return host.is_hyperion;
}

/* Let Hercules' own disk code put sense into a scratch block, and see where it lands. */
static bool sense_is_at(size_t offset)
{
	static const uint8_t mark[] = { 0x81, 0x42, 0x24 };
	void (*build)(void *block, uint8_t byte0, uint8_t byte1, uint8_t byte2, uint8_t format,
		      uint8_t message) = dlsym(RTLD_DEFAULT, "ckd_build_sense");
	uint8_t *scratch = calloc(1, BLOCK_SCRATCH_SIZE);
	bool in_place = false;

	if (build && scratch) {
		build(scratch, mark[0], mark[1], mark[2], 0, 0);
		in_place = memcmp(scratch + offset, mark, sizeof(mark)) == 0;
	}
	free(scratch);
	return in_place;
}

bool block_survey(struct herc_block *block)
{
	size_t at = SEARCH_FROM, descriptor = SEARCH_FROM;

	if (host.at || sizeof(void *) != sizeof(uint64_t))
		return host.at;
	while (at < SEARCH_TO && word_at(block, at) != (uintptr_t)host.handler)
		at += sizeof(uint64_t);
	while (descriptor < at && int_at(block, descriptor) != -1)
		descriptor += sizeof(int);
	if (at == SEARCH_TO || descriptor == at || !sense_is_at(at + host.to.sense) ||
	    *field(block, at + host.to.scsw - PMCW_SIZE + PMCW_PATHS) != 0x80)
		return false;
	host.descriptor = descriptor;
	host.at = at;
	return true;
}

const struct herc_handler *block_own_handler(void)
{
	return dlsym(RTLD_DEFAULT, host.own_handler);
}

bool block_disown(struct herc_block *block)
{
	const void *own = block_own_handler();

	if (own && host.at)
		memcpy(field(block, host.at), &own, sizeof(own));
	return own && host.at;
}

size_t block_handler_offset(void)
{
	return host.at;
}

size_t block_number_offset(void)
{
	return host.at ? host.at + host.to.scsw - PMCW_SIZE + PMCW_NUMBER : 0;
}

void block_set_descriptor(struct herc_block *block, int fd)
{
	if (host.at)
		set_int(block, host.descriptor, fd);
}

void block_set_sense(struct herc_block *block, const uint8_t *sense, uint32_t size)
{
	if (!host.at)
		return;
	set_int(block, host.at + host.to.sense - sizeof(int), (int)size);
	memcpy(field(block, host.at + host.to.sense), sense, CKD_SENSE_SIZE);
}

bool block_was_reset(struct herc_block *block)
{
	uint8_t *mark = field(block, host.at + host.to.sense + SENSE_TO_PATH_GROUP);

	return host.at && !READ_ONCE(*mark) && !xchg(mark, 1);
}

static bool has_known_bits(void)
{
	return host.at && host.known_bits;
}

void block_allow_cpu_thread(struct herc_block *block, bool allow)
{
	if (has_known_bits() && allow)
		*field(block, AT_OPTIONS) |= OPTION_CPU_THREAD;
	else if (has_known_bits())
		*field(block, AT_OPTIONS) &= ~OPTION_CPU_THREAD;
}

bool block_leave_cpu_thread(struct herc_block *block)
{
	bool inside = has_known_bits() && int_at(block, AT_IN_CPU_THREAD);

	if (inside)
		set_int(block, AT_LEAVE_CPU_THREAD, 1);
	return inside;
}

static bool is_among(const uint64_t *words, uint64_t word)
{
	for (int i = 0; word > 1 && i < SYSTEM_WORDS; i++)
		if (words[i] == word)
			return true;
	return false;
}

/* Only a Hercules that has S/370 is sure to keep a key for each 2 KiB. */
static size_t find_storage(struct herc_block *block)
{
	const uint64_t *system = dlsym(RTLD_DEFAULT, "sysblk");

	if (!system || !dlsym(RTLD_DEFAULT, "s370_device_attention"))
		return 0;
	for (size_t at = sizeof(uint64_t); at < STORAGE_WITHIN; at += sizeof(uint64_t))
		if (is_among(system, word_at(block, at)) &&
		    is_among(system, word_at(block, at + 8)) &&
		    is_among(system, word_at(block, at + 16) + 1) &&
		    (word_at(block, at + 16) + 1) % 2048 == 0)
			return at;
	return 0;
}

int block_get_program(struct herc_block *block, struct ckd_head_start *start)
{
	const uint8_t *orb = field(block, host.at + host.to.orb);
	size_t storage = READ_ONCE(host.storage);

	if (unlikely(!storage)) {
		if (!host.at || READ_ONCE(host.storage_tries) >= STORAGE_TRIES)
			return -ENOTSUP;
		atomic_inc(&host.storage_tries);
		storage = find_storage(block);
		if (!storage)
			return -EAGAIN;
		WRITE_ONCE(host.storage, storage);
	}
	/* An IPL and VM's DIAGNOSE calls come without a start function. */
	if (!(*field(block, host.at + host.to.scsw + SCSW_FUNCTION) & START_FUNCTION) ||
	    (orb[ORB_FORMATS] & ONLY_THE_CHANNEL) ||
	    (host.known_bits && (*field(block, AT_TRACING) & TRACING)))
		return -EAGAIN;
	start->flags |= (orb[ORB_FORMATS] & FORMAT_1 ? 0 : CKD_RUN_FORMAT_0) |
			(orb[ORB_FORMATS] & IDAW_64 ? CKD_RUN_IDAW_64 : 0) |
			(orb[ORB_FORMATS] & IDAW_2K ? CKD_RUN_IDAW_2K : 0);
	start->window = word_at(block, storage);
	start->keys = word_at(block, storage + 8);
	start->window_size = word_at(block, storage + 16) + 1;
	start->key = orb[ORB_KEY] & CKD_KEY_ACCESS;
	start->key_shift = 11;
	start->start = get_unaligned_be32(orb + ORB_PROGRAM);
	return 0;
}

void block_set_start(struct herc_block *block, uint32_t address)
{
	put_unaligned_be32(address, field(block, host.at + host.to.orb + ORB_PROGRAM));
}

uint32_t block_ccw_address(struct herc_block *block)
{
	return get_unaligned_be32(field(block, host.at + host.to.scsw + SCSW_CCW)) - 8;
}

void block_store_nothing(struct herc_block *block)
{
	*field(block, host.at + TO_COMMAND) = NO_OPERATION;
}
