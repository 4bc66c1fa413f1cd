/* The files in /proc and /sys, and the calls, that each of the machine's figures comes from. */
#include "machine.h"

#include <arpa/inet.h>
#include <glob.h>
#include <ifaddrs.h>
#include <limits.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/statvfs.h>
#include <unistd.h>

#include "util/buf.h"

enum { LONGEST_FILE = 256 * 1024 };

/* The file's text, or as much as could be read. Borrowed from `text`. */
static const char *read_text(struct buf *text, const char *root, const char *name)
{
	char path[PATH_MAX];

	snprintf(path, sizeof path, "%s%s", root, name);
	buf_truncate(text, 0);
	buf_read_file(text, path, LONGEST_FILE);
	return buf_string(text);
}

/* The number that is `index` numbers on from the label, which must start a word. */
static double number_after(const char *text, const char *label, int index)
{
	const char *at = text;
	double number = NAN;

	while ((at = strstr(at, label)) && at > text && at[-1] != '\n' && at[-1] != ' ')
		at++;
	if (!at)
		return NAN;
	at += strlen(label);
	for (char *end; index-- >= 0; at = end) {
		number = strtod(at, &end);
		if (end == at)
			return NAN;
	}
	return number;
}

static void read_processors(struct machine *machine, const char *stat)
{
	enum {
		IDLE = 3,
		IOWAIT,
		COLUMNS = 8
	}; /* the guests' times after these are in `user` too */

	machine->all_ticks = 0;
	for (int column = 0; column < COLUMNS; column++)
		machine->all_ticks += number_after(stat, "cpu ", column);
	machine->busy_ticks = machine->all_ticks - number_after(stat, "cpu ", IDLE) -
			      number_after(stat, "cpu ", IOWAIT);
}

static double memory_share(const char *meminfo)
{
	return 100 - 100 * number_after(meminfo, "MemAvailable:", 0) /
			     number_after(meminfo, "MemTotal:", 0);
}

/* As df has it: rounded up, and without the blocks that are kept for root. */
static double disk_share(void)
{
	struct statvfs disk;

	if (statvfs("/", &disk) < 0 || !disk.f_blocks)
		return NAN;
	double used = (double)(disk.f_blocks - disk.f_bfree);

	return ceil(100 * used / (used + (double)disk.f_bavail));
}

/* Drivers give such figures as -273 or 255 degrees for a sensor that is off. */
static double hottest(struct buf *text, const char *root, const char *files)
{
	char pattern[PATH_MAX];
	double highest = NAN;
	glob_t found = { 0 };

	snprintf(pattern, sizeof pattern, "%s%s", root, files);
	for (size_t i = 0, count = glob(pattern, 0, NULL, &found) ? 0 : found.gl_pathc; i < count;
	     i++) {
		double degrees = number_after(read_text(text, "", found.gl_pathv[i]), "", 0) / 1000;

		if (degrees > -100 && degrees < 200)
			highest = fmax(highest, degrees);
	}
	globfree(&found);
	return highest;
}

/* Of the hwmon devices only the processor's are read, since asking a disk can keep it awake. */
static double temperature(struct buf *text, const char *root)
{
	static const char *const places[] = {
		"/sys/class/thermal/thermal_zone*/temp",
		"/sys/devices/platform/coretemp.*/hwmon/hwmon*/temp1_input",
		"/sys/bus/pci/drivers/k10temp/*/hwmon/hwmon*/temp1_input",
	};
	double highest = NAN;

	for (size_t i = 0; i < LENGTH(places); i++)
		highest = fmax(highest, hottest(text, root, places[i]));
	return highest;
}

/* A line is: interface, destination, gateway, flags, references, uses, metric, mask. */
static void find_default_route(const char *routes, char interface[IF_NAMESIZE])
{
	unsigned long lowest = ULONG_MAX;

	for (const char *line = routes; (line = strchr(line, '\n')); line++) {
		char name[IF_NAMESIZE], metric[16], mask[16];

		if (sscanf(line, "%15s %*s %*s %*s %*s %*s %15s %15s", name, metric, mask) == 3 &&
		    strcmp(mask, "00000000") == 0 && strtoul(metric, NULL, 10) < lowest) {
			lowest = strtoul(metric, NULL, 10);
			copy_string(interface, IF_NAMESIZE, name);
		}
	}
}

/* How likely it is to be the address that one logs in to; 0 for not at all. */
static int rank(const struct ifaddrs *entry, const char *default_interface, const void **address)
{
	if (!entry->ifa_addr || entry->ifa_flags & IFF_LOOPBACK ||
	    !(entry->ifa_flags & IFF_RUNNING))
		return 0;
	int bonus = strcmp(entry->ifa_name, default_interface) == 0;

	if (entry->ifa_addr->sa_family == AF_INET) {
		const struct in_addr *v4 = &((const struct sockaddr_in *)entry->ifa_addr)->sin_addr;

		*address = v4;
		return (ntohl(v4->s_addr) >> 16 == 0xa9fe ? 1 : 5) +
		       bonus; /* 169.254 is link-local */
	}
	if (entry->ifa_addr->sa_family != AF_INET6)
		return 0;
	const struct in6_addr *v6 = &((const struct sockaddr_in6 *)entry->ifa_addr)->sin6_addr;

	*address = v6;
	return IN6_IS_ADDR_LINKLOCAL(v6) ? 0 : 3 + bonus;
}

static void find_address(struct machine *machine, const char *routes)
{
	char default_interface[IF_NAMESIZE] = "";
	struct ifaddrs *entries;
	int best = 0;

	if (getifaddrs(&entries) < 0)
		return;
	find_default_route(routes, default_interface);
	for (const struct ifaddrs *entry = entries; entry; entry = entry->ifa_next) {
		const void *address;
		int score = rank(entry, default_interface, &address);

		if (score <= best)
			continue;
		best = score;
		inet_ntop(entry->ifa_addr->sa_family, address, machine->address,
			  sizeof machine->address);
		copy_string(machine->interface, sizeof machine->interface, entry->ifa_name);
	}
	freeifaddrs(entries);
}

static void read_traffic(struct machine *machine, const char *devices)
{
	enum { RECEIVED = 0, SENT = 8 };
	char label[IF_NAMESIZE + 1];

	snprintf(label, sizeof label, "%s:", machine->interface);
	machine->received = number_after(devices, label, RECEIVED);
	machine->sent = number_after(devices, label, SENT);
}

void machine_read(struct machine *machine, const char *root)
{
	struct buf text = { 0 };

	*machine = (struct machine){ .read_at = clock_now() };
	gethostname(machine->host, sizeof machine->host - 1);
	machine->host[strcspn(machine->host, ".")] = '\0';
	read_processors(machine, read_text(&text, root, "/proc/stat"));
	find_address(machine, read_text(&text, root, "/proc/net/route"));
	read_traffic(machine, read_text(&text, root, "/proc/net/dev"));
	machine->uptime = floor(number_after(read_text(&text, root, "/proc/uptime"), "", 0));
	machine->load = number_after(read_text(&text, root, "/proc/loadavg"), "", 0);
	machine->memory = memory_share(read_text(&text, root, "/proc/meminfo"));
	machine->disk = disk_share();
	machine->temperature = temperature(&text, root);
	buf_free(&text);
}
