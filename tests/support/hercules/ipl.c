// SPDX-License-Identifier: MIT OR GPL-2.0-only
/* hercules-ipl: load a guest, print Hercules' log until the guest stops, and detach its devices. */
#include <ctype.h>
#include <err.h>
#include <string.h>

#include "session.h"

#define MEGABYTES	40
#define SECONDS		600

int main(int argc, char **argv)
{
	FILE *configuration;
	const char *last;
	bool stopped;

	if (argc < 4)
		errx(SESSION_FAILED,
		     "usage: hercules-ipl ARCHITECTURE DEVICE|FILE.ins CONFIGURATION-LINE...");
	configuration = session_configure(argv[1], MEGABYTES);
	fputs(SESSION_SLOW_TIMER, configuration);
	for (int i = 3; i < argc; i++)
		fprintf(configuration, "%s\n", argv[i]);
	session_echo(stdout);
	session_start(SECONDS);
	session_command("ipl %s", argv[2]);
	/* A disabled wait has its PSW on a line of its own. */
	last = session_await("^ *PSW=|HHC00809I|HHCCP0(2[7-9]|30)E|HHCSC...E|HHC00828E");
	stopped = strstr(last, "PSW=") || strstr(last, "HHC00809I");
	for (int i = 3; i < argc; i++)
		if (isdigit((unsigned char)argv[i][0]))
			session_detach(strsep(&argv[i], " "));
	return !stopped;
}
