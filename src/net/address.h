/* Socket addresses, and ranges of them. */
#pragma once

#include <netinet/in.h>
#include <sys/un.h>

#include "util/error.h"

enum { ADDRESS_TEXT_SIZE = 112 };

struct address {
	union {
		struct sockaddr_un local;
		struct sockaddr_in ipv4; /* its port lies where that of `ipv6` does */
		struct sockaddr_in6 ipv6;
		struct sockaddr any;
	};
	socklen_t size;
};

/* 127.0.0.1:13667, [::1]:13667, localhost:13667, or a bare port on 127.0.0.1. No look-ups. */
bool address_parse(const char *text, struct address *address, struct error *error);

/* A Unix socket's path. */
bool address_from_path(const char *path, struct address *address, struct error *error);

/* Returns `text`. */
const char *address_format(const struct address *address, char text[ADDRESS_TEXT_SIZE]);

bool address_equal(const struct address *a, const struct address *b);

/* Whether the kernel would refuse to bind both. Port 0 asks it for a free port. */
bool address_collides(const struct address *a, const struct address *b);

/* A Unix socket or a loopback address. */
bool address_is_local(const struct address *address);

/* IPv4 is kept as its IPv6 mapping. */
struct subnet {
	struct in6_addr start;
	int bits;
};

/* 192.0.2.0/24, 2001:db8::/32, or a single address. */
bool subnet_parse(const char *text, struct subnet *subnet, struct error *error);
bool subnet_contains(const struct subnet *subnet, const struct address *address);
