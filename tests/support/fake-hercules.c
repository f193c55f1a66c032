// SPDX-License-Identifier: MIT OR GPL-2.0-only
/* A stand-in for Hercules, which loads build/hdtckd.so and calls it as the channel would. */
#include <dlfcn.h>
#include <linux/ckd.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stdatomic.h>
#include <stdio.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

#include "fake-hercules.h"

#include <cmocka.h>

const struct herc_handler *hercules_handler;
char hercules_log[4096];
uint8_t hercules_buffer[65536];

static int own_block_size;
static size_t own_sense_offset;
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
	memcpy((uint8_t *)block + own_sense_offset, (uint8_t []){ byte0, byte1, byte2 }, 3);
}

static int check(const char *name, const char *version, int size)
{
	return strcmp(name, "DEVBLK") || strcmp(version, "3.08") || size != own_block_size;
}

static int add(const char *type, const struct herc_handler *handler)
{
	assert_string_equal(type, "CKD");
	hercules_handler = handler;
	return 0;
}

void hercules_load(int block_size, size_t sense_offset)
{
	/* The test programs are in build/tests/FOLDER. */
	void *plugin = dlopen("$ORIGIN/../../hdtckd.so", RTLD_NOW);

	if (!plugin)
		fail_msg("%s", dlerror());
	own_block_size = block_size;
	own_sense_offset = sense_offset;
	hercules_log[0] = 0;
	attentions = 0;
	assert_int_equal(((typeof(hdl_depc) *)dlsym(plugin, "hdl_depc"))(check), 0);
	((typeof(hdl_ddev) *)dlsym(plugin, "hdl_ddev"))(add);
}

struct herc_block *hercules_block(bool sealed)
{
	void *block = mmap(NULL, 65536, sealed ? PROT_NONE : PROT_READ | PROT_WRITE,
			   MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);

	assert_ptr_not_equal(block, MAP_FAILED);
	return block;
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
				    uint16_t count, const void *data)
{
	struct hercules_ending ending = { .residual = count };

	if (data)
		memcpy(hercules_buffer, data, count);
	hercules_handler->execute(block, code, flags, 0, count, 0, 0, hercules_buffer,
				  &ending.more, &ending.status, &ending.residual);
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
