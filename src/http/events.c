/* Words each state once, and lets every subscriber read it at its own pace. */
#include "http/events.h"

#include <stdlib.h>
#include <string.h>

#include "http/request.h"
#include "http/state.h"

/* The mirror takes a longer silence for a dead link; see mirror/link.js. */
#define PULSE (3 * SECOND)

struct message {
	struct buf text;
	int users;
};

/* The watcher and the timer are at work only while there are subscribers. */
struct events {
	struct service *service;
	struct watcher watcher;
	struct event *timer;
	struct message *latest;
	LIST_HEAD(, subscriber) subscribers;
};

struct subscriber {
	struct task task;
	struct events *events;
	struct connection *connection;
	struct message *message; /* the one that it is reading, or has read last */
	size_t sent, request_bytes;
	bool pulse_due;
	LIST_ENTRY(subscriber) link;
};

/* Points at another message or at NULL, and frees one that is no longer used. */
static void use_message(struct message **pointer, struct message *message)
{
	if (message)
		message->users++;
	if (*pointer && !--(*pointer)->users) {
		buf_free(&(*pointer)->text);
		free(*pointer);
	}
	*pointer = message;
}

static size_t unsent(const struct subscriber *subscriber)
{
	return subscriber->message->text.length - subscriber->sent;
}

static size_t read_events(struct task *task, char *bytes, size_t size)
{
	static const char comment[] = ": alive\n\n";
	struct subscriber *subscriber = CONTAINER_OF(task, struct subscriber, task);

	if (!unsent(subscriber) && subscriber->message != subscriber->events->latest) {
		use_message(&subscriber->message, subscriber->events->latest);
		subscriber->sent = 0;
	}
	if (!unsent(subscriber) && subscriber->pulse_due && size >= sizeof comment) {
		subscriber->pulse_due = false;
		memcpy(bytes, comment, sizeof comment);
		return strlen(comment);
	}
	size = MIN(size, unsent(subscriber));
	memcpy(bytes, subscriber->message->text.data + subscriber->sent, size);
	subscriber->sent += size;
	return size;
}

static void publish(struct watcher *watcher)
{
	struct events *events = CONTAINER_OF(watcher, struct events, watcher);
	struct subscriber *subscriber;
	struct buf text = { 0 };

	buf_puts(&text, "data: ");
	state_write(events->service, &text);
	buf_puts(&text, "\n\n");
	if (events->latest && strcmp(text.data, events->latest->text.data) == 0) {
		buf_free(&text);
		return;
	}
	use_message(&events->latest, xzalloc(sizeof *events->latest));
	events->latest->text = text;
	LIST_FOREACH(subscriber, &events->subscribers, link)
		connection_resume(subscriber->connection);
}

/* A subscriber that has stalled keeps an old message alive, which counts as its memory. */
static void pulse(UNUSED int fd, UNUSED short what, void *arg)
{
	struct events *events = arg;

	timer_set(events->timer, clock_now() + PULSE);
	for (struct subscriber *each = LIST_FIRST(&events->subscribers), *next; each; each = next) {
		size_t kept = each->message->users == 1 ? each->message->text.capacity : 0;

		next = LIST_NEXT(each, link);
		each->pulse_due = true;
		if (connection_reserve(each->connection, each->request_bytes + kept))
			connection_resume(each->connection);
		else
			connection_close(each->connection);
	}
}

static void unsubscribe(struct task *task)
{
	struct subscriber *subscriber = CONTAINER_OF(task, struct subscriber, task);
	struct events *events = subscriber->events;

	LIST_REMOVE(subscriber, link);
	use_message(&subscriber->message, NULL);
	free(subscriber);
	if (LIST_EMPTY(&events->subscribers)) {
		service_unwatch(&events->watcher);
		timer_set(events->timer, NEVER);
		use_message(&events->latest, NULL);
	}
}

void events_subscribe(struct events *events, struct connection *connection)
{
	size_t request_bytes = request_reserve(connection);

	if (!request_bytes)
		return;
	struct subscriber *subscriber = xzalloc(sizeof *subscriber);

	if (LIST_EMPTY(&events->subscribers)) {
		service_watch(events->service, &events->watcher);
		timer_set(events->timer, clock_now() + PULSE);
	}
	publish(&events->watcher);
	*subscriber = (struct subscriber){ .task = { unsubscribe, read_events },
					   .events = events,
					   .connection = connection,
					   .request_bytes = request_bytes };
	use_message(&subscriber->message, events->latest);
	LIST_INSERT_HEAD(&events->subscribers, subscriber, link);
	/* The header keeps nginx from buffering the events. */
	request_stream(connection,
		       (struct head){ 200, "text/event-stream", "X-Accel-Buffering", "no" },
		       &subscriber->task);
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
