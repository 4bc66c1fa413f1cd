/* The HTTP front end: the mirror, the state, the metrics and commands. */
#pragma once

#include "command/service.h"
#include "net/tls.h"

struct http;

struct http *http_new(struct service *service);

/* Call it before the first connection, and at each reload. Open ones keep their certificate. */
bool http_configure(struct http *http, const struct tls_identity *tls, struct error *error);

/* Takes over an accepted socket. TLS needs a certificate. */
void http_accept(struct http *http, int fd, const struct address *from, bool tls);

/* After net_close_all(). Accepts NULL. */
void http_free(struct http *http);
