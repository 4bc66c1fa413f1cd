/* systemd's units, through the `systemctl` on the PATH. */
#include "unit.h"

#include <fcntl.h>
#include <signal.h>
#include <spawn.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/wait.h>
#include <unistd.h>

enum { INACTIVE = 3 }; /* from `systemctl is-active`; with no systemd it exits with 1 */

/*
 * Returns the exit status, or -1. With `output`, its standard output goes there and its standard
 * error is dropped. It gets a process group of its own, so that Ctrl-C cannot cut a job short.
 */
static int systemctl(const char *const *words, struct buf *output)
{
	posix_spawn_file_actions_t files;
	posix_spawnattr_t attributes;
	sigset_t none;
	int capture = memfd_create("systemctl", MFD_CLOEXEC), status = 0;
	char bytes[4096];
	pid_t child;

	sigemptyset(&none);
	posix_spawnattr_init(&attributes);
	posix_spawnattr_setsigmask(&attributes, &none);
	posix_spawnattr_setflags(&attributes, POSIX_SPAWN_SETSIGMASK | POSIX_SPAWN_SETSID);
	posix_spawn_file_actions_init(&files);
	posix_spawn_file_actions_addopen(&files, STDIN_FILENO, "/dev/null", O_RDONLY, 0);
	posix_spawn_file_actions_adddup2(&files, capture, STDOUT_FILENO);
	if (output)
		posix_spawn_file_actions_addopen(&files, STDERR_FILENO, "/dev/null", O_WRONLY, 0);
	bool ran = posix_spawnp(&child, words[0], &files, &attributes, (char *const *)words,
				environ) == 0 &&
		   waitpid(child, &status, 0) == child && WIFEXITED(status);
	ssize_t size = pread(capture, bytes, sizeof bytes, 0);

	if (output && size > 0)
		buf_add(output, bytes, (size_t)size);
	close(capture);
	posix_spawn_file_actions_destroy(&files);
	posix_spawnattr_destroy(&attributes);
	return ran ? WEXITSTATUS(status) : -1;
}

bool unit_do(const struct unit *unit, const char *verb)
{
	return systemctl((const char *[]){ "systemctl", verb, unit->name, NULL }, NULL) == 0;
}

void unit_property(const struct unit *unit, const char *property, struct buf *value)
{
	systemctl((const char *[]){ "systemctl", "show", unit->name, "--value", "--property",
				    property, NULL },
		  value);
	buf_truncate(value, strcspn(buf_string(value), "\n"));
}

struct unit unit_find(const char *name)
{
	struct buf state = { 0 }, load = { 0 };
	int status = systemctl((const char *[]){ "systemctl", "is-active", name, NULL }, &state);
	/* A unit that is between two automatic restarts counts as active. */
	struct unit unit = { .active = !status || strcmp(buf_string(&state), "activating\n") == 0 };

	copy_string(unit.name, sizeof unit.name, name);
	if (status == INACTIVE)
		unit_property(&unit, "LoadState", &load);
	if ((status && status != INACTIVE) || strcmp(buf_string(&load), "not-found") == 0 ||
	    strcmp(buf_string(&load), "masked") == 0)
		unit = (struct unit){ 0 };
	buf_free(&state);
	buf_free(&load);
	return unit;
}

/* True too if its command line names no file. */
static bool reads_file(const struct unit *unit, const char *path)
{
	static const char option[] = "--config ";
	struct buf command = { 0 };

	unit_property(unit, "ExecStart", &command);
	char *named = strstr(buf_string(&command), option), *real = NULL;

	if (named) {
		named += strlen(option);
		named[strcspn(named, " ")] = '\0';
		real = realpath(named, NULL);
	}
	bool reads = !named || strcmp(real ?: named, path) == 0;

	free(real);
	buf_free(&command);
	return reads;
}

struct unit unit_for_config(const char *path)
{
	struct unit unit = unit_find("paneld");
	char instance[sizeof unit.name] = "paneld@";
	int end = 0;

	if (!*unit.name || reads_file(&unit, path))
		return unit;
	sscanf(path, SYSCONFDIR "/paneld/%64[^./].yaml%n", instance + strlen(instance), &end);
	return end && !path[end] ? unit_find(instance) : (struct unit){ 0 };
}
