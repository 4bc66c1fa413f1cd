/* Turns a host name into addresses without blocking the caller. */
#pragma once

#include <sys/socket.h>

#include "util/base.h"

struct lookup {
	int error; /* from getaddrinfo(); 0 if there are addresses */
	int count;
	struct lookup_address {
		struct sockaddr_storage storage;
		socklen_t size;
	} addresses[8];
};

/* Answers at once if the host is an IP address. False if it is a name. */
bool lookup_numeric(struct lookup *result, const char *host, const char *port);

/*
 * Looks the name up in a short-lived thread. Returns a descriptor for lookup_finish(), or -1 with
 * errno set. The caller closes the descriptor, and may do so early to give up.
 */
int lookup_start(const char *host, const char *port);

/* False until the descriptor is readable. */
bool lookup_finish(int fd, struct lookup *result);
