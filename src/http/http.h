/* The HTTP front end: the mirror, the state, the metrics and commands. */
#pragma once

#include "command/service.h"
#include "http/door.h"

struct http;

struct http *http_new(struct service *service);

/* Serves a listening socket until door_free(). The descriptor stays the caller's. */
struct door *http_serve(struct http *http, int fd);

/* After every door_free(), and net_close_all(). Accepts NULL. */
void http_free(struct http *http);
