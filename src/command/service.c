/* Tells watchers of frames and keys. */
#include "command/service.h"

#include <string.h>

#include "command/report.h"
#include "util/counters.h"

static void refresh_report(struct service *service)
{
	struct buf report = { 0 };

	report_state(service, &report);
	service->report_version += strcmp(buf_string(&report), buf_string(&service->report)) != 0;
	buf_free(&service->report);
	service->report = report;
}

static void on_frame(struct panel_hook *hook)
{
	struct service *service = CONTAINER_OF(hook, struct service, observer);
	struct watcher *watcher, *next;

	if (!LIST_EMPTY(&service->watchers))
		refresh_report(service);
	for (watcher = LIST_FIRST(&service->watchers); watcher; watcher = next) {
		next = LIST_NEXT(watcher, link);
		watcher->frame(watcher);
	}
}

void service_start(struct service *service)
{
	service->observer.call = on_frame;
	panel_observe(service->panel, &service->observer);
}

void service_stop(struct service *service)
{
	panel_unhook(&service->observer);
	buf_free(&service->report);
}

void service_watch(struct service *service, struct watcher *watcher)
{
	LIST_INSERT_HEAD(&service->watchers, watcher, link);
	refresh_report(service);
}

void service_unwatch(struct watcher *watcher)
{
	LIST_REMOVE(watcher, link);
}

void service_press_key(struct service *service, const char *name)
{
	struct watcher *watcher, *next;
	nanos now = clock_now();

	counters.keys++;
	for (watcher = LIST_FIRST(&service->watchers); watcher; watcher = next) {
		next = LIST_NEXT(watcher, link);
		if (watcher->key)
			watcher->key(watcher, name);
	}
	content_wake(service->content, now);
	if (!service->claim_key || !service->claim_key(service->arg, name)) {
		content_key(service->content, name, now);
		service_content_commanded(service);
	}
}

void service_button(struct service *service, struct button_event event)
{
	struct watcher *watcher, *next;

	if (event.down)
		service_press_key(service, event.name);
	for (watcher = LIST_FIRST(&service->watchers); watcher; watcher = next) {
		next = LIST_NEXT(watcher, link);
		if (watcher->button)
			watcher->button(watcher, event);
	}
}

void service_content_commanded(struct service *service)
{
	if (service->content_commanded)
		service->content_commanded(service->arg);
}
