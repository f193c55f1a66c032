// SPDX-License-Identifier: MIT OR GPL-2.0-only
/* The one line that ckd_error() returns. */
#include <errno.h>
#include <stdarg.h>
#include <pthread.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "error.h"

#define MESSAGE_SIZE	1024

/* On the heap: a host has little thread-local room for all the plug-ins that it loads. */
static pthread_key_t key;
static bool has_key;

__attribute__((constructor)) static void make_key(void)
{
	has_key = pthread_key_create(&key, free) == 0;
}

const char *ckd_error(void)
{
	return (has_key ? pthread_getspecific(key) : NULL) ?: "";
}

void ckd_set_error(const char *format, ...)
{
	char *message = has_key ? pthread_getspecific(key) : NULL;
	char text[MESSAGE_SIZE];	/* an argument may be the old message */
	va_list arguments;

	va_start(arguments, format);
	vsnprintf(text, sizeof(text), format, arguments);
	va_end(arguments);
	if (!message && has_key) {
		message = malloc(MESSAGE_SIZE);
		if (pthread_setspecific(key, message)) {
			free(message);
			return;
		}
	}
	if (message)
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
