/* Everything that one set of settings runs. A reload makes a new feeder. */
#pragma once

#include <event2/event.h>

#include "settings.h"

struct feeder;

/*
 * Takes ownership of the settings. With `once`, it ends the loop after one round of readings, and
 * leaves out the actions and the display's own topics.
 */
struct feeder *feeder_new(struct event_base *base, struct settings *settings, bool once);
void feeder_free(struct feeder *feeder);

/* For a reload: frees the old feeder, and returns one that runs the new settings. */
struct feeder *feeder_replace(struct feeder *old, struct settings *settings);

/* Turns the values stale and takes the dashboard away, and then ends the loop. */
void feeder_stop(struct feeder *feeder);

/* After `once`: whether every source gave a reading, and paneld got them. */
bool feeder_succeeded(const struct feeder *feeder);
