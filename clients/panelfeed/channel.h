/* One connection to paneld, driven by the loop. */
#pragma once

#include <event2/event.h>

#include "lib/link.h"

struct channel;

/* These may close the channel, but neither open nor free it. */
struct channel_handler {
	void (*writable)(void *arg); /* it is connected, and channel_has_room() */
	void (*reply)(void *arg, struct reply reply);
	void (*closed)(void *arg, const char *cause); /* other than by channel_close() */
};

struct channel *channel_new(struct event_base *base, const struct channel_handler *handler,
			    void *arg);
void channel_free(struct channel *channel);

/* The target is borrowed. `closed` may be called at once. */
void channel_open(struct channel *channel, const struct target *target);
void channel_close(struct channel *channel);

bool channel_has_room(const struct channel *channel);
void channel_send(struct channel *channel, const char *line);

/* Ends the input once all is sent. paneld then answers the rest and hangs up. */
void channel_finish(struct channel *channel);
