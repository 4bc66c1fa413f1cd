/*
 * evhttp accepts the connection and parses its request. The socket is then taken out of its hands,
 * because version 2.1 words its refusals as HTML, buffers without bound for a peer that does not
 * read, and resets one that is still sending.
 */
#include "http/visitor.h"

#include <errno.h>
#include <event2/bufferevent.h>
#include <event2/http.h>
#include <stdlib.h>
#include <unistd.h>

#include "http/door.h"
#include "http/intake.h"
#include "net/outbox.h"
#include "util/counters.h"
#include "util/log.h"

/* Everyone may hold a little. More is for as long as all of them together are under the pool. */
enum { GUEST_ALLOWANCE = 16 * 1024, CLIENT_ALLOWANCE = 2 * 1024, POOL = 2 * 1024 * 1024 };

/* How long a peer has to take its answer. */
#define ANSWER_TIME (30 * SECOND)

/* Closing with input unread resets the connection, which can destroy the answer. */
#define LINGER (2 * SECOND)

enum phase { ARRIVING, READING, WORKING, STREAMING, ANSWERING, LINGERING, OVER };

struct visitor {
	struct peer peer;
	struct visitors *visitors;
	struct task *task;
	enum phase phase;
	struct bufferevent *input;
	struct evhttp_connection *connection; /* owns `input` and `fd` */
	int fd;
	struct event *readable, *writable, *timer;
	struct intake intake;
	struct outbox outbox;
	size_t unsent;
	size_t request_bytes, task_bytes, held;
	bool admitted, head_only;
	LIST_ENTRY(visitor) link;
};

static void destroy(struct visitor *visitor)
{
	if (visitor->task)
		visitor->task->close(visitor->task);
	if (visitor->admitted)
		net_leave(visitor->visitors->net, &visitor->peer);
	if (visitor->readable) {
		event_free(visitor->readable);
		event_free(visitor->writable);
	}
	event_free(visitor->timer);
	intake_stop(&visitor->intake);
	if (visitor->connection) {
		evhttp_connection_set_closecb(visitor->connection, NULL, NULL);
		evhttp_connection_free(visitor->connection);
	}
	bufferevent_decref(visitor->input);
	outbox_free(&visitor->outbox);
	visitor->visitors->held -= visitor->held;
	LIST_REMOVE(visitor, link);
	free(visitor);
}

/* Returns false, and leaves the account as it was, if there is no room for what it holds now. */
static bool account(struct visitor *visitor)
{
	size_t held = visitor->request_bytes + visitor->task_bytes + visitor->outbox.bytes.capacity;
	size_t total = visitor->visitors->held - visitor->held + held;

	if (held > visitor->held && total > POOL &&
	    held > (visitor->peer.guest ? GUEST_ALLOWANCE : CLIENT_ALLOWANCE)) {
		log_seldom("turning large HTTP requests away: too many are under way");
		return false;
	}
	visitor->held = held;
	visitor->visitors->held = total;
	return true;
}

static void watch(struct event *event, bool wanted)
{
	if (wanted != !!event_pending(event, EV_READ | EV_WRITE, NULL))
		(void)(wanted ? event_add(event, NULL) : event_del(event));
}

static void enter(struct visitor *visitor, enum phase phase, nanos until)
{
	visitor->phase = phase;
	timer_set(visitor->timer, until);
}

static void flush(struct visitor *visitor)
{
	outbox_send(&visitor->outbox, visitor->fd);
	if (!account(visitor) || visitor->outbox.state == OUTBOX_BROKEN) {
		outbox_free(&visitor->outbox);
		enter(visitor, OVER, 0);
	} else if (visitor->phase == ANSWERING && !visitor->outbox.bytes.length) {
		shutdown(visitor->fd, SHUT_WR);
		enter(visitor, LINGERING, clock_now() + LINGER);
	}
	watch(visitor->readable, visitor->phase == STREAMING || visitor->phase == LINGERING);
	watch(visitor->writable, visitor->outbox.bytes.length > 0);
}

