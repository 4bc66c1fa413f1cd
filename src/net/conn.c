/*
 * The life of a line connection.
 *
 * A turn does what the state allows. Then schedule() derives from the state alone whether another
 * turn is due, or what to wait for. Whatever changes the state between turns calls it too.
 */
#include "net/conn.h"

#include <netinet/tcp.h>
#include <poll.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "net/inbox.h"
#include "net/outbox.h"
#include "util/counters.h"

enum { LINES_BETWEEN_LOOKS = 8 }; /* at the clock */

#define LINGER SECOND /* see net_discard_input() */

/* A large receive buffer is kernel memory, so a crowd gets none. */
enum { MOST_LARGE_BUFFERS = 16 };

/* How soon, and then how often, to see whether a peer that has ended its input is still there. */
#define FIRST_CHECK (100 * MILLISECOND)
#define LATER_CHECK MINUTE

enum conn_state {
	CONN_RUNNING,     /* hands over lines, unless too many replies are unread */
	CONN_PAUSED,      /* until conn_resume() */
	CONN_OUTPUT_ONLY, /* the input has ended; stays until the peer leaves */
	CONN_FLUSHING,    /* sends the last replies, and discards input */
	CONN_LINGERING,   /* has sent all, and discards input until that ends */
	CONN_CLOSED,
};

struct conn {
	struct peer peer;
	struct turn turn;
	const struct line_protocol *protocol;
	void *session;
	int fd;
	struct event *readable, *writable, *timer;
	enum conn_state state;
	nanos check_at; /* the next check if OUTPUT_ONLY; else NEVER */
	struct inbox inbox;
	struct outbox outbox;
	bool in_turn;
	bool owes_drained; /* the protocol is to be told when the output has gone */
	/* What is known of the peer. */
	bool tcp, may_never_read, has_sent_a_line, outlives_input;
};

static bool is_closing(const struct conn *conn)
{
	return conn->state >= CONN_FLUSHING;
}

static bool takes_lines(const struct conn *conn)
{
	return conn->state == CONN_RUNNING &&
	       !(conn->outbox.state == OUTBOX_STALLED && outbox_is_full(&conn->outbox));
}

static bool drained_is_due(const struct conn *conn)
{
	return conn->owes_drained && !is_closing(conn) && conn->outbox.state != OUTBOX_STALLED &&
	       conn->outbox.state != OUTBOX_DELAYED;
}

/* Whether a turn would get further without any event. */
static bool has_work(const struct conn *conn)
{
	const struct outbox *outbox = &conn->outbox;

	return (takes_lines(conn) && inbox_is_ready(&conn->inbox)) || drained_is_due(conn) ||
	       (outbox->state == OUTBOX_OPEN && outbox->bytes.length) ||
	       outbox->bytes.length > outbox->counted || /* written since the last send */
	       (conn->state == CONN_OUTPUT_ONLY && outbox->state == OUTBOX_BROKEN) ||
	       (conn->state == CONN_FLUSHING && outbox->state != OUTBOX_STALLED);
}

static nanos output_deadline(const struct conn *conn)
{
	/* A watcher's backlog holds up nothing, and dropping it would tear a frame. */
	bool may_stall =
		conn->outlives_input && !is_closing(conn) && !outbox_is_full(&conn->outbox);

	return may_stall && conn_is_behind(conn) ? NEVER : outbox_deadline(&conn->outbox);
}

static void schedule(struct conn *conn)
{
	if (conn->in_turn || conn->state == CONN_CLOSED)
		return;
	if (has_work(conn))
		net_queue_turn(conn->peer.net, &conn->turn);
	bool waits = !conn->turn.queued;

	net_watch(conn->readable,
		  waits && !conn->inbox.ended && (takes_lines(conn) || is_closing(conn)));
	net_watch(conn->writable, conn_is_behind(conn) && conn->state != CONN_LINGERING);
	timer_set(conn->timer, waits ? MIN(output_deadline(conn), conn->check_at) : NEVER);
}

static void destroy(struct conn *conn)
{
	conn->state = CONN_CLOSED;
	if (conn->session)
		conn->protocol->close(conn->session);
	net_cancel_turn(conn->peer.net, &conn->turn);
	peer_leave(&conn->peer);
	event_free(conn->readable);
	event_free(conn->writable);
	event_free(conn->timer);
	free(conn->inbox.data);
	outbox_free(&conn->outbox);
	close(conn->fd);
	free(conn);
}

