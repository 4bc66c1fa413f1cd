/* GET /events: the state as server-sent events, now and after each change. */
#pragma once

#include "command/service.h"
#include "http/connection.h"

struct events;

struct events *events_new(struct service *service);

/* After its subscribers have gone. */
void events_free(struct events *events);

/* One that falls behind skips to the newest state when it reads again. */
void events_subscribe(struct events *events, struct connection *connection);
