/* Reports the service's status to systemd, and sends the watchdog's keep-alive messages. */
#include "daemon/notify.h"

#include <inttypes.h>
#include <stdlib.h>

#include "bus/bus.h"
#include "util/systemd.h"

struct notify {
	struct panel *panel;
	struct panel_hook observer;
	struct event *watchdog;
	nanos watchdog_period;
	bool offline;
	char *problem;
};

static void send_status(struct notify *notify, const char *before)
{
	const struct panel_settings *settings = panel_settings(notify->panel);
	const char *fault = panel_fault(notify->panel);
	struct buf status = { 0 };

	notify->offline = fault;
	if (fault)
		buf_printf(&status, "Display offline: %s", fault);
	else
		buf_printf(&status, "Display online: %s, %s bus", settings->module->title,
			   bus_type_names[settings->bus.type]);
	if (notify->problem)
		buf_printf(&status, ". Reload failed: %s", notify->problem);
	systemd_notify("%sSTATUS=%s", before, status.data);
	buf_free(&status);
}

static void on_frame(struct panel_hook *hook)
{
	struct notify *notify = CONTAINER_OF(hook, struct notify, observer);

	if (notify->offline != (panel_fault(notify->panel) != NULL))
		send_status(notify, "");
}

static void feed_watchdog(UNUSED int fd, UNUSED short what, void *arg)
{
	struct notify *notify = arg;

	systemd_notify("WATCHDOG=1");
	timer_set(notify->watchdog, clock_now() + notify->watchdog_period);
}

struct notify *notify_new(struct event_base *base, struct panel *panel)
{
	struct notify *notify = xzalloc(sizeof *notify);

	notify->panel = panel;
	notify->watchdog = must(evtimer_new(base, feed_watchdog, notify));
	notify->observer.call = on_frame;
	panel_observe(panel, &notify->observer);
	send_status(notify, "READY=1\n");
	notify->watchdog_period = systemd_watchdog_period();
	if (notify->watchdog_period)
		feed_watchdog(-1, 0, notify);
	return notify;
}

void notify_reloading(void)
{
	systemd_notify("RELOADING=1\nMONOTONIC_USEC=%" PRId64, clock_now() / MICROSECOND);
}

void notify_reloaded(struct notify *notify, const char *problem)
{
	free(notify->problem);
	notify->problem = problem ? xstrdup(problem) : NULL;
	send_status(notify, "READY=1\n");
}

void notify_free(struct notify *notify)
{
	if (!notify)
		return;
	systemd_notify("STOPPING=1");
	panel_unhook(&notify->observer);
	event_free(notify->watchdog);
	free(notify->problem);
	free(notify);
}
