/* Writes a client's replies, and queues its events. */
#include "lcdproc/client.h"

#include <stdlib.h>
#include <string.h>

#include "lcdproc/server.h"
#include "util/counters.h"

#define PAUSE_BEFORE_EVENTS (20 * MILLISECOND)
#define LONGEST_EVENT_DELAY (125 * MILLISECOND)

enum { MAX_WAITING_BYTES = 1024 };

static void on_event_timer(UNUSED evutil_socket_t fd, UNUSED short what, void *arg)
{
	client_offer_events(arg);
}

struct client *client_new(struct lcdproc *server, struct conn *conn)
{
	struct client *client = xzalloc(sizeof *client);

	client->server = server;
	client->conn = conn;
	client->account.pool_used = &server->pool_used;
	client->event_timer = must(evtimer_new(server->base, on_event_timer, client));
	return client;
}

void client_free(struct client *client)
{
	account_free_text(&client->account, &client->name);
	event_free(client->event_timer);
	buf_free(&client->events);
	free(client);
}

/* Escapes line breaks, so that no id or value can start a line of its own. */
static void add_escaped(struct buf *out, const char *word)
{
	while (*word) {
		size_t plain = strcspn(word, "\r\n");

		buf_add(out, word, plain);
		word += plain;
		if (*word)
			buf_puts(out, *word++ == '\n' ? "\\n" : "\\r");
	}
}

void reply_success(struct client *client)
{
	static const char line[] = "success\n";

	buf_add(conn_output(client->conn), line, sizeof line - 1);
}

void reply_line(struct client *client, const char *format, ...)
{
	struct buf *out = conn_output(client->conn);
	va_list args;

	va_start(args, format);
	buf_vprintf(out, format, args);
	va_end(args);
	buf_puts(out, "\n");
}

void reply_error(struct client *client, const char *format, ...)
{
	struct buf *out = conn_output(client->conn);
	va_list args;

	buf_puts(out, "huh? ");
	va_start(args, format);
	buf_vprintf(out, format, args);
	va_end(args);
	buf_puts(out, "\n");
	client->refused = true;
}

void reply_no_room(struct client *client)
{
	reply_error(client, "at the memory limit; delete screens, widgets or menu items");
}

void reply_echo(struct client *client, const char *text, const char *word)
{
	struct buf *out = conn_output(client->conn);

	buf_puts(out, text);
	add_escaped(out, word);
	buf_puts(out, "\n");
}

bool client_check_id(struct client *client, const char *id)
{
	if (strlen(id) <= MAX_ID)
		return true;
	reply_error(client, "the limit for an id or a key name is %d bytes", MAX_ID);
	return false;
}

void client_release_events(struct client *client)
{
	if (!client->events.length)
		return;
	conn_flush(client->conn);
	buf_add(conn_output(client->conn), client->events.data, client->events.length);
	conn_flush(client->conn);
	buf_free(&client->events);
	timer_set(client->event_timer, NEVER);
}

/* The newest events are kept: they say which screen is showing now. */
static void drop_oldest_events(struct buf *events)
{
	while (events->length > MAX_WAITING_BYTES) {
		size_t first = strcspn(events->data, "\n") + 1;

		if (first == events->length)
			return;
		buf_drop_front(events, first);
		counters.dropped_reply_bytes += first;
	}
}

void client_offer_events(struct client *client)
{
	nanos due = MIN(client->replied_at + PAUSE_BEFORE_EVENTS,
			client->events_since + LONGEST_EVENT_DELAY);

	if (!client->events.length || client->leaving)
		return;
	if (conn_is_behind(client->conn))
		/* The rest is sent once the connection has room. */
		drop_oldest_events(&client->events);
	else if (clock_now() >= due || client->events.length > MAX_WAITING_BYTES)
		client_release_events(client);
	else
		timer_set(client->event_timer, due);
}

void client_event(struct client *client, const char *kind, const char *id, const char *detail)
{
	struct buf *events = &client->events;

	if (client->leaving)
		return;
	if (!events->length)
		client->events_since = clock_now();
	buf_printf(events, "%s ", kind);
	add_escaped(events, id);
	if (detail) {
		buf_puts(events, " ");
		add_escaped(events, detail);
	}
	buf_puts(events, "\n");
	client_offer_events(client);
}
