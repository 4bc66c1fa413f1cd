/* Ranks the interfaces' addresses, and does so again only when the kernel reports a change. */
#include "own_address.h"

#include <arpa/inet.h>
#include <errno.h>
#include <ifaddrs.h>
#include <limits.h>
#include <linux/rtnetlink.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "util/buf.h"

enum { LONGEST_ROUTES = 256 * 1024 };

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

static void find_address(struct own_address *own)
{
	struct buf routes = { 0 };
	char default_interface[IF_NAMESIZE] = "";
	struct ifaddrs *entries;
	int best = 0;

	own->text[0] = own->interface[0] = '\0';
	if (getifaddrs(&entries) < 0)
		return;
	buf_read_file(&routes, "/proc/net/route", LONGEST_ROUTES);
	find_default_route(buf_string(&routes), default_interface);
	buf_free(&routes);
	for (const struct ifaddrs *entry = entries; entry; entry = entry->ifa_next) {
		const void *address;
		int score = rank(entry, default_interface, &address);

		if (score <= best)
			continue;
		best = score;
		inet_ntop(entry->ifa_addr->sa_family, address, own->text, sizeof own->text);
		copy_string(own->interface, sizeof own->interface, entry->ifa_name);
	}
	freeifaddrs(entries);
}

void own_address_open(struct own_address *own)
{
	const struct sockaddr_nl changes = { .nl_family = AF_NETLINK,
					     .nl_groups = RTMGRP_LINK | RTMGRP_IPV4_IFADDR |
							  RTMGRP_IPV6_IFADDR | RTMGRP_IPV4_ROUTE };

	*own = (struct own_address){ .changes = socket(AF_NETLINK,
						       SOCK_RAW | SOCK_NONBLOCK | SOCK_CLOEXEC,
						       NETLINK_ROUTE) };
	if (own->changes >= 0 &&
	    bind(own->changes, (const struct sockaddr *)&changes, sizeof changes) < 0)
		own_address_close(own);
}

void own_address_close(struct own_address *own)
{
	if (own->changes >= 0)
		close(own->changes);
	own->changes = -1;
}

/* Any error but EAGAIN may mean that reports were lost. */
void own_address_update(struct own_address *own)
{
	bool changed = !*own->text;

	while (recv(own->changes, NULL, 0, MSG_TRUNC) > 0)
		changed = true;
	if (changed || errno != EAGAIN)
		find_address(own);
}
