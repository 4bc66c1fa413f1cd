/* Paths of devices, and of their sysfs entries, lead into the simulation's own directory. */
#include "preload.h"

#include <dirent.h>
#include <fcntl.h>
#include <limits.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <sys/sysmacros.h>

enum { GPIO_MAJOR = 254 };

typedef int keep_entry(const struct dirent *);
typedef int order_entries(const struct dirent **, const struct dirent **);

int sim_open(const char *path, int flags, ...) REPLACES("open");
int sim_open_checked(const char *path, int flags) REPLACES("__open_2");
int sim_access(const char *path, int mode) REPLACES("access");
int sim_stat(const char *path, struct stat *status) REPLACES("stat");
int sim_lstat(const char *path, struct stat *status) REPLACES("lstat");
char *sim_realpath(const char *path, char *resolved) REPLACES("realpath");
int sim_scandir(const char *path, struct dirent ***list, keep_entry *keep, order_entries *order)
	REPLACES("scandir");
ALSO_REPLACES("open", sim_open, "open64");
ALSO_REPLACES("__open_2", sim_open_checked, "__open64_2");

static bool starts(const char *text, const char *prefix)
{
	return strncmp(text, prefix, strlen(prefix)) == 0;
}

const char *redirect(const char *path, char *moved)
{
	static const char *const prefixes[] = {
		"/dev/gpiochip",    "/dev/spidev",         "/dev/i2c-",
		"/sys/class/leds/", "/sys/class/i2c-dev/", "/sys/bus/gpio/",
	};
	bool ours = strcmp(path, "/dev") == 0 || strcmp(path, "/dev/") == 0;

	for (unsigned i = 0; i < LENGTH(prefixes); i++)
		ours |= starts(path, prefixes[i]);
	if (!attached || !ours)
		return path;
	snprintf(moved, PATH_MAX, "%s%s", attached->directory, path);
	return moved;
}

int sim_open(const char *path, int flags, ...)
{
	va_list arguments;

	va_start(arguments, flags);
	mode_t mode = flags & (O_CREAT | O_TMPFILE) ? va_arg(arguments, mode_t) : 0;

	va_end(arguments);
	return open_path(path, flags, mode);
}

int sim_open_checked(const char *path, int flags)
{
	return open_path(path, flags, 0);
}

int sim_access(const char *path, int mode)
{
	char moved[PATH_MAX];

	return ORIGINAL(sim_access, "access")(redirect(path, moved), mode);
}

/* libgpiod insists on a character device that sysfs knows. */
static int disguise(const char *path, struct stat *status, int result)
{
	char moved[PATH_MAX];

	if (result == 0 && S_ISREG(status->st_mode) && starts(path, "/dev/") &&
	    redirect(path, moved) != path) {
		status->st_mode = S_IFCHR | 0660;
		status->st_rdev = makedev(starts(path, "/dev/gpiochip") ? GPIO_MAJOR : 1, 0);
	}
	return result;
}

int sim_stat(const char *path, struct stat *status)
{
	char moved[PATH_MAX];

	return disguise(path, status, ORIGINAL(sim_stat, "stat")(redirect(path, moved), status));
}

int sim_lstat(const char *path, struct stat *status)
{
	char moved[PATH_MAX];

	return disguise(path, status, ORIGINAL(sim_lstat, "lstat")(redirect(path, moved), status));
}

char *sim_realpath(const char *path, char *resolved)
{
	char found[PATH_MAX] = "/sys/bus/gpio";

	if (!(attached && strcmp(path, "/sys/dev/char/254:0/subsystem") == 0) &&
	    !ORIGINAL(sim_realpath, "realpath")(path, found))
		return NULL;
	return resolved ? memcpy(resolved, found, strlen(found) + 1) : strdup(found);
}

int sim_scandir(const char *path, struct dirent ***list, keep_entry *keep, order_entries *order)
{
	char moved[PATH_MAX];

	return ORIGINAL(sim_scandir, "scandir")(redirect(path, moved), list, keep, order);
}
