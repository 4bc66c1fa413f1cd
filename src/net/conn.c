/*
 * A connection gets a short turn when its socket is ready. If it has more to do than that, it
 * joins a queue that is served for a moment in each pass of the loop. So a peer with one command
 * never waits behind a thousand that flood.
 */
#include "net/conn.h"

#include <poll.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "net/hold.h"
#include "net/inbox.h"
#include "net/outbox.h"
#include "util/counters.h"

#define SHORT_TURN (30 * MICROSECOND)
#define QUEUE_TURN MILLISECOND
enum { LINES_BETWEEN_LOOKS = 8 }; /* at the clock */

#define READER_PATIENCE (2 * SECOND)

/* Closing with input unread resets the connection, which can destroy the last replies. */
#define LINGER SECOND

/* A deep queue is kernel memory, so a crowd gets none. */
enum { MOST_DEEP_QUEUES = 16 };

/* How soon, and then how often, to see whether a peer that has ended its input is still there. */
#define FIRST_CHECK (100 * MILLISECOND)
#define LATER_CHECK MINUTE

struct conn {
	struct peer peer;
	struct net *net;
	const struct line_protocol *protocol;
	void *session;
	int fd;
	struct event *readable, *writable, *timer;
	struct inbox inbox;
	struct outbox outbox;
	struct hold hold;
	nanos check_at; /* for wind_down(), or NEVER */
	bool tcp, spoke;
	bool wrote; /* since `drained` was last called */
	bool paused, finished, outlives_input, in_turn, queued;
	TAILQ_ENTRY(conn) link;
};

static void destroy(struct conn *conn)
{
	conn->in_turn = true; /* nothing that `close` does may queue it again */
	conn->protocol->close(conn->session);
	if (conn->queued)
		TAILQ_REMOVE(&conn->net->queue, conn, link);
	net_leave(conn->net, &conn->peer);
	event_free(conn->readable);
	event_free(conn->writable);
	event_free(conn->timer);
	inbox_clear(&conn->inbox);
	outbox_free(&conn->outbox);
	close(conn->fd);
	free(conn);
}

static void enqueue(struct conn *conn)
{
	if (conn->queued || conn->in_turn)
		return;
	if (TAILQ_EMPTY(&conn->net->queue))
		timer_set(conn->net->queue_timer, 0);
	TAILQ_INSERT_TAIL(&conn->net->queue, conn, link);
	conn->queued = true;
}

static void send_output(struct conn *conn)
{
	conn->wrote |= conn->outbox.bytes.length > 0;
	outbox_send(&conn->outbox, conn->fd);
}

static bool is_blocked(const struct conn *conn)
{
	return !conn->outbox.deaf && outbox_is_full(&conn->outbox);
}

static nanos release_at(const struct conn *conn)
{
	size_t held = conn->outbox.holding ? conn->outbox.bytes.length : 0;

	return held ? hold_ends(&conn->hold, held) : NEVER;
}

static nanos patience_ends(const struct conn *conn)
{
	/* What a watcher has yet to take holds up nothing, and dropping it would tear a frame. */
	if (conn->outlives_input && !conn->finished && !outbox_is_full(&conn->outbox))
		return NEVER;
	return conn->outbox.stalled_since ? conn->outbox.stalled_since + READER_PATIENCE : NEVER;
}

static void watch(struct event *event, bool wanted)
{
	if (wanted != !!event_pending(event, EV_READ | EV_WRITE, NULL))
		(void)(wanted ? event_add(event, NULL) : event_del(event));
}

static void await_next_turn(struct conn *conn)
{
	bool wants_input = conn->finished || (!conn->paused && !is_blocked(conn));

	watch(conn->readable, wants_input && !conn->inbox.ended && !conn->queued);
	watch(conn->writable, conn->outbox.stalled_since || conn->outbox.deaf);
	timer_set(conn->timer, MIN(MIN(release_at(conn), patience_ends(conn)), conn->check_at));
}

/* Sends what has piled up; false if the peer does not take enough of it. */
static bool make_room(struct conn *conn)
{
	if (!outbox_is_full(&conn->outbox))
		return true;
	conn->outbox.holding = false;
	send_output(conn);
	return !is_blocked(conn);
}

/* A web page can make a browser post to any port, with commands in the body. */
static bool is_http_request(const char *line)
{
	static const char *const methods[] = { "GET ",   "POST ",   "PUT ",     "HEAD ",
					       "PATCH ", "DELETE ", "OPTIONS ", "CONNECT " };

	for (size_t i = 0; i < LENGTH(methods); i++)
		if (strncmp(line, methods[i], strlen(methods[i])) == 0)
			return line[strlen(methods[i])] == '/' || strstr(line, " HTTP/");
	return false;
}

