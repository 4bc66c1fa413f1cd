/* Listening sockets, and the acceptor that hands their connections to a protocol. */
#pragma once

#include "net/net.h"

/* A non-blocking descriptor, or -1 with an error that names the likely fix. */
int socket_listen(const struct address *address, const struct access *access, struct error *error);

/* Gives a Unix socket its owner, group and mode. Does nothing for other addresses. */
bool socket_guard(const struct address *address, const struct access *access, struct error *error);

/* Whether it is a Unix socket whose file has been deleted, so that nobody can connect. */
bool socket_is_lost(const struct address *address);

/* Takes a Unix socket's file away. */
void socket_unlink(const struct address *address);

/* Where it is bound. Fails unless it is a stream socket that takes connections. */
bool socket_address(int fd, struct address *address);

/* Set the first three, and zero the rest. */
struct acceptor {
	int fd;              /* stays the caller's */
	const char *clients; /* what the log calls them */
	/* Takes over a non-blocking socket. */
	void (*accepted)(struct acceptor *acceptor, int fd, const struct address *from);
	struct event *arrival, *retry; /* NULL until it is started */
};

void acceptor_start(struct acceptor *acceptor, struct event_base *base);

/* Its connections go on. It need not have been started. */
void acceptor_stop(struct acceptor *acceptor);
