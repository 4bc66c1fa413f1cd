/* The LCDproc front end with one client on a stand-in connection, rendered at chosen times. */
#pragma once

#include "unit.h"

#include "lcdproc/motion.h"
#include "lcdproc/server.h"

/* These take the place of net/conn.c. */
struct conn {
	struct buf output;
	struct buf written; /* each write, followed by a bar */
	bool behind;
};

struct buf *conn_output(struct conn *conn)
{
	return &conn->output;
}

void conn_flush(struct conn *conn)
{
	if (conn->output.length)
		buf_printf(&conn->written, "%s|", conn->output.data);
	buf_truncate(&conn->output, 0);
}

bool conn_is_behind(const struct conn *conn)
{
	return conn->behind;
}

void conn_finish(UNUSED struct conn *conn)
{
}

static struct event_base *base;
static struct content *content;
static struct lcdproc *server;
static struct conn peer;
static void *session;
static nanos start;
static struct frame frame;
static int frames_asked_for;

static void count_change(UNUSED void *arg)
{
	frames_asked_for++;
}

static void hand_over(const char *line)
{
	char *copy = xstrdup(line);

	lcdproc_protocol.line(session, copy, strlen(copy));
	free(copy);
}

/* Runs commands that must succeed, one to a line. */
static void run(const char *script)
{
	char *copy = xstrdup(script);

	for (char *rest = copy; rest;) {
		const char *line = strsep(&rest, "\n");

		hand_over(line);
		const char *refusal = strstr(buf_string(&peer.output), "huh?");

		assert_string_equal(refusal ? refusal : "", "");
		conn_flush(&peer);
	}
	free(copy);
}

static void render_at(int64_t tick)
{
	content_render(content, (struct moment){ start + tick * TICK, 0 }, &frame);
}

static void open_display(int rows, int columns)
{
	start = clock_now();
	base = event_base_new();
	content = content_new(rows, columns, start);
	content->on_change = count_change;
	server = lcdproc_new(base, content);
	session = lcdproc_protocol.open(&peer, server);
	run("hello\nclient_set -name Demo\nscreen_add s");
	render_at(0);
}

static int set_up(UNUSED void **state)
{
	open_display(4, 20);
	return 0;
}

static int set_up_small(UNUSED void **state)
{
	open_display(2, 16);
	return 0;
}

static int tear_down(UNUSED void **state)
{
	lcdproc_protocol.close(session);
	assert_int_equal(server->pool_used, 0);
	assert_int_equal(server->keys.count, 0);
	lcdproc_free(server);
	content_free(content);
	event_base_free(base);
	buf_free(&peer.output);
	buf_free(&peer.written);
	peer.behind = false;
	return 0;
}

#define TEST(name) cmocka_unit_test_setup_teardown(name, set_up, tear_down)
#define SMALL_TEST(name) cmocka_unit_test_setup_teardown(name, set_up_small, tear_down)