/* Returns false if no line is waiting. */
static bool hand_over_line(struct conn *conn)
{
	char *line;
	size_t length;
	enum inbox_item item = inbox_take(&conn->inbox, &line, &length);

	if (item == INBOX_NOTHING)
		return false;
	if (!conn->spoke && is_http_request(line)) {
		struct error why;

		counters.refusals++;
		error_set(&why, ERR_AUTH, "this port does not speak HTTP; see listen.http");
		conn->protocol->refuse(conn_output(conn), &why);
		conn_finish(conn);
	} else if (item == INBOX_OVERLONG) {
		conn->protocol->overlong(conn->session);
	} else {
		conn->protocol->line(conn->session, line, length);
	}
	conn->spoke = true;
	return true;
}

/* Does the next small thing. Returns false if there is none until the socket is ready again. */
static bool advance(struct conn *conn, bool *may_read)
{
	if (conn->finished)
		inbox_clear(&conn->inbox);
	else if (conn->paused || !make_room(conn))
		return false;
	else if (hand_over_line(conn))
		return true;
	if (conn->inbox.ended) {
		conn->outbox.holding = false;
		conn->finished |= !conn->outlives_input;
		return false;
	}
	if (!*may_read || !inbox_fill(&conn->inbox, conn->fd, may_read))
		return false;
	if (conn->outbox.holding)
		hold_heard(&conn->hold, clock_now());
	return true;
}

/* Returns whether there is more to do at once. */
static bool work(struct conn *conn, nanos until)
{
	bool may_read = true;

	for (unsigned steps = 1; advance(conn, &may_read); steps++)
		if (steps % LINES_BETWEEN_LOOKS == 0 && clock_now() >= until)
			return true;
	bool was_blocked = is_blocked(conn), was_paused = conn->paused;

	if (conn->outbox.holding) {
		hold_drained(&conn->hold, clock_now());
		conn->outbox.holding = clock_now() < release_at(conn);
	}
	send_output(conn);
	if (conn->wrote && !conn->outbox.stalled_since && !conn->finished &&
	    conn->protocol->drained) {
		conn->wrote = false;
		conn->protocol->drained(conn->session);
		if (conn->wrote || conn->outbox.bytes.length > conn->outbox.counted)
			return true;
	}
	return (was_paused && !conn->paused) || (was_blocked && !is_blocked(conn));
}

/*
 * On TCP, a peer that has closed looks just like one that has only ended its input, until it is
 * sent something. A byte of urgent data draws the reset from the first, and the second never sees
 * it.
 */
static bool has_left(struct conn *conn)
{
	struct pollfd state = { .fd = conn->fd };
	nanos now = clock_now();

	if (conn->check_at == NEVER && conn->tcp)
		send(conn->fd, "\n", 1, MSG_OOB | MSG_NOSIGNAL);
	if (conn->check_at == NEVER || now >= conn->check_at)
		conn->check_at = now + (conn->check_at == NEVER ? FIRST_CHECK : LATER_CHECK);
	return conn->outbox.broken || poll(&state, 1, 0) > 0;
}

/* Returns whether the connection is over. */
static bool wind_down(struct conn *conn)
{
	if (!conn->finished)
		return conn->inbox.ended && !conn->inbox.data && !conn->paused && has_left(conn);
	if (conn->outbox.bytes.length && !conn->outbox.deaf)
		return false;
	if (conn->check_at == NEVER && !conn->inbox.ended) {
		shutdown(conn->fd, SHUT_WR);
		conn->check_at = clock_now() + LINGER;
	}
	return conn->inbox.ended || clock_now() >= conn->check_at;
}

static void take_turn(struct conn *conn, nanos until)
{
	conn->in_turn = true;
	bool more = work(conn, until);

	more &= !conn->finished; /* what it still reads is only thrown away */
	send_output(conn);
	if (patience_ends(conn) < NEVER && clock_now() >= patience_ends(conn)) {
		outbox_give_up(&conn->outbox);
		more = true;
	}
	conn->in_turn = false;
	inbox_rest(&conn->inbox);
	if (!more && wind_down(conn)) {
		destroy(conn);
		return;
	}
	if (more)
		enqueue(conn);
	await_next_turn(conn);
}

