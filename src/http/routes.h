/* The way of a request: past the guards, to the route that serves it. */
#pragma once

#include "http/connection.h"

/* Refuses a head that is too large or ambiguous. Returns whether a body is to be read. */
bool guard_framing(struct connection *connection, const char *version);

/* Each refuses the request and returns false, unless it may go on. */
bool guard_site(struct connection *connection);
bool guard_token(struct connection *connection);

/* Replies, refuses or starts a task if the request is `complete`; else it can only refuse. */
void route_request(struct connection *connection, const char *method, const char *target,
		   bool complete);

void serve_page(struct connection *connection);
void serve_events(struct connection *connection);
void serve_commands(struct connection *connection);
