/* Takes the connections on a listening socket, and hands each to its protocol. */
#pragma once

#include "net/net.h"

struct acceptor;

/* Takes over a non-blocking socket. */
typedef void accept_handler(void *arg, int fd, const struct address *from);

/* The descriptor stays the caller's. `clients` is what the log calls them. */
struct acceptor *acceptor_new(struct event_base *base, int fd, const char *clients,
			      accept_handler *handler, void *arg);

/* Its connections go on. Accepts NULL. */
void acceptor_free(struct acceptor *acceptor);
