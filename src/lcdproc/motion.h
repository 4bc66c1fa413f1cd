/* Where moving things are at a given time, and when they next move. */
#pragma once

#include "panel/frame.h"

/* The protocol's unit of time, which it calls a frame. */
#define TICK (SECOND / 8)

struct ticker {
	nanos began;
	int64_t ticks; /* whole ones since then */
};

struct ticker ticker_at(nanos began, nanos now);

/* Asks for a new frame when the ticker reaches this count. */
void ticker_wake(struct ticker ticker, int64_t ticks, struct frame *frame);

enum path {
	PATH_BOUNCE,  /* there and back, two steps at each end */
	PATH_LINGER,  /* the same, with time to read each end */
	PATH_RESTART, /* to the end, then from the start again */
	PATH_LOOP,    /* round a ring, on which the start follows the end */
};

/*
 * Returns the position, 0 to `last`, and asks for a new frame when it next changes. A speed above 0
 * is ticks for each step, one below 0 is steps in each tick, and 0 stands still.
 */
int motion_position(struct frame *frame, struct ticker ticker, enum path path, int speed, int last);
