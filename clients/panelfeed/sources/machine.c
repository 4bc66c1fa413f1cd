/* The files in /proc and /sys, and the calls, that each of the machine's figures comes from. */
#include "machine.h"

#include <limits.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/statvfs.h>
#include <sys/sysinfo.h>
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

/* The number at position `index` after the label. The label must start a word. */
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
	}; /* the later fields, for virtual machines, are included in `user` */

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

/* Of the hwmon devices only the processor's are read, since asking a disk can keep it awake. */
static void find_sensors(struct probe *probe)
{
	static const char *const places[] = {
		"/sys/class/thermal/thermal_zone*/temp",
		"/sys/devices/platform/coretemp.*/hwmon/hwmon*/temp1_input",
		"/sys/bus/pci/drivers/k10temp/*/hwmon/hwmon*/temp1_input",
	};
	char pattern[PATH_MAX];

	globfree(&probe->sensors);
	probe->sensors = (glob_t){ 0 };
	for (size_t i = 0; i < LENGTH(places); i++) {
		snprintf(pattern, sizeof pattern, "%s%s", probe->root, places[i]);
		glob(pattern, probe->sensors.gl_pathc ? GLOB_APPEND : 0, NULL, &probe->sensors);
	}
	probe->sensors_found_at = clock_now();
}

/* Drivers give such figures as -273 or 255 degrees for a sensor that is off. */
double probe_temperature(const struct probe *probe)
{
	const glob_t *sensors = &probe->sensors;
	struct buf text = { 0 };
	double highest = NAN;

	for (size_t i = 0; i < sensors->gl_pathc; i++) {
		double degrees =
			number_after(read_text(&text, "", sensors->gl_pathv[i]), "", 0) / 1000;

		if (degrees > -100 && degrees < 200)
			highest = fmax(highest, degrees);
	}
	buf_free(&text);
	return highest;
}

static void read_traffic(struct machine *machine, const char *devices)
{
	enum { RECEIVED = 0, SENT = 8 };
	char label[IF_NAMESIZE + 1];

	snprintf(label, sizeof label, "%s:", machine->interface);
	machine->received = number_after(devices, label, RECEIVED);
	machine->sent = number_after(devices, label, SENT);
}

void probe_open(struct probe *probe, const char *root)
{
	*probe = (struct probe){ root, .sensors_found_at = LONG_AGO };
	own_address_open(&probe->address);
}

void probe_close(struct probe *probe)
{
	own_address_close(&probe->address);
	globfree(&probe->sensors);
}

void probe_read(struct probe *probe, struct machine *machine)
{
	struct sysinfo info = { 0 };
	struct buf text = { 0 };

	*machine = (struct machine){ .read_at = clock_now() };
	gethostname(machine->host, sizeof machine->host - 1);
	machine->host[strcspn(machine->host, ".")] = '\0';
	own_address_update(&probe->address);
	copy_string(machine->address, sizeof machine->address, probe->address.text);
	copy_string(machine->interface, sizeof machine->interface, probe->address.interface);
	sysinfo(&info);
	machine->uptime = (double)info.uptime;
	machine->load = (double)info.loads[0] / (1 << SI_LOAD_SHIFT);
	read_processors(machine, read_text(&text, probe->root, "/proc/stat"));
	read_traffic(machine, read_text(&text, probe->root, "/proc/net/dev"));
	machine->memory = memory_share(read_text(&text, probe->root, "/proc/meminfo"));
	machine->disk = disk_share();
	if (machine->read_at > probe->sensors_found_at + MINUTE)
		find_sensors(probe);
	buf_free(&text);
}
