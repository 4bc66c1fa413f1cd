/* A listening socket whose connections go to evhttp, a few at a time. */
#pragma once

#include <event2/event.h>

struct door;
struct evhttp;

/* The descriptor stays the caller's. */
struct door *door_new(struct event_base *base, struct evhttp *evhttp, int fd);

/* Its connections go on. */
void door_free(struct door *door);

/* Call it for each connection: evhttp would take a whole crowd before it read from any of them. */
void door_count_arrival(void);
