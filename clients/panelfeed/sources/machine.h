/* Reads this machine's figures from the kernel. */
#pragma once

#include <glob.h>

#include "own_address.h"
#include "util/clock.h"

/* What is not known is NAN, or empty. */
struct machine {
	nanos read_at;
	char host[65]; /* up to the first dot */
	char address[INET6_ADDRSTRLEN], interface[IF_NAMESIZE];
	double uptime, load;
	double busy_ticks, all_ticks; /* of the processors, since boot */
	double memory, disk;          /* per cent in use */
	double received, sent;        /* bytes on the interface, since it came up */
};

/* What is kept between readings, since finding it costs more than the readings do. */
struct probe {
	const char *root; /* is put before /proc and /sys; empty except in tests */
	struct own_address address;
	glob_t sensors;
	nanos sensors_found_at;
};

void probe_open(struct probe *probe, const char *root);
void probe_close(struct probe *probe);

void probe_read(struct probe *probe, struct machine *machine);

/* Of the hottest sensor that probe_read() has found, in degrees Celsius. It may block. */
double probe_temperature(const struct probe *probe);
