/* The life of an HTTP connection around its requests: arrival, limits, and the end. */
#include "http/connection.h"

#include <errno.h>
#include <fcntl.h>
#include <gnutls/gnutls.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "http/response.h"
#include "util/counters.h"
#include "util/log.h"

/* Over all connections that wait for their peers, and over all requests but small ones. */
enum { WAITING_POOL = 4 * 1024 * 1024, REQUEST_POOL = 2 * 1024 * 1024, SMALL_REQUEST = 2 * 1024 };

enum { SHORT_HEAD = 512, TLS_HANDSHAKE = 0x16 /* the first byte of one */ };

#define REPLY_TIME (30 * SECOND)

/* Closing with input unread resets the connection, which can destroy the response. */
#define LINGER (2 * SECOND)

#define CROWDED "too many newer connections are waiting; try again"

static bool is_reading(const struct connection *connection)
{
	return connection->state == HTTP_READING_HEAD || connection->state == HTTP_READING_BODY;
}

/* The library does not watch a suspended socket, and can miss the end of any one's input. */
static void watch_input(struct connection *connection)
{
	enum http_state state = connection->state;

	net_watch(connection->readable,
		  (state <= HTTP_READING_BODY && !connection->input_ended) ||
			  (state == HTTP_STREAMING && connection->suspended) ||
			  state == HTTP_LINGERING);
}

static void set_waiting_bytes(struct connection *connection, size_t bytes)
{
	struct connections *all = connection->all;

	if (connection->waiting_bytes && !bytes)
		TAILQ_REMOVE(&all->waiting, connection, link);
	else if (!connection->waiting_bytes && bytes)
		TAILQ_INSERT_TAIL(&all->waiting, connection, link);
	all->waiting_bytes += bytes - connection->waiting_bytes;
	connection->waiting_bytes = bytes;
}

bool connection_reserve(struct connection *connection, size_t bytes)
{
	size_t share = bytes > SMALL_REQUEST ? CONNECTION_MEMORY + bytes : 0;
	size_t total = connection->all->reserved_bytes - connection->reserved_bytes + share;

	if (share > connection->reserved_bytes && total > REQUEST_POOL) {
		log_seldom("turning large HTTP requests away: too many are under way");
		return false;
	}
	connection->reserved_bytes = share;
	connection->all->reserved_bytes = total;
	return true;
}

void connection_enter(struct connection *connection, enum http_state state)
{
	nanos limit = state == HTTP_REPLYING ? REPLY_TIME : state == HTTP_LINGERING ? LINGER : 0;

	connection->state = state;
	connection->idle_wake_ups = 0;
	if (state != HTTP_WORKING && state != HTTP_STREAMING) {
		if (connection->task)
			connection->task->close(connection->task);
		connection->task = NULL;
		if (state != HTTP_REPLYING || !connection->suspended)
			connection_reserve(connection, 0);
	}
	if (state != HTTP_WORKING)
		buf_free(&connection->body);
	if (state != HTTP_READING_BODY)
		set_waiting_bytes(connection, 0);
	/* Until a request has been allowed, the time limit is that of a guest. */
	timer_set(connection->timer, limit ? clock_now() + limit : NEVER);
	watch_input(connection);
}

void connection_suspend(struct connection *connection)
{
	MHD_suspend_connection(connection->handle);
	connection->suspended = true;
	watch_input(connection);
}

void connection_resume(struct connection *connection)
{
	if (!connection->suspended)
		return;
	connection->suspended = false;
	MHD_resume_connection(connection->handle);
	server_wake(connection->server);
	watch_input(connection);
}

static void destroy(struct connection *connection)
{
	if (connection->response)
		MHD_destroy_response(connection->response);
	event_free(connection->readable);
	event_free(connection->timer);
	if (connection->fd >= 0)
		close(connection->fd);
	free(connection);
}

void connection_close(struct connection *connection)
{
	connection_enter(connection, HTTP_CLOSED);
	net_leave(connection->all->net, &connection->peer);
	if (!connection->handle) {
		destroy(connection);
		return;
	}
	shutdown(connection->fd, SHUT_RDWR); /* which the library notices */
	connection_resume(connection);
}

/* Returns false when the input has ended. */
static bool discard_input(int fd)
{
	char unread[16 * 1024];
	ssize_t got = read(fd, unread, sizeof unread);

	return got > 0 || (got < 0 && (errno == EAGAIN || errno == EINTR));
}

/* Before the library has the socket there is no TLS yet, and the refusal goes as plain text. */
static void send_refusal(struct connection *connection, unsigned status, const char *reason)
{
	struct buf response = { 0 };

	response_write(status, reason, &response);
	if (connection->tls && connection->handle)
		gnutls_record_send(MHD_get_connection_info(connection->handle,
							   MHD_CONNECTION_INFO_GNUTLS_SESSION)
					   ->tls_session,
				   response.data, response.length);
	else
		send(connection->fd, response.data, response.length, MSG_NOSIGNAL);
	buf_free(&response);
	shutdown(connection->fd, SHUT_WR);
	discard_input(connection->fd);
}

void connection_interrupt(struct connection *connection, unsigned status, const char *reason)
{
	counters.refusals++;
	send_refusal(connection, status, reason);
	connection_enter(connection, HTTP_LINGERING);
}

static void turn_away(struct connection *connection, unsigned status, const char *reason)
{
	if (connection->state == HTTP_NEW || is_reading(connection))
		connection_interrupt(connection, status, reason);
	connection_close(connection);
}

