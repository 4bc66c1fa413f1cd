/* Notices steps of the clock through a timerfd, and a new zone through tzset(). */
#include "daemon/wall_clock.h"

#include <stdlib.h>
#include <sys/timerfd.h>
#include <time.h>
#include <unistd.h>

struct wall_clock {
	struct panel *panel;
	struct event *event;
};

/*
 * The timer is not meant to fire. The kernel cancels it when the clock is set, and that is the
 * signal.
 */
static void arm(int fd)
{
	time_t far_off = sizeof(time_t) > 4 ? (time_t)(NEVER / SECOND * 3) : INT32_MAX;
	struct itimerspec when = { .it_value.tv_sec = far_off };

	timerfd_settime(fd, TFD_TIMER_ABSTIME | TFD_TIMER_CANCEL_ON_SET, &when, NULL);
}

static void on_step(int fd, UNUSED short what, void *arg)
{
	arm(fd);
	panel_invalidate(((struct wall_clock *)arg)->panel);
}

struct wall_clock *wall_clock_new(struct event_base *base, struct panel *panel)
{
	int fd = timerfd_create(CLOCK_REALTIME, TFD_NONBLOCK | TFD_CLOEXEC);

	if (fd < 0)
		return NULL;
	struct wall_clock *clock = xzalloc(sizeof *clock);

	arm(fd);
	clock->panel = panel;
	clock->event = must(event_new(base, fd, EV_READ | EV_PERSIST, on_step, clock));
	event_add(clock->event, NULL);
	return clock;
}

void wall_clock_free(struct wall_clock *clock)
{
	if (!clock)
		return;
	int fd = event_get_fd(clock->event);

	event_free(clock->event);
	close(fd);
	free(clock);
}

void wall_clock_check_zone(nanos now)
{
	static nanos due = LONG_AGO;

	if (now < due)
		return;
	due = now + SECOND;
	const char *zone = getenv("TZ");

	/* With TZ=:/etc/localtime, the C library reads the file again only when TZ changes. */
	if (zone && zone[*zone == ':'] == '/') {
		char *file = xstrdup(zone);

		setenv("TZ", "UTC0", true);
		tzset();
		setenv("TZ", file, true);
		free(file);
	}
	tzset();
}
