/* SPDX-License-Identifier: MIT OR GPL-2.0-only */
/* One Hercules, as a child process. Any failure ends the caller with status 2. */
#ifndef HERCULES_SESSION_H
#define HERCULES_SESSION_H

#include <stdbool.h>
#include <stdio.h>

#define SESSION_FAILED	2

/* HERCULES names the program, which may be 3.13 or Hyperion. */
bool session_is_hyperion(void);

/* The path of a file in a folder that is removed at exit. */
const char *session_file(const char *name);

/* By default Hercules' timer thread wakes 20,000 times a second, which fills an emulated CPU. */
#define SESSION_SLOW_TIMER	"TIMERINT 10000\n"

/* The configuration, for the caller to add to. It has nothing that opens a socket. */
FILE *session_configure(const char *architecture, size_t megabytes);

/* Start Hercules, which has @seconds for everything. Fails if it refuses a device. */
void session_start(unsigned int seconds);

void session_command(const char *format, ...) __attribute__((format(printf, 1, 2)));

/* Read the log up to a line that matches @pattern, an extended regular expression. */
const char *session_await(const char *pattern);

/* Copy each line of the log, from now on, to @stream. */
void session_echo(FILE *stream);

/* Read ("re") or write ("we") a whole file. */
void session_copy(const char *name, const char *mode, void *bytes, size_t size);

/*
 * Load guest storage, restart the CPU, and wait for its disabled wait. Then bring
 * the storage back.
 */
void session_load(void *storage, size_t size);
void session_save(void *storage, size_t size);

/* Detach a device, which brings a disk's last track to its image. */
void session_detach(const char *device);

#endif