static void evict(struct peer *peer, const struct error *why)
{
	struct connection *connection = CONTAINER_OF(peer, struct connection, peer);

	if (!why)
		connection_close(connection);
	else if (why->code == ERR_LIMIT)
		turn_away(connection, 503, CROWDED);
	else
		turn_away(connection, 408,
			  "the request took too long to arrive; send it in one go");
}

void connection_count(struct connection *connection, size_t bytes)
{
	struct connections *all = connection->all;

	set_waiting_bytes(connection, CONNECTION_MEMORY + bytes);
	while (all->waiting_bytes > WAITING_POOL)
		turn_away(TAILQ_FIRST(&all->waiting), 503, CROWDED);
}

/* What is plainly wrong with the first bytes, which the library would refuse without a hint. */
static const char *mistaken_protocol(const struct connection *connection, const char *start)
{
	size_t line = strcspn(start, "\n");

	if (connection->tls)
		return *start == TLS_HANDSHAKE ? NULL : "this port needs TLS; use https://";
	if (*start == TLS_HANDSHAKE)
		return "this port has no TLS; see listen.https";
	if (start[line] && line > 1 && !memmem(start, line, " HTTP/1.", 8))
		return "this is not a well-formed HTTP request; plain command lines go to "
		       "listen.tcp";
	return NULL;
}

/* A watcher stays long and asks nothing more, so if its request is short it needs little memory. */
static struct server *server_for(const struct connection *connection, const char *start)
{
	if (connection->tls)
		return connection->all->tls;
	bool is_watcher = strncmp(start, "GET /events ", 12) == 0 && strstr(start, "\r\n\r\n");

	return is_watcher ? connection->all->watchers : connection->all->plain;
}

static void hand_to_library(struct connection *connection, const char *start)
{
	const char *mistake = mistaken_protocol(connection, start);

	connection->server = server_for(connection, start);
	if (mistake) {
		connection_interrupt(connection, 400, mistake);
		return;
	}
	if (server_is_busy(connection->server))
		return; /* the socket stays readable */
	event_del(connection->readable);
	connection->handle =
		server_add(connection->server, connection->fd, &connection->from, connection);
	if (!connection->handle) {
		connection->fd = -1;
		connection_close(connection);
		return;
	}
	connection_enter(connection, connection->tls ? HTTP_IDLE : HTTP_READING_HEAD);
	connection_count(connection, 0);
}

static void peek_at_input(struct connection *connection)
{
	char start[SHORT_HEAD + 1] = "";
	ssize_t got = recv(connection->fd, start, SHORT_HEAD, MSG_PEEK);

	if (got < 0 && (errno == EAGAIN || errno == EINTR))
		return;
	if (got <= 0 && !connection->handle) {
		connection_close(connection);
	} else if (got <= 0) {
		/* The library waits for edges, and an end that came with the last bytes made none.
		 */
		shutdown(connection->fd, SHUT_RD);
		connection->input_ended = true;
		watch_input(connection);
	} else if (!connection->handle) {
		hand_to_library(connection, start);
	} else if (connection->state == HTTP_READING_BODY &&
		   ++connection->idle_wake_ups > CONNECTION_MEMORY) {
		/* Version 0.9 stops reading when the line before a chunk fills its buffer. */
		connection_interrupt(connection, 400, "the chunks of the body are malformed");
	}
}

static void on_readable(int fd, UNUSED short what, void *arg)
{
	struct connection *connection = arg;

	if (connection->state <= HTTP_READING_BODY)
		peek_at_input(connection);
	else if (!discard_input(fd) || connection->state == HTTP_STREAMING)
		connection_close(connection);
}

static void on_timer(UNUSED int fd, UNUSED short what, void *connection)
{
	connection_close(connection);
}

void connection_release(void *context)
{
	struct connection *connection = context;
	struct net *net = connection->all->net;
	int fd = connection->fd;

	event_del(connection->readable);
	connection->handle = NULL;
	connection->fd = -1;
	if (connection->state == HTTP_CLOSED) {
		destroy(connection);
	} else if (connection->state == HTTP_WORKING) {
		return; /* its commands run on */
	} else if ((connection->fd = fcntl(fd, F_DUPFD_CLOEXEC, 0)) < 0) {
		connection_close(connection);
	} else {
		shutdown(connection->fd, SHUT_WR);
		event_assign(connection->readable, net->base, connection->fd, EV_READ | EV_PERSIST,
			     on_readable, connection);
		connection_enter(connection, HTTP_LINGERING);
		net_make_guest(net, &connection->peer);
	}
}

void connection_start(struct connections *all, int fd, const struct address *from, bool tls)
{
	struct connection *connection = xzalloc(sizeof *connection);
	struct event_base *base = all->net->base;
	struct error why;

	*connection = (struct connection){
		.peer.evict = evict,
		.all = all,
		.from = *from,
		.fd = fd,
		.tls = tls,
		.readable =
			must(event_new(base, fd, EV_READ | EV_PERSIST, on_readable, connection)),
		.timer = must(evtimer_new(base, on_timer, connection)),
	};
	if (net_admit(all->net, &connection->peer, from, true, &why)) {
		net_tune_socket(fd, from);
		watch_input(connection);
	} else {
		send_refusal(connection, 403, why.message);
		destroy(connection);
	}
}
