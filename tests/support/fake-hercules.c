// SPDX-License-Identifier: MIT OR GPL-2.0-only
/* A stand-in for Hercules, 3.13 or Hyperion, which calls a plug-in as the channel would. */
#include <dlfcn.h>
#include <linux/ckd.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "fake-hercules.h"
#include "platform.h"

#include <cmocka.h>

const struct hercules_kind hercules_kinds[] = {
	{ "3.13", false, 7656, 112, 4236, 4464, 4496, 4536, 4652 },
	{ "Hyperion 4.1", true, 11072, 152, 4276, 4512, 4572, 4632, 4724 },
	{ "Hyperion 4.3", true, 11120, 152, 4288, 4528, 4588, 4648, 4740 },
	{ "Hyperion 4.6", true, 11104, 128, 4264, 4504, 4564, 4624, 4716 },
	{ "Hyperion 4.9", true, 11360, 128, 4264, 4504, 4564, 4624, 4716 },
};

const struct herc_handler *hercules_handler;
void (*hercules_halt)(struct herc_block *block);
char hercules_types[128];
char hercules_log[4096];
uint8_t hercules_buffer[1 << 17];
uint8_t hercules_storage[HERCULES_STORAGE_SIZE];
uint8_t hercules_keys[HERCULES_STORAGE_SIZE / 2048];

uint64_t sysblk[512];
const char s370_device_attention;
struct herc_handler ckddasd_device_hndinfo, ckd_dasd_device_hndinfo;

static struct hercules_kind own;
static const void *table;
static atomic_int refusals, attention;
static atomic_uint attentions;

void logmsg(const char *format, ...)
{
	size_t used = strlen(hercules_log);
	va_list arguments;

	va_start(arguments, format);
	vsnprintf(hercules_log + used, sizeof(hercules_log) - used, format, arguments);
	va_end(arguments);
}

int device_attention(struct herc_block *block, uint8_t status)
{
	if (refusals) {
		refusals--;
		return HERC_TRY_LATER;
	}
	attentions++;
	attention = status;
	return 0;
}

void ckd_build_sense(void *block, uint8_t byte0, uint8_t byte1, uint8_t byte2, uint8_t format,
		     uint8_t message)
{
	memcpy((uint8_t *)block + own.sense, (uint8_t []){ byte0, byte1, byte2 }, 3);
}

static int check(const char *name, const char *version, int size)
{
	return strcmp(name, "DEVBLK") || strcmp(version, "3.08") || size != own.size;
}

static void add(const char *type, const void *handler)
{
	static struct herc_handler common;
	const struct hyperion_handler *wide = handler;
	size_t used = strlen(hercules_types);

	snprintf(hercules_types + used, sizeof(hercules_types) - used, "%s ", type);
	table = handler;
	hercules_handler = own.is_hyperion ? &common : handler;
	if (!own.is_hyperion)
		return;
	common = (struct herc_handler){ wide->init, NULL, wide->close, wide->query, wide->start,
					wide->end, wide->resume, wide->suspend };
	hercules_halt = wide->halt;
}

void hercules_load(const char *plugin, const struct hercules_kind *kind)
{
	const char *depends = kind->is_hyperion ? "hdl_check_depends_ep" : "hdl_depc";
	const char *types = kind->is_hyperion ? "hdl_define_devtypes_ep" : "hdl_ddev";
	char name[64];
	void *loaded;

	/* The test programs are in build/tests/FOLDER. */
	snprintf(name, sizeof(name), "$ORIGIN/../../%s.so", plugin);
	loaded = dlopen(name, RTLD_NOW);
	if (!loaded)
		fail_msg("%s", dlerror());
	own = *kind;
	hercules_log[0] = 0;
	hercules_types[0] = 0;
	attentions = 0;
	assert_int_equal(((typeof(hdl_depc) *)dlsym(loaded, depends))(check), 0);
	((typeof(hdl_ddev) *)dlsym(loaded, types))(add);
}

struct herc_block *hercules_block(void)
{
	uint64_t storage[] = {
		(uintptr_t)hercules_storage, (uintptr_t)hercules_keys, HERCULES_STORAGE_SIZE - 1,
	};
	uint8_t *block = calloc(1, own.size);

	assert_non_null(block);
	memcpy(block + own.storage, storage, sizeof(storage));
	storage[2]++;
	memcpy(sysblk + 7, storage, sizeof(storage));
	memset(block + own.descriptor, 0xff, sizeof(int));
	memcpy(block + own.handler, &table, sizeof(table));
	block[own.scsw - 28 + 11] = 0x80;	/* the mask of logical paths */
	return (struct herc_block *)block;
}

uint32_t hercules_start(struct herc_block *block, uint8_t key, uint32_t address)
{
	uint8_t *orb = (uint8_t *)block + own.orb, *scsw = (uint8_t *)block + own.scsw;

	orb[4] = key;
	orb[5] = 0x80;
	put_unaligned_be32(address, orb + 8);
	scsw[2] = 0x40;
	hercules_handler->start(block);
	scsw[2] = 0;
	address = get_unaligned_be32(orb + 8);
	put_unaligned_be32(address + 8, scsw + 4);
	return address;
}

int hercules_attach(struct herc_block *block, const char *line)
{
	char copy[512], *rest = copy, *words[8];
	int count = 0;

	snprintf(copy, sizeof(copy), "%s", line);
	while (rest && *rest && count < 8)
		words[count++] = strsep(&rest, " ");
	return hercules_handler->init(block, count, words);
}

struct hercules_ending hercules_ccw(struct herc_block *block, uint8_t code, uint8_t flags,
				    uint32_t count, const void *data)
{
	const struct hyperion_handler *wide = table;
	struct hercules_ending ending = { .residual = count };
	uint16_t residual = count;

	if (data)
		memmove(hercules_buffer, data, count);
	if (own.is_hyperion) {
		wide->execute(block, code, flags, 0, count, 0, 0, hercules_buffer, &ending.more,
			      &ending.status, &ending.residual);
		return ending;
	}
	hercules_handler->execute(block, code, flags, 0, count, 0, 0, hercules_buffer,
				  &ending.more, &ending.status, &residual);
	ending.residual = residual;
	return ending;
}

uint8_t hercules_program(struct herc_block *block, uint8_t code)
{
	static const uint8_t zeros[32];
	uint8_t status;

	hercules_handler->start(block);
	status = hercules_ccw(block, code, CKD_CCW_SLI, sizeof(zeros), zeros).status;
	hercules_handler->end(block);
	return status;
}

void hercules_refuse_attention(int times)
{
	refusals = times;
}

uint8_t hercules_await_attention(void)
{
	for (int i = 0; i < 1000 && !attention; i++)
		usleep(10000);
	return atomic_exchange(&attention, 0);
}

unsigned int hercules_attentions(void)
{
	return attentions;
}

const char *hercules_shell(const char *format, ...)
{
	static char text[512];
	va_list arguments;
	FILE *output;

	va_start(arguments, format);
	vsnprintf(text, sizeof(text), format, arguments);
	va_end(arguments);
	output = popen(text, "r");
	assert_non_null(output);
	text[fread(text, 1, sizeof(text) - 1, output)] = 0;
	text[strcspn(text, "\n")] = 0;
	assert_int_equal(pclose(output), 0);
	return text;
}
