/* Reads this machine's figures from the kernel. It sends nothing to find the address. */
#pragma once

#include <net/if.h>
#include <netinet/in.h>

#include "util/clock.h"

/* What is not known is NAN, or empty. */
struct machine {
	nanos read_at;
	char host[65]; /* up to the first dot */
	char address[INET6_ADDRSTRLEN], interface[IF_NAMESIZE];
	double uptime, load;
	double busy_ticks, all_ticks; /* of the processors, since boot */
	double memory, disk;          /* per cent in use */
	double temperature;           /* of the hottest part of the board, in degrees Celsius */
	double received, sent;        /* bytes on the interface, since it came up */
};

/* `root` is put before /proc and /sys; it is empty except in tests. A sensor may block. */
void machine_read(struct machine *machine, const char *root);
