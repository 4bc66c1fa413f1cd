/* Reads the clocks, waits precisely, and sets timers. */
#include "util/clock.h"

#include <event2/event.h>
#include <time.h>

static nanos read_clock(clockid_t id)
{
	struct timespec t;

	clock_gettime(id, &t);
	return t.tv_sec * SECOND + t.tv_nsec;
}

nanos clock_now(void)
{
	return read_clock(CLOCK_MONOTONIC);
}

nanos clock_wall(void)
{
	return read_clock(CLOCK_REALTIME);
}

void clock_wait_until(nanos moment)
{
	for (nanos now = clock_now(); now < moment; now = clock_now()) {
		if (moment - now > LONGEST_SPIN) {
			struct timespec t = { (time_t)(moment / SECOND), (long)(moment % SECOND) };

			clock_nanosleep(CLOCK_MONOTONIC, TIMER_ABSTIME, &t, NULL);
		}
	}
}

void timer_set(struct event *timer, nanos moment)
{
	if (moment >= NEVER) {
		event_del(timer);
		return;
	}
	nanos left = moment - clock_now();
	int64_t micros = left > 0 ? left / MICROSECOND + 1 : 0;
	struct timeval delay = { (time_t)(micros / 1000000), (suseconds_t)(micros % 1000000) };

	event_add(timer, &delay);
}