void visitor_answer(struct visitor *visitor, struct head head, const struct buf *body)
{
	intake_stop(&visitor->intake);
	head_write(head, body->length, &visitor->outbox.bytes);
	if (!visitor->head_only)
		buf_add(&visitor->outbox.bytes, body->data, body->length);
	visitor->task_bytes = 0;
	enter(visitor, ANSWERING, clock_now() + ANSWER_TIME);
	flush(visitor);
}

static void answer_line(struct visitor *visitor, int status, const char *headers, const char *line)
{
	struct buf body = { 0 };

	buf_printf(&body, "%s\n", line);
	make_printable(body.data);
	body.data[body.length - 1] = '\n';
	visitor_answer(visitor, (struct head){ status, PLAIN_TEXT, headers }, &body);
	buf_free(&body);
}

void visitor_refuse(struct visitor *visitor, int status, const char *headers, const char *format,
		    ...)
{
	struct buf line = { 0 };
	va_list args;

	va_start(args, format);
	buf_vprintf(&line, format, args);
	va_end(args);
	counters.refusals++;
	answer_line(visitor, status, headers, line.data);
	buf_free(&line);
}

void visitor_refuse_as_busy(struct visitor *visitor)
{
	visitor_refuse(visitor, 503, NULL,
		       "too many large requests are under way; try again later");
}

bool visitor_trust(struct visitor *visitor)
{
	struct error why;

	if (net_trust(visitor->visitors->net, &visitor->peer, &why))
		return true;
	answer_line(visitor, 503, NULL, why.message);
	return false;
}

void visitor_set_task(struct visitor *visitor, struct task *task)
{
	visitor->task = task;
}

bool visitor_hold(struct visitor *visitor, size_t bytes)
{
	visitor->task_bytes = bytes;
	return account(visitor);
}

void visitor_start_stream(struct visitor *visitor, struct head head)
{
	head_write(head, ENDLESS, &visitor->outbox.bytes);
	if (visitor->head_only)
		enter(visitor, ANSWERING, clock_now() + ANSWER_TIME);
	else
		enter(visitor, STREAMING, NEVER);
	flush(visitor);
}

bool visitor_stream(struct visitor *visitor, const char *bytes, size_t size)
{
	if (visitor->phase != STREAMING || visitor->outbox.bytes.length)
		return false;
	buf_add(&visitor->outbox.bytes, bytes, size);
	flush(visitor);
	return true;
}

/* Throws input away. Returns false when it has ended. */
static bool skip_input(struct visitor *visitor)
{
	char unread[16 * 1024];
	ssize_t got = read(visitor->fd, unread, sizeof unread);

	/* A watcher has nothing more to say, and must not keep the daemon reading for ever. */
	if (got > 0 && visitor->phase == STREAMING) {
		enter(visitor, ANSWERING, clock_now() + ANSWER_TIME);
		flush(visitor);
	}
	return got > 0 || (got < 0 && (errno == EAGAIN || errno == EINTR));
}

static void on_readable(UNUSED int fd, UNUSED short what, void *visitor)
{
	if (!skip_input(visitor))
		destroy(visitor);
}

static void on_writable(UNUSED int fd, UNUSED short what, void *arg)
{
	struct visitor *visitor = arg;

	flush(visitor);
	if (visitor->phase == STREAMING && !visitor->outbox.bytes.length)
		visitor->task->drained(visitor->task);
}

static void turn_away(struct visitor *visitor, int status, const char *reason)
{
	answer_line(visitor, status, NULL, reason);
	skip_input(visitor);
	destroy(visitor);
}

static void evict(struct peer *peer, const struct error *why)
{
	struct visitor *visitor = CONTAINER_OF(peer, struct visitor, peer);

	counters.refusals += why != NULL;
	if (!why || visitor->phase != READING)
		destroy(visitor);
	else if (why->code == ERR_LIMIT)
		turn_away(visitor, 503, "too many newer connections are waiting; try again");
	else
		turn_away(visitor, 408, "the request took too long to arrive; send it in one go");
}

