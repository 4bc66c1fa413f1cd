/* GET /events: words each state once, and lets every subscriber read it at its own pace. */
#include <stdlib.h>
#include <string.h>

#include "command/report.h"
#include "http/routes.h"

enum { BLOCK = 2 * 1024 };

/* The mirror takes a longer silence for a dead link; see mirror/link.js. */
#define PULSE (3 * SECOND)

struct message {
	struct buf text;
	int users;
};

struct events {
	struct service *service;
	struct watcher watcher;
	struct event *timer;
	struct message *latest;
	LIST_HEAD(, subscriber) subscribers;
};

struct subscriber {
	struct connection *connection;
	struct message *message; /* the one that it is reading, or has read last */
	size_t sent;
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

/* One that has fallen behind skips to the newest state. */
static ssize_t read_events(void *arg, UNUSED uint64_t position, char *bytes, size_t size)
{
	static const char comment[] = ": alive\n\n";
	struct connection *connection = arg;
	struct subscriber *subscriber = connection->task;

	if (connection->state != HTTP_STREAMING)
		return MHD_CONTENT_READER_END_OF_STREAM;
	if (subscriber->sent == subscriber->message->text.length &&
	    subscriber->message != connection->http->events->latest) {
		use_message(&subscriber->message, connection->http->events->latest);
		subscriber->sent = 0;
	}
	size_t count = MIN(size, subscriber->message->text.length - subscriber->sent);

	if (!count && subscriber->pulse_due && size >= sizeof comment) {
		subscriber->pulse_due = false;
		return stpcpy(bytes, comment) - bytes;
	}
	if (!count)
		connection_suspend(connection);
	memcpy(bytes, subscriber->message->text.data + subscriber->sent, count);
	subscriber->sent += count;
	return (ssize_t)count;
}

static void publish(struct watcher *watcher)
{
	struct events *events = CONTAINER_OF(watcher, struct events, watcher);
	struct subscriber *subscriber;
	struct buf text = { 0 };

	buf_puts(&text, "data: ");
	report_json(events->service, &text);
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
		if (connection_reserve(each->connection, kept))
			connection_resume(each->connection);
		else
			connection_close(each->connection);
	}
}

static void unsubscribe(void *task)
{
	struct subscriber *subscriber = task;
	struct http *http = subscriber->connection->http;

	LIST_REMOVE(subscriber, link);
	use_message(&subscriber->message, NULL);
	free(subscriber);
	if (LIST_EMPTY(&http->events->subscribers)) {
		service_unwatch(&http->events->watcher);
		event_free(http->events->timer);
		use_message(&http->events->latest, NULL);
		free(http->events);
		http->events = NULL;
	}
}

void serve_events(struct connection *connection)
{
	struct subscriber *subscriber = xzalloc(sizeof *subscriber);
	struct events *events = connection->http->events;
	struct MHD_Response *response = must(MHD_create_response_from_callback(
		MHD_SIZE_UNKNOWN, BLOCK, read_events, connection, NULL));

	if (!events) {
		events = connection->http->events = xzalloc(sizeof *events);
		events->service = connection->http->service;
		events->watcher.frame = publish;
		events->timer = must(evtimer_new(events->service->net->base, pulse, events));
		service_watch(events->service, &events->watcher);
		timer_set(events->timer, clock_now() + PULSE);
	}
	publish(&events->watcher);
	subscriber->connection = connection;
	use_message(&subscriber->message, events->latest);
	LIST_INSERT_HEAD(&events->subscribers, subscriber, link);

	MHD_add_response_header(response, "Content-Type", "text/event-stream");
	MHD_add_response_header(response, "X-Accel-Buffering", "no"); /* or nginx holds them back */
	/* No chunks, so that a script with a bare socket can read it too. */
	MHD_set_response_options(response, MHD_RF_HTTP_VERSION_1_0_ONLY, MHD_RO_END);
	connection->response = response;
	connection->status = 200;
	connection->task = subscriber;
	connection->end_task = unsubscribe;
	connection_enter(connection, HTTP_STREAMING);
}
