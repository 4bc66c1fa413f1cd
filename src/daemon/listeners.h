/* The listening sockets: those that systemd passes in, and those that the configuration names. */
#pragma once

#include "command/service.h"
#include "config/config.h"
#include "http/http.h"

struct listeners;

/* Takes over the sockets that systemd has passed, if any. */
struct listeners *listeners_new(struct service *service, struct lcdproc *lcdproc,
				struct http *http);

/*
 * Opens and closes sockets to match the configuration. Open connections stay. On failure, some
 * sockets may have been closed.
 */
bool listeners_configure(struct listeners *listeners, const struct config *config,
			 struct error *error);

/* Accepts NULL. */
void listeners_free(struct listeners *listeners);
