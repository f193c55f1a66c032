// SPDX-License-Identifier: MIT OR GPL-2.0-only
/* A 3215 for Hercules that writes to a file. Hercules' own consoles lose text, or need a socket. */
#include <iconv.h>
#include <stdio.h>
#include <string.h>

#include "hercules/host.h"

#define COMMAND_WRITE		0x01
#define COMMAND_SENSE_ID	0xe4
#define STATUS_ENDED		0x0c
#define EBCDIC_NEW_LINE		0x15

static FILE *output;
static char latin1[256];

static int open_console(struct herc_block *block, int argc, char **argv)
{
	char ebcdic[256], *from = ebcdic, *to = latin1;
	size_t left = sizeof(ebcdic), room = sizeof(latin1);
	iconv_t converter = iconv_open("ISO-8859-1", "IBM037");

	if (argc != 1 || (intptr_t)converter == -1)
		return -1;
	for (size_t i = 0; i < sizeof(ebcdic); i++)
		ebcdic[i] = (char)i;
	iconv(converter, &from, &left, &to, &room);
	iconv_close(converter);
	latin1[EBCDIC_NEW_LINE] = '\n';
	output = fopen(argv[0], "we");
	return output && !left ? 0 : -1;
}

static void execute(struct herc_block *block, uint8_t code, uint8_t flags, uint8_t chained,
		    uint16_t count, uint8_t previous, int sequence, uint8_t *buffer, uint8_t *more,
		    uint8_t *status, uint16_t *residual)
{
	static const uint8_t identity[] = { 0xff, 0x32, 0x15, 0x00, 0x32, 0x15, 0x00 };

	*status = STATUS_ENDED;
	if (code == COMMAND_SENSE_ID && count >= sizeof(identity)) {
		memcpy(buffer, identity, sizeof(identity));
		*residual = count - sizeof(identity);
	} else if (code == COMMAND_WRITE) {
		for (int i = 0; i < count; i++)
			putc(latin1[buffer[i]], output);
		fflush(output);
		*residual = 0;
	}
}

static void execute_gathered(struct herc_block *block, uint8_t code, uint8_t flags, uint8_t chained,
			     uint32_t count, uint8_t previous, int sequence, uint8_t *buffer,
			     uint8_t *more, uint8_t *status, uint32_t *residual)
{
	uint16_t left = count;

	execute(block, code, flags, chained, count, previous, sequence, buffer, more, status,
		&left);
	*residual = left;
}

static int close_console(struct herc_block *block)
{
	return fclose(output);
}

static void query(struct herc_block *block, const char **class, int size, char *text)
{
	*class = "CON";
	if (size > 0)
		*text = 0;
}

int hdl_depc(herc_check_fn check)
{
	return 0;
}

void hdl_ddev(herc_add_fn add)
{
	static const struct herc_handler handler = { open_console, execute, close_console, query };

	add("CONSOLE", &handler);
}

int hdl_check_depends_ep(herc_check_fn check)
{
	return 0;
}

void hdl_define_devtypes_ep(herc_add_fn add)
{
	static const struct hyperion_handler handler = {
		open_console, execute_gathered, close_console, query,
	};

	add("CONSOLE", &handler);
}
