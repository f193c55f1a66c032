// SPDX-License-Identifier: MIT OR GPL-2.0-only
/* One Hercules, as a child process: its start-up script and its log are pipes. */
#include <err.h>
#include <errno.h>
#include <fcntl.h>
#include <regex.h>
#include <signal.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

#include "session.h"

#define MAX_FILES	4
#define KEPT_LINES	8
#define LINE_SIZE	1024

/* What differs between the two. The last five are patterns for the log. */
static const struct dialect {
	const char *no_panel;
	const char *settings;
	const char *ready;
	const char *refused;
	const char *waits;
	const char *saved;
	const char *running;
} classic = {
	/* By default the CPU runs at nice 15, and some threads ask for root's priorities. */
	"-d", "HERCPRIO 0\nTODPRIO 0\nDEVPRIO 0\nCPUPRIO 0\nARCHMODE",
	"HHCPN008I", "HHCCF04[124]E", "HHCCP011I", "HHCPN170I", "HHCPN102E",
}, hyperion = {
	"-n", "MAXCPU 1\nCNSLPORT 127.0.0.1:3270\nARCHLVL",
	"HHC02260I", "HHC0146[23]E", "HHC00809I", "HHC02249I", "HHC02247E",
}, *dialect;

static char *folder, *files[MAX_FILES];
static FILE *configuration, *log_stream, *echo;
static const char *configuration_name;
static int script_fd;
static pid_t child;
static volatile sig_atomic_t ending_signal;

static char lines[KEPT_LINES][LINE_SIZE];
static unsigned int line_count;

/* Hercules' own "quit" sleeps for seconds, and has nothing to save after a detach. */
static void clean_up(void)
{
	if (child > 0) {
		kill(child, SIGKILL);
		waitpid(child, NULL, 0);
	}
	for (int i = 0; i < MAX_FILES && files[i]; i++)
		unlink(files[i]);
	rmdir(folder);
}

/* The log then ends, and its reader says why. */
static void on_signal(int number)
{
	ending_signal = number;
	kill(child, SIGKILL);
}

static _Noreturn void fail(const char *what)
{
	unsigned int first = line_count > KEPT_LINES ? line_count - KEPT_LINES : 0;

	warnx("Hercules %s; its log ends:", what);
	for (unsigned int i = first; i < line_count; i++)
		fprintf(stderr, "  %s", lines[i % KEPT_LINES]);
	exit(SESSION_FAILED);
}

const char *session_file(const char *name)
{
	int i = 0;

	if (!folder) {
		if (asprintf(&folder, "%s/hercules.XXXXXX", getenv("TMPDIR") ?: "/tmp") < 0 ||
		    !mkdtemp(folder))
			err(SESSION_FAILED, "cannot make a temporary folder");
		atexit(clean_up);
	}
	while (i < MAX_FILES && files[i])
		i++;
	if (i == MAX_FILES || asprintf(&files[i], "%s/%s", folder, name) < 0)
		errx(SESSION_FAILED, "%s: no room for another temporary file", name);
	return files[i];
}

bool session_is_hyperion(void)
{
	static const char ask[] = "\"$HERCULES\" --version 2>&1 </dev/null | grep -q HHC01413I";

	if (!dialect)
		dialect = getenv("HERCULES") && system(ask) == 0 ? &hyperion : &classic;
	return dialect == &hyperion;
}

FILE *session_configure(const char *architecture, size_t megabytes)
{
	configuration_name = session_file("hercules.cnf");
	configuration = fopen(configuration_name, "we");
	if (!configuration)
		err(SESSION_FAILED, "%s", configuration_name);
	session_is_hyperion();
	fprintf(configuration, "%s %s\nMAINSIZE %zu\nNUMCPU 1\nOSTAILOR QUIET\n", dialect->settings,
		architecture, megabytes);
	return configuration;
}

