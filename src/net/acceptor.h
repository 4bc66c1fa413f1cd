/* Takes the connections on a listening socket and starts a line protocol on each. */
#pragma once

#include "net/conn.h"
#include "net/net.h"

struct acceptor;

/* The descriptor stays the caller's. `arg` goes to the protocol's `open`. */
struct acceptor *acceptor_new(struct net *net, int fd, const struct line_protocol *protocol,
			      void *arg);

/* Its connections go on. */
void acceptor_free(struct acceptor *acceptor);