static void serve_queue(UNUSED int fd, UNUSED short what, void *arg)
{
	struct net *net = arg;
	nanos until = clock_now() + QUEUE_TURN;

	for (struct conn *conn; (conn = TAILQ_FIRST(&net->queue)) && clock_now() < until;) {
		TAILQ_REMOVE(&net->queue, conn, link);
		conn->queued = false;
		take_turn(conn,
			  until); /* NOLINT(clang-analyzer-unix.Malloc): it is off the queue */
	}
	timer_set(net->queue_timer, TAILQ_EMPTY(&net->queue) ? NEVER : 0);
}

static void on_event(UNUSED int fd, short what, void *arg)
{
	struct conn *conn = arg;

	if (what & EV_WRITE) {
		conn->outbox.deaf = false;
		conn->wrote = true;
		send_output(conn);
	}
	if (!conn->queued) {
		take_turn(conn, clock_now() + SHORT_TURN);
		return;
	}
	watch(conn->readable, false);
	watch(conn->writable, false);
}

static void say_goodbye(int fd, const struct line_protocol *protocol, const struct error *why)
{
	struct buf line = { 0 };
	char unread[4096];

	protocol->refuse(&line, why);
	send(fd, buf_string(&line), line.length, MSG_NOSIGNAL);
	shutdown(fd, SHUT_WR);
	recv(fd, unread, sizeof unread, 0);
	buf_free(&line);
}

static void evict(struct peer *peer, const struct error *why)
{
	struct conn *conn = CONTAINER_OF(peer, struct conn, peer);

	conn->outbox.holding = false;
	send_output(conn);
	if (why && !conn->finished)
		say_goodbye(conn->fd, conn->protocol, why);
	destroy(conn);
}

void conn_start(struct net *net, int fd, const struct address *from,
		const struct line_protocol *protocol, void *arg)
{
	struct conn *conn = xzalloc(sizeof *conn);
	bool tcp = from->storage.ss_family != AF_UNIX;
	struct error why;

	conn->peer.evict = evict;
	if (!net_admit(net, &conn->peer, from, tcp && protocol->has_login && net->access.token[0],
		       &why)) {
		say_goodbye(fd, protocol, &why);
		close(fd);
		free(conn);
		return;
	}
	net_tune_socket(fd, from);
	if (!net->queue_timer)
		net->queue_timer = must(evtimer_new(net->base, serve_queue, net));
	conn->net = net;
	conn->protocol = protocol;
	conn->fd = fd;
	conn->tcp = tcp;
	conn->check_at = NEVER;
	conn->inbox.max_line = protocol->max_line;
	conn->inbox.cr_and_nul_end_lines = protocol->cr_and_nul_end_lines;
	conn->outbox.total = &net->unsent;
	conn->outbox.holding = tcp && protocol->may_never_read;
	if (conn->outbox.holding && net->client_count + net->guest_count <= MOST_DEEP_QUEUES)
		hold_deepen_queue(fd);
	conn->readable = must(event_new(net->base, fd, EV_READ | EV_PERSIST, on_event, conn));
	conn->writable = must(event_new(net->base, fd, EV_WRITE | EV_PERSIST, on_event, conn));
	conn->timer = must(evtimer_new(net->base, on_event, conn));
	conn->session = protocol->open(conn, arg);
	await_next_turn(conn);
}

struct buf *conn_output(struct conn *conn)
{
	return &conn->outbox.bytes;
}

void conn_flush(struct conn *conn)
{
	bool was_blocked = is_blocked(conn) && conn->outbox.stalled_since;

	send_output(conn);
	if (conn->outbox.broken || (was_blocked && !is_blocked(conn)))
		enqueue(conn);
	if (!conn->in_turn)
		await_next_turn(conn);
}

bool conn_is_behind(const struct conn *conn)
{
	return conn->outbox.stalled_since || conn->outbox.deaf;
}

void conn_pause(struct conn *conn)
{
	conn->paused = true;
}

void conn_resume(struct conn *conn)
{
	conn->paused = false;
	enqueue(conn);
}

void conn_expect_reader(struct conn *conn)
{
	conn->outbox.holding = false;
}

void conn_outlive_input(struct conn *conn)
{
	conn->outlives_input = true;
}

void conn_finish(struct conn *conn)
{
	conn->finished = true;
	conn_expect_reader(conn);
	enqueue(conn);
}

bool conn_is_guest(const struct conn *conn)
{
	return conn->peer.guest;
}

bool conn_trust(struct conn *conn, struct error *error)
{
	return net_trust(conn->net, &conn->peer, error);
}
