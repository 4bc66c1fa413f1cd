/* Time as a count of nanoseconds, and timers that are set for a moment. */
#pragma once

#include "util/base.h"

typedef int64_t nanos;

#define MICROSECOND ((nanos)1000)
#define MILLISECOND (1000 * MICROSECOND)
#define SECOND (1000 * MILLISECOND)
#define MINUTE (60 * SECOND)
#define HOUR (60 * MINUTE)
#define DAY (24 * HOUR)

/* Far enough from the ends of the type that a duration can be added or taken away. */
#define NEVER (INT64_MAX / 4)
#define LONG_AGO (-NEVER)

/*
 * Shorter waits are busy loops: a sleep overshoots by the timer slack and the wake-up, which would
 * double a 61 us wait.
 */
#define LONGEST_SPIN (100 * MICROSECOND)

struct event;

nanos clock_now(void);  /* monotonic */
nanos clock_wall(void); /* since 1970; it may step */

/* Blocks until the monotonic moment. A wait of up to LONGEST_SPIN is a busy loop. */
void clock_wait_until(nanos moment);

/* Sets a libevent timer for a monotonic moment, or stops it if that is NEVER. */
void timer_set(struct event *timer, nanos moment);
