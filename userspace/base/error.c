// SPDX-License-Identifier: MIT OR GPL-2.0-only
/* The one line that ckd_error() returns. */
#include <errno.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

#include "error.h"

static _Thread_local char message[1024];

const char *ckd_error(void)
{
	return message;
}

void ckd_set_error(const char *format, ...)
{
	char text[sizeof(message)];	/* an argument may be the old message */
	va_list arguments;

	va_start(arguments, format);
	vsnprintf(text, sizeof(text), format, arguments);
	va_end(arguments);
	memcpy(message, text, strlen(text) + 1);
}

/* Returns errno. */
int ckd_set_system_error(const char *name)
{
	int error = errno ?: EIO;
	const char *advice = "";

	if (error == EACCES || error == EPERM)
		advice = strncmp(name, "/dev/ckd", 8) == 0 ? "; use sudo, or join the group ckd" :
							     "; check its owner and mode";
	else if (error == ENOENT)
		advice = strncmp(name, "/dev/ckd", 8) == 0 ? "; 'ckdctl list' shows the volumes" :
							     "; check the name";
	ckd_set_error("%s: %s%s", name, strerror(error), advice);
	return error;
}
