/* Connects a socket to a session, and sends it the frames and keys that `watch` asks for. */
#include "native/native.h"

#include <stdlib.h>

#include "command/session.h"

enum { QUEUED_KEY_BYTES = 4096 };

struct client {
	struct session session;
	struct conn *conn;
	struct watcher watcher;
	bool watching;
	uint64_t report_seen;
	uint64_t buttons_down; /* a bit for each `button down` that it was sent */
};

static struct client *client_of(struct session *session)
{
	return CONTAINER_OF(session, struct client, session);
}

static void send_report(struct client *client)
{
	const struct service *service = client->session.service;

	client->report_seen = service->report_version;
	buf_add(client->session.out, service->report.data, service->report.length);
	buf_puts(client->session.out, "OK\n"); /* even when quiet: it marks the end of the frame */
}

static bool takes_news(const struct client *client)
{
	return client->watching &&
	       (client->session.state == SESSION_READY || client->session.state == SESSION_WAITING);
}

/*
 * A slow watcher can skip frames, since a later one replaces them. A skipped key would be lost, so
 * some keys are queued.
 */
static bool takes_keys(const struct client *client)
{
	return takes_news(client) &&
	       (!conn_is_behind(client->conn) || client->session.out->length < QUEUED_KEY_BYTES);
}

static void on_frame(struct watcher *watcher)
{
	struct client *client = CONTAINER_OF(watcher, struct client, watcher);

	if (takes_news(client) && !conn_is_behind(client->conn) &&
	    client->report_seen != client->session.service->report_version) {
		send_report(client);
		conn_flush(client->conn);
	}
}

static void on_key(struct watcher *watcher, const char *name)
{
	struct client *client = CONTAINER_OF(watcher, struct client, watcher);

	if (takes_keys(client)) {
		buf_printf(client->session.out, "key %s\n", name);
		conn_flush(client->conn);
	}
}

/* A release is sent even to a watcher that is behind: a late one would look like a long press. */
static void on_button(struct watcher *watcher, struct button_event event)
{
	struct client *client = CONTAINER_OF(watcher, struct client, watcher);
	uint64_t bit = UINT64_C(1) << event.number;

	if (event.down ? takes_keys(client) : client->buttons_down & bit) {
		client->buttons_down ^= bit;
		buf_printf(client->session.out, "button %s %s\n", event.name,
			   event.down ? "down" : "up");
		conn_flush(client->conn);
	}
}

static void watch(struct session *session)
{
	struct client *client = client_of(session);

	if (client->watching)
		service_unwatch(&client->watcher);
	client->watching = true;
	client->watcher = (struct watcher){ .frame = on_frame, .key = on_key, .button = on_button };
	service_watch(session->service, &client->watcher);
	conn_outlive_input(client->conn);
	send_report(client);
}

static void resume(struct session *session)
{
	conn_resume(client_of(session)->conn);
}

static void expect_reader(struct session *session)
{
	conn_expect_reader(client_of(session)->conn);
}

static bool log_in(struct session *session, struct error *error)
{
	return conn_trust(client_of(session)->conn, error);
}

static void *on_open(struct conn *conn, void *service)
{
	static const struct transport transport = { resume, expect_reader, log_in, watch };
	struct client *client = xzalloc(sizeof *client);

	session_init(&client->session, service, &transport, conn_output(conn));
	client->session.guest = conn_is_guest(conn);
	client->conn = conn;
	return client;
}

static void on_line(void *arg, char *line, size_t length)
{
	struct client *client = arg;

	session_line(&client->session, line, length);
	if (client->session.state == SESSION_OVER)
		conn_finish(client->conn);
	else if (client->session.state != SESSION_READY)
		conn_pause(client->conn);
}

static void on_overlong(void *arg)
{
	session_overlong(&((struct client *)arg)->session);
}

static void on_drained(void *arg)
{
	struct client *client = arg;

	if (client->session.state == SESSION_DUMPING) {
		session_continue(&client->session);
		if (client->session.state == SESSION_READY)
			conn_resume(client->conn);
	}
	on_frame(&client->watcher);
}

static void on_close(void *arg)
{
	struct client *client = arg;

	if (client->watching)
		service_unwatch(&client->watcher);
	session_free(&client->session);
	free(client);
}

const struct line_protocol native_protocol = {
	.max_line = MAX_LINE,
	.has_login = true,
	.may_never_read = true,
	.open = on_open,
	.line = on_line,
	.overlong = on_overlong,
	.drained = on_drained,
	.close = on_close,
	.refuse = session_write_error,
};