static void on_growth(struct intake *intake, size_t bytes)
{
	struct visitor *visitor = CONTAINER_OF(intake, struct visitor, intake);

	visitor->request_bytes += bytes;
	if (account(visitor))
		return;
	visitor->request_bytes -= bytes;
	visitor_refuse_as_busy(visitor);
}

static void on_rejection(struct intake *intake, int status, const char *reason)
{
	visitor_refuse(CONTAINER_OF(intake, struct visitor, intake), status, NULL, "%s", reason);
}

static void on_request(struct evhttp_request *request, void *arg)
{
	struct visitors *visitors = arg;
	struct visitor *visitor = LIST_FIRST(&visitors->all);

	while (visitor->connection != evhttp_request_get_connection(request))
		visitor = LIST_NEXT(visitor, link);
	intake_stop(&visitor->intake);
	visitor->phase = WORKING;
	visitor->head_only = evhttp_request_get_command(request) == EVHTTP_REQ_HEAD;
	visitor->request_bytes = intake_lasting_bytes(request);
	visitors->on_request(visitors->arg, visitor, request);
	intake_strip(request);
}

/* The peer has left in the middle of its request. */
static void on_close(UNUSED struct evhttp_connection *connection, void *arg)
{
	struct visitor *visitor = arg;

	visitor->connection = NULL;
	intake_stop(&visitor->intake);
	enter(visitor, OVER, 0);
}

static void admit(struct visitor *visitor)
{
	struct net *net = visitor->visitors->net;
	struct address from = { .size = sizeof from.storage };
	int fd = visitor->fd = bufferevent_getfd(visitor->input);
	struct error why;

	visitor->connection = intake_connection(visitor->input);
	if (!visitor->connection || getpeername(fd, (struct sockaddr *)&from.storage, &from.size)) {
		destroy(visitor);
		return;
	}
	evhttp_connection_set_closecb(visitor->connection, on_close, visitor);
	visitor->readable =
		must(event_new(net->base, fd, EV_READ | EV_PERSIST, on_readable, visitor));
	visitor->writable =
		must(event_new(net->base, fd, EV_WRITE | EV_PERSIST, on_writable, visitor));
	visitor->phase = READING;
	visitor->admitted = net_admit(net, &visitor->peer, &from, true, &why);
	if (visitor->admitted)
		net_tune_socket(fd, &from);
	else
		turn_away(visitor, 403, why.message);
}

static void on_timer(UNUSED int fd, UNUSED short what, void *arg)
{
	struct visitor *visitor = arg;

	if (visitor->phase == ARRIVING)
		admit(visitor);
	else
		destroy(visitor);
}

/* The socket is put in after this returns, so it is admitted a moment later, before any read. */
static struct bufferevent *on_arrival(struct event_base *base, void *arg)
{
	struct visitor *visitor = xzalloc(sizeof *visitor);

	visitor->visitors = arg;
	visitor->peer.evict = evict;
	visitor->outbox.total = &visitor->unsent;
	visitor->input = must(bufferevent_socket_new(base, -1, BEV_OPT_CLOSE_ON_FREE));
	visitor->timer = must(evtimer_new(base, on_timer, visitor));
	visitor->intake = (struct intake){ .on_growth = on_growth, .on_rejection = on_rejection };
	bufferevent_incref(visitor->input);
	intake_start(&visitor->intake, visitor->input);
	LIST_INSERT_HEAD(&visitor->visitors->all, visitor, link);
	event_active(visitor->timer, EV_TIMEOUT, 0);
	door_count_arrival();
	return visitor->input;
}

void visitors_start(struct visitors *visitors)
{
	visitors->evhttp = must(evhttp_new(visitors->net->base));
	intake_configure(visitors->evhttp);
	evhttp_set_bevcb(visitors->evhttp, on_arrival, visitors);
	evhttp_set_gencb(visitors->evhttp, on_request, visitors);
}

void visitors_stop(struct visitors *visitors)
{
	for (struct visitor *visitor = LIST_FIRST(&visitors->all), *next; visitor; visitor = next) {
		next = LIST_NEXT(visitor, link);
		destroy(visitor);
	}
	evhttp_free(visitors->evhttp);
}