static _Noreturn void become_hercules(int script, int log)
{
	const char *program = getenv("HERCULES") ?: "hercules";

	prctl(PR_SET_PDEATHSIG, SIGKILL);
	dup2(script, STDIN_FILENO);
	dup2(log, STDOUT_FILENO);
	dup2(log, STDERR_FILENO);
	/* Hyperion reads its standard input as a script in any case. */
	setenv("HERCULES_RC", dialect == &hyperion ? "/dev/null" : "/proc/self/fd/0", 1);
	setenv("LC_ALL", "C", 1);
	execlp(program, program, dialect->no_panel, "-f", configuration_name, NULL);
	warn("%s", program);
	_exit(SESSION_FAILED);
}

/* Whether @good comes in the log before @bad does. */
static bool await_either(const char *good, const char *bad)
{
	char pattern[128];

	snprintf(pattern, sizeof(pattern), "%s|%s", good, bad);
	return strstr(session_await(pattern), good);
}

void session_start(unsigned int seconds)
{
	static const int signals[] = { SIGALRM, SIGHUP, SIGINT, SIGPIPE, SIGTERM };
	int script[2], log[2];

	if (fclose(configuration) || pipe2(script, O_CLOEXEC) || pipe2(log, O_CLOEXEC))
		err(SESSION_FAILED, "%s", configuration_name);
	child = fork();
	if (child < 0)
		err(SESSION_FAILED, "fork");
	if (!child)
		become_hercules(script[0], log[1]);
	close(script[0]);
	close(log[1]);
	script_fd = script[1];
	log_stream = fdopen(log[0], "r");
	if (!log_stream)
		err(SESSION_FAILED, "fdopen");
	for (size_t i = 0; i < sizeof(signals) / sizeof(*signals); i++)
		signal(signals[i], on_signal);
	alarm(seconds);

	/* The script is opened once every device is there. Hercules goes on without a bad one. */
	if (!await_either(dialect->ready, dialect->refused))
		fail("refused a device");
}

void session_command(const char *format, ...)
{
	va_list arguments;

	/* If Hercules has gone, the next session_await() says so. */
	va_start(arguments, format);
	vdprintf(script_fd, format, arguments);
	va_end(arguments);
	dprintf(script_fd, "\n");
}

const char *session_await(const char *pattern)
{
	regex_t expression;
	char *line;

	if (regcomp(&expression, pattern, REG_EXTENDED | REG_NOSUB))
		errx(SESSION_FAILED, "%s: not a regular expression", pattern);
	do {
		line = lines[line_count % KEPT_LINES];
		if (!fgets(line, LINE_SIZE, log_stream))
			fail(ending_signal == SIGALRM ? "ran out of time" : "ended early");
		line_count++;
		if (echo)
			fputs(line, echo);
	} while (regexec(&expression, line, 0, NULL, 0));
	regfree(&expression);
	return line;
}

void session_echo(FILE *stream)
{
	echo = stream;
}

/* Hyperion confirms no detach, but echoes a comment. */
void session_detach(const char *device)
{
	session_command("detach %s%s", device, dialect == &hyperion ? "\n* detached" : "");
	if (!await_either(dialect == &hyperion ? "detached" : "HHCCF047I",
			  "HHCCF046E|HHC02231E|HHCKD003E"))
		fail("could not detach a device");
}

void session_copy(const char *name, const char *mode, void *bytes, size_t size)
{
	FILE *stream = fopen(name, mode);

	if (!stream)
		err(SESSION_FAILED, "%s", name);
	if (!(*mode == 'r' ? fread(bytes, size, 1, stream) : fwrite(bytes, size, 1, stream)) ||
	    fclose(stream))
		errx(SESSION_FAILED, "%s: could not copy %zu bytes", name, size);
}

void session_load(void *storage, size_t size)
{
	const char *loaded = session_file("loaded");

	session_copy(loaded, "we", storage, size);
	session_command("loadcore \"%s\"", loaded);
	session_command("restart");
	session_await(dialect->waits);
}

void session_save(void *storage, size_t size)
{
	const char *saved = session_file("saved");

	/* The CPU stops a moment after it reports its disabled wait. */
	do {
		usleep(500);
		session_command("savecore \"%s\" 0 %zx", saved, size - 1);
	} while (!await_either(dialect->saved, dialect->running));
	session_copy(saved, "re", storage, size);
}
