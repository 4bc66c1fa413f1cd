#include "http/events.h"

#include <stdlib.h>
#include <string.h>

#include "http/state.h"

/* The mirror takes a longer silence for a dead link; see mirror/link.js. */
#define PULSE (3 * SECOND)

/* The watcher and the timer are at work only while there are subscribers. */
struct events {
	struct service *service;
	struct watcher watcher;
	struct event *timer;
	struct buf latest;
	uint64_t version; /* goes up when that differs */
	LIST_HEAD(, subscriber) subscribers;
};

struct subscriber {
	struct task task;
	struct events *events;
	struct visitor *visitor;
	uint64_t version_sent;
	LIST_ENTRY(subscriber) link;
};

static void catch_up(struct task *task)
{
	struct subscriber *subscriber = CONTAINER_OF(task, struct subscriber, task);
	const struct events *events = subscriber->events;

	if (subscriber->version_sent != events->version &&
	    visitor_stream(subscriber->visitor, events->latest.data, events->latest.length))
		subscriber->version_sent = events->version;
}

static void publish(struct watcher *watcher)
{
	struct events *events = CONTAINER_OF(watcher, struct events, watcher);
	struct subscriber *subscriber;
	struct buf event = { 0 };

	buf_puts(&event, "data: ");
	state_write(events->service, &event);
	buf_puts(&event, "\n\n");
	events->version += strcmp(event.data, buf_string(&events->latest)) != 0;
	buf_free(&events->latest);
	events->latest = event;
	LIST_FOREACH(subscriber, &events->subscribers, link)
		catch_up(&subscriber->task);
}

static void pulse(UNUSED int fd, UNUSED short what, void *arg)
{
	static const char comment[] = ": alive\n\n";
	struct events *events = arg;
	struct subscriber *subscriber;

	LIST_FOREACH(subscriber, &events->subscribers, link)
		visitor_stream(subscriber->visitor, comment, strlen(comment));
	timer_set(events->timer, clock_now() + PULSE);
}

static void unsubscribe(struct task *task)
{
	struct subscriber *subscriber = CONTAINER_OF(task, struct subscriber, task);
	struct events *events = subscriber->events;

	LIST_REMOVE(subscriber, link);
	free(subscriber);
	if (LIST_EMPTY(&events->subscribers)) {
		service_unwatch(&events->watcher);
		timer_set(events->timer, NEVER);
		buf_free(&events->latest);
	}
}

void events_subscribe(struct events *events, struct visitor *visitor)
{
	struct subscriber *subscriber = xzalloc(sizeof *subscriber);

	if (LIST_EMPTY(&events->subscribers)) {
		service_watch(events->service, &events->watcher);
		timer_set(events->timer, clock_now() + PULSE);
	}
	*subscriber = (struct subscriber){ .task = { unsubscribe, catch_up },
					   .events = events,
					   .visitor = visitor };
	LIST_INSERT_HEAD(&events->subscribers, subscriber, link);
	visitor_set_task(visitor, &subscriber->task);
	/* The header keeps nginx from holding events back. */
	visitor_start_stream(
		visitor, (struct head){ 200, "text/event-stream", "X-Accel-Buffering: no\r\n" });
	publish(&events->watcher);
}

struct events *events_new(struct service *service)
{
	struct events *events = xzalloc(sizeof *events);

	events->service = service;
	events->watcher.frame = publish;
	events->timer = must(evtimer_new(service->net->base, pulse, events));
	return events;
}

void events_free(struct events *events)
{
	event_free(events->timer);
	free(events);
}
