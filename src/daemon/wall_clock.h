/* Follows changes to the system's time and time zone. */
#pragma once

#include "panel/panel.h"

struct wall_clock;

/*
 * Redraws when the time is set, as when a board without a real-time clock first gets it from NTP.
 */
struct wall_clock *wall_clock_new(struct event_base *base, struct panel *panel);

/* Accepts NULL. */
void wall_clock_free(struct wall_clock *clock);

/* Call it before each frame. It looks for a new time zone at most once a second. */
void wall_clock_check_zone(nanos now);
