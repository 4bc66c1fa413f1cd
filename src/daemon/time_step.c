#include "daemon/time_step.h"

#include <stdlib.h>
#include <sys/timerfd.h>
#include <unistd.h>

struct time_step {
	struct panel *panel;
	struct event *event;
};

/* The timer is there only to be cancelled, which is how the kernel reports a step. */
static void arm(int fd)
{
	time_t far_off = sizeof(time_t) > 4 ? (time_t)(NEVER / SECOND * 3) : INT32_MAX;
	struct itimerspec when = { .it_value.tv_sec = far_off };

	timerfd_settime(fd, TFD_TIMER_ABSTIME | TFD_TIMER_CANCEL_ON_SET, &when, NULL);
}

static void on_step(int fd, UNUSED short what, void *arg)
{
	arm(fd);
	panel_invalidate(((struct time_step *)arg)->panel);
}

struct time_step *time_step_new(struct event_base *base, struct panel *panel)
{
	int fd = timerfd_create(CLOCK_REALTIME, TFD_NONBLOCK | TFD_CLOEXEC);

	if (fd < 0)
		return NULL;
	struct time_step *step = xzalloc(sizeof *step);

	arm(fd);
	step->panel = panel;
	step->event = must(event_new(base, fd, EV_READ | EV_PERSIST, on_step, step));
	event_add(step->event, NULL);
	return step;
}

void time_step_free(struct time_step *step)
{
	if (!step)
		return;
	int fd = event_get_fd(step->event);

	event_free(step->event);
	close(fd);
	free(step);
}
