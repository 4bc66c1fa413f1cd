/* One instance of libmicrohttpd, run from the event loop on sockets that it is given. */
#pragma once

#include <microhttpd.h>

#include "net/net.h"
#include "net/tls.h"

struct server;
LIST_HEAD(server_list, server);

/* The library's callbacks. `start` must return the context that server_add() was given. */
struct server_calls {
	void *(*start)(void *arg, const char *target, struct MHD_Connection *handle);
	MHD_AccessHandlerCallback handle;
	MHD_RequestCompletedCallback complete;
	void (*release)(void *context); /* the library is about to close the socket */
};

/* `memory` is for each connection's headers and buffers. `tls` may be NULL. NULL on failure. */
struct server *server_new(struct server_list *list, struct event_base *base,
			  const struct server_calls *calls, size_t memory,
			  const struct tls_identity *tls);

/* Has it run in the next pass of the loop. */
void server_wake(struct server *server);

/* Whether newcomers should wait until it has run. */
bool server_is_busy(const struct server *server);

/* Gives it the socket. On failure that is closed, and NULL returned. */
struct MHD_Connection *server_add(struct server *server, int fd, const struct address *from,
				  void *context);

/* Frees it once its connections have ended. Accepts NULL. */
void server_retire(struct server *server);

/* No connection may be suspended. */
void server_free_all(struct server_list *list);