static void send_output(struct conn *conn)
{
	bool has_new_replies = conn->in_turn && conn->outbox.bytes.length > conn->outbox.counted;

	/*
	 * After a reply the kernel delays its acknowledgements. The peer's next short lines wait
	 * for one, and are lost if it closes meanwhile with that reply unread.
	 */
	if (outbox_send(&conn->outbox, conn->fd) && conn->may_never_read)
		setsockopt(conn->fd, IPPROTO_TCP, TCP_QUICKACK, &(int){ 1 }, sizeof(int));
	conn->owes_drained |= has_new_replies || conn->outbox.state == OUTBOX_STALLED;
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

static void turn_away(struct conn *conn, const struct error *why)
{
	counters.refusals++;
	conn->protocol->refuse(conn_output(conn), why);
	conn_finish(conn);
}

/* Returns false if no line is waiting. */
static bool hand_over_line(struct conn *conn)
{
	char *line;
	size_t length;
	enum inbox_item item = inbox_take(&conn->inbox, &line, &length);

	if (item == INBOX_NOTHING)
		return false;
	if (!conn->has_sent_a_line && is_http_request(line)) {
		turn_away(conn,
			  &(struct error){ ERR_AUTH,
					   "this port does not speak HTTP; see listen.http" });
	} else if (item == INBOX_OVERLONG) {
		conn->protocol->overlong(conn->session);
	} else {
		conn->protocol->line(conn->session, line, length);
	}
	conn->has_sent_a_line = true;
	return true;
}

/*
 * On TCP, a peer that has closed looks just like one that has only ended its input, until it is
 * sent something. A byte of urgent data draws a reset from the first, and the second never sees it.
 */
static void end_input(struct conn *conn)
{
	outbox_end_delay(&conn->outbox);
	conn->state = conn->outlives_input ? CONN_OUTPUT_ONLY : CONN_FLUSHING;
	if (!conn->outlives_input)
		return;
	send_output(conn);
	if (conn->tcp)
		send(conn->fd, "\n", 1, MSG_OOB | MSG_NOSIGNAL);
	conn->check_at = clock_now() + FIRST_CHECK;
}

/* Runs a line or reads more. Returns false if neither can be done now. */
static bool step(struct conn *conn, bool *may_read)
{
	if (outbox_is_full(&conn->outbox)) {
		outbox_end_delay(&conn->outbox);
		send_output(conn);
	}
	if (!takes_lines(conn))
		return false;
	if (hand_over_line(conn))
		return true;
	if (conn->inbox.ended) {
		end_input(conn);
		return false;
	}
	if (!*may_read || !inbox_fill(&conn->inbox, conn->fd, may_read))
		return false;
	outbox_note_input(&conn->outbox);
	return true;
}

static void run_lines(struct conn *conn, nanos until)
{
	bool may_read = true;

	for (unsigned steps = 1; step(conn, &may_read); steps++)
		if (steps % LINES_BETWEEN_LOOKS == 0 && clock_now() >= until)
			return;
	outbox_note_idle(&conn->outbox);
}

static void send_replies(struct conn *conn)
{
	send_output(conn);
	if (conn->outbox.state == OUTBOX_STALLED && clock_now() >= output_deadline(conn)) {
		conn->outbox.state = OUTBOX_DROPPING;
		send_output(conn);
	}
	if (drained_is_due(conn)) {
		conn->owes_drained = false;
		if (conn->protocol->drained)
			conn->protocol->drained(conn->session);
		send_output(conn);
	}
}

/* Moves through the states that follow the last line. */
static void wind_down(struct conn *conn)
{
	if (conn->state == CONN_OUTPUT_ONLY) {
		if (conn->outbox.state == OUTBOX_BROKEN ||
		    poll(&(struct pollfd){ .fd = conn->fd }, 1, 0) > 0)
			conn->state = CONN_CLOSED;
		else if (clock_now() >= conn->check_at)
			conn->check_at = clock_now() + LATER_CHECK;
		return;
	}
	conn->inbox.ended = conn->inbox.ended || !net_discard_input(conn->fd);
	if (conn->state == CONN_FLUSHING && conn->outbox.state != OUTBOX_STALLED) {
		shutdown(conn->fd, SHUT_WR);
		conn->state = CONN_LINGERING;
		peer_limit_time(&conn->peer, LINGER);
	}
	if (conn->state == CONN_LINGERING && conn->inbox.ended)
		conn->state = CONN_CLOSED;
}

static void take_turn(struct turn *turn, nanos until)
{
	struct conn *conn = CONTAINER_OF(turn, struct conn, turn);

	conn->in_turn = true;
	run_lines(conn, until);
	send_replies(conn);
	if (conn->state >= CONN_OUTPUT_ONLY)
		wind_down(conn);
	inbox_rest(&conn->inbox);
	conn->in_turn = false;
	if (conn->state == CONN_CLOSED)
		destroy(conn);
	else
		schedule(conn);
}

static void on_event(UNUSED int fd, short what, void *arg)
{
	struct conn *conn = arg;

	if (what & EV_WRITE && conn->outbox.state == OUTBOX_DROPPING) {
		conn->outbox.state = OUTBOX_OPEN;
		conn->owes_drained = true;
	}
	if (conn->turn.queued)
		conn_flush(conn);
	else
		take_turn(&conn->turn, clock_now() + SHORT_TURN);
}

static void evict(struct peer *peer, const struct error *why)
{
	struct conn *conn = CONTAINER_OF(peer, struct conn, peer);

	if (why && !is_closing(conn))
		turn_away(conn, why);
	outbox_end_delay(&conn->outbox);
	send_output(conn);
	shutdown(conn->fd, SHUT_WR);
	net_discard_input(conn->fd);
	destroy(conn);
}

/*
 * Lets the kernel take megabytes from a sender that is about to close with a reply unread. Without
 * privileges SO_RCVBUF stops at 208 kB, but a high low-water mark grows the buffer for good.
 */
static void enlarge_receive_buffer(int fd)
{
	setsockopt(fd, SOL_SOCKET, SO_RCVLOWAT, &(int){ 8 * 1024 * 1024 }, sizeof(int));
	setsockopt(fd, SOL_SOCKET, SO_RCVLOWAT, &(int){ 1 }, sizeof(int));
}

void conn_start(struct net *net, int fd, const struct address *from,
		const struct line_protocol *protocol, void *arg)
{
	struct conn *conn = xzalloc(sizeof *conn);
	bool tcp = from->any.sa_family != AF_UNIX;
	bool guest = tcp && protocol->has_login && net->access.token[0];
	struct error why;

	*conn = (struct conn){
		.peer = { .evict = evict, .net = net },
		.turn.take = take_turn,
		.protocol = protocol,
		.fd = fd,
		.readable = must(event_new(net->base, fd, EV_READ | EV_PERSIST, on_event, conn)),
		.writable = must(event_new(net->base, fd, EV_WRITE | EV_PERSIST, on_event, conn)),
		.timer = must(evtimer_new(net->base, on_event, conn)),
		.check_at = NEVER,
		.inbox = { .max_line = protocol->max_line,
			   .cr_and_nul_end_lines = protocol->cr_and_nul_end_lines },
		.outbox.total = &net->unsent,
		.tcp = tcp,
		.may_never_read = tcp && protocol->may_never_read,
	};
	if (!peer_admit(&conn->peer, fd, from, guest, &why)) {
		evict(&conn->peer, &why);
		return;
	}
	if (conn->may_never_read)
		conn->outbox.state = OUTBOX_DELAYED;
	if (conn->may_never_read && net->clients.total + net->guests.total <= MOST_LARGE_BUFFERS)
		enlarge_receive_buffer(fd);
	conn->session = protocol->open(conn, arg);
	schedule(conn);
}

struct buf *conn_output(struct conn *conn)
{
	return &conn->outbox.bytes;
}

void conn_flush(struct conn *conn)
{
	send_output(conn);
	schedule(conn);
}

bool conn_is_behind(const struct conn *conn)
{
	return conn->outbox.state == OUTBOX_STALLED || conn->outbox.state == OUTBOX_DROPPING;
}

void conn_pause(struct conn *conn)
{
	if (conn->state == CONN_RUNNING)
		conn->state = CONN_PAUSED;
	schedule(conn);
}

void conn_resume(struct conn *conn)
{
	if (conn->state == CONN_PAUSED)
		conn->state = CONN_RUNNING;
	schedule(conn);
}

void conn_expect_reader(struct conn *conn)
{
	conn->may_never_read = false;
	outbox_end_delay(&conn->outbox);
	schedule(conn);
}

void conn_outlive_input(struct conn *conn)
{
	conn->outlives_input = true;
}

void conn_finish(struct conn *conn)
{
	if (!is_closing(conn)) {
		conn->state = CONN_FLUSHING;
		conn->check_at = NEVER;
	}
	conn_expect_reader(conn);
}

bool conn_is_guest(const struct conn *conn)
{
	return conn->peer.slot.pool == &conn->peer.net->guests;
}

bool conn_trust(struct conn *conn, struct error *error)
{
	bool trusted = peer_trust(&conn->peer, error);

	counters.refusals += !trusted;
	return trusted;
}
