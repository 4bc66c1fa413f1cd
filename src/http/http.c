/* Runs libmicrohttpd from the event loop: gives it sockets, and takes requests from it. */
#include "http/http.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>

#include "http/routes.h"
#include "util/counters.h"

/*
 * Without this flag, version 1.0 would put off MHD_add_connection() until its next run. Older ones
 * ignore it, so a program that was built against them survives an upgrade of the library.
 */
#if MHD_VERSION < 0x00097707
#define MHD_USE_NO_THREAD_SAFETY (1U << 19)
#endif

/* Few enough that their requests are read before newer ones can crowd them out. */
enum { ARRIVALS_AT_ONCE = 16 };

enum { SHORT_HEAD = 512, STUCK_MARGIN = 8, TLS_HANDSHAKE = 0x16 /* the first byte of one */ };

/* An instance of the library. Each has one certificate, and one size of memory for connections. */
struct server {
	struct http *http;
	struct MHD_Daemon *daemon;
	struct event *ready; /* the epoll set that the library keeps its sockets in */
	struct event *run;   /* for work that no socket announces */
	struct connection *arriving;
	int arrivals; /* since the last run */
	bool retired; /* it goes once its connections have ended */
	LIST_ENTRY(server) link;
};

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

static void hand_to_library(struct connection *connection, const char *start)
{
	struct http *http = connection->http;
	const char *mistake = mistaken_protocol(connection, start);
	/* A watcher stays long and asks nothing more, so a short request needs little memory. */
	bool watches = strncmp(start, "GET /events ", 12) == 0 && strstr(start, "\r\n\r\n");
	struct server *server = connection->tls ? http->tls
				: watches       ? http->watchers
						: http->plain;

	if (mistake) {
		connection_interrupt(connection, 400, mistake);
		return;
	}
	if (++server->arrivals > ARRIVALS_AT_ONCE)
		return; /* the socket stays readable */
	event_del(connection->readable);
	net_wake(server->run);
	server->arriving = connection;
	connection->run_library = server->run;
	if (MHD_add_connection(server->daemon, connection->fd, &connection->from.any,
			       connection->from.size) == MHD_YES) {
		connection_enter(connection, connection->tls ? HTTP_IDLE : HTTP_READING_HEAD);
	} else {
		connection->fd = -1; /* it has closed that */
		connection->handle = NULL;
		connection_close(connection);
	}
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
		/* The library waits for edges, and an end that came with the data made none. */
		shutdown(connection->fd, SHUT_RD);
		connection->input_ended = true;
		event_del(connection->readable);
	} else if (!connection->handle) {
		hand_to_library(connection, start);
	} else if (connection->state == HTTP_READING_BODY) {
		/*
		 * Version 0.9 stops reading when the line before a chunk fills its buffer. It is
		 * stuck if it has been offered far more than it could hold, and has passed none of
		 * it on.
		 */
		connection->offered += MAX((size_t)got, STUCK_MARGIN);
		if (connection->offered > (size_t)STUCK_MARGIN * CONNECTION_MEMORY)
			connection_interrupt(connection, 400,
					     "the chunks of the body are malformed");
	}
}

static void on_input(int fd, UNUSED short what, void *arg)
{
	struct connection *connection = arg;

	if (connection->state <= HTTP_READING_BODY)
		peek_at_input(connection);
	else if (!net_discard_input(fd) || connection->state == HTTP_STREAMING)
		connection_close(connection);
}

void http_accept(struct http *http, int fd, const struct address *from, bool tls)
{
	struct connection *connection = xzalloc(sizeof *connection);
	struct net *net = http->service->net;
	struct error why;

	*connection = (struct connection){
		.peer = { .evict = connection_evict, .net = net },
		.http = http,
		.from = *from,
		.fd = fd,
		.tls = tls,
		.readable =
			must(event_new(net->base, fd, EV_READ | EV_PERSIST, on_input, connection)),
	};
	if (peer_admit(&connection->peer, fd, from, true, &why)) {
		connection_enter(connection, HTTP_NEW);
	} else {
		connection_interrupt(connection, 403, why.message);
		connection_close(connection);
	}
}

static void enter_as_guest(struct connection *connection, enum http_state state)
{
	peer_make_guest(&connection->peer);
	connection_enter(connection, state);
}

/* The library is about to close the socket, so lingering takes a copy of it. */
static void take_from_library(struct connection *connection)
{
	bool lingers = connection->state != HTTP_CLOSED && connection->state != HTTP_WORKING;

	event_del(connection->readable);
	connection->handle = NULL;
	connection->fd = lingers ? fcntl(connection->fd, F_DUPFD_CLOEXEC, 0) : -1;
	if (connection->fd >= 0) {
		shutdown(connection->fd, SHUT_WR);
		event_assign(connection->readable, connection->peer.net->base, connection->fd,
			     EV_READ | EV_PERSIST, on_input, connection);
		enter_as_guest(connection, HTTP_LINGERING);
	} else if (connection->state != HTTP_WORKING) {
		connection_close(connection);
	}
}

static void on_connection(void *server, struct MHD_Connection *handle, void **context,
			  enum MHD_ConnectionNotificationCode code)
{
	struct connection *connection = *context;

	if (code == MHD_CONNECTION_NOTIFY_STARTED) {
		*context = connection = ((struct server *)server)->arriving;
		connection->handle = handle;
	} else if (connection && connection->state != HTTP_NEW) { /* else it could not be added */
		take_from_library(connection);
	}
}

static void *on_request_line(UNUSED void *arg, UNUSED const char *target,
			     struct MHD_Connection *handle)
{
	struct connection *connection =
		MHD_get_connection_info(handle, MHD_CONNECTION_INFO_SOCKET_CONTEXT)->socket_context;

	if (connection->state == HTTP_IDLE)
		enter_as_guest(connection, HTTP_READING_HEAD);
	return connection;
}

static void add_to_body(struct connection *connection, const char *bytes, size_t size)
{
	connection->offered = 0;
	if (connection->body.length + size > MAX_BODY)
		connection_interrupt(connection, 413, BODY_TOO_LARGE);
	else if (!connection_reserve(connection, size))
		connection_interrupt(connection, 503, POOL_IS_FULL "; try again later");
	else
		buf_add(&connection->body, bytes, size);
}

/* Called for the head, for each piece of the body, and then until there is a response. */
static enum MHD_Result on_request(UNUSED void *arg, struct MHD_Connection *handle, const char *path,
				  const char *method, const char *version, const char *bytes,
				  size_t *size, void **context)
{
	struct connection *connection = *context;

	if (connection->state == HTTP_READING_HEAD) {
		connection_enter(connection, HTTP_READING_BODY);
		connection->head_size =
			MHD_get_connection_info(handle, MHD_CONNECTION_INFO_REQUEST_HEADER_SIZE)
				->header_size;
		/* A refusal now saves reading the body, but the connection cannot be kept alive. */
		if (guard_framing(connection, version))
			route_request(connection, method, path, false);
	} else if (connection->state == HTTP_READING_BODY && *size) {
		add_to_body(connection, bytes, *size);
		*size = 0;
	} else if (connection->state == HTTP_READING_BODY) {
		route_request(connection, method, path, true);
	} else if (connection->state == HTTP_WORKING) {
		/* Not in the call before: it would wake up reading, and drop a half-closed peer. */
		connection_suspend(connection);
	}
	if (connection->state >= HTTP_LINGERING)
		return MHD_NO;
	return connection->response ? connection_queue_response(connection) : MHD_YES;
}

static void on_complete(UNUSED void *arg, UNUSED struct MHD_Connection *handle, void **context,
			enum MHD_RequestTerminationCode code)
{
	struct connection *connection = *context;

	if (connection->state == HTTP_REPLYING)
		enter_as_guest(connection, HTTP_IDLE);
	else if (connection->state <= HTTP_READING_BODY &&
		 code <= MHD_REQUEST_TERMINATED_WITH_ERROR)
		counters.refusals++; /* the library has refused it */
}

static void stop_server(struct server *server)
{
	event_free(server->ready);
	MHD_stop_daemon(server->daemon);
	event_free(server->run);
	LIST_REMOVE(server, link);
	free(server);
}

static void run_server(UNUSED int fd, UNUSED short what, void *arg)
{
	struct server *server = arg;
	struct MHD_Daemon *daemon = server->daemon;
	MHD_UNSIGNED_LONG_LONG millis;

	server->arrivals = 0;
	event_del(server->run);
	MHD_run(daemon);
	/* Only now, or those that it has answered would crowd out newcomers yet to be read. */
	connections_make_room(server->http);
	if (MHD_get_timeout(daemon, &millis) == MHD_YES) /* it has no timeouts, only work left */
		net_wake(server->run);
	else if (server->retired &&
		 !MHD_get_daemon_info(daemon, MHD_DAEMON_INFO_CURRENT_CONNECTIONS)->num_connections)
		stop_server(server);
}

/* Starts one in `place`, and retires any that was there. `tls` may be NULL. */
static bool start_server(struct http *http, struct server **place, size_t memory,
			 const struct tls_identity *tls, struct error *error)
{
	struct server *server = xzalloc(sizeof *server);
	struct event_base *base = http->service->net->base;
	struct MHD_OptionItem tls_options[] = {
		{ tls ? MHD_OPTION_HTTPS_PRIORITIES : MHD_OPTION_END, 0,
		  "NORMAL:-VERS-TLS1.0:-VERS-TLS1.1" },
		{ MHD_OPTION_HTTPS_MEM_CERT, 0, tls ? tls->certificate.data : NULL },
		{ MHD_OPTION_HTTPS_MEM_KEY, 0, tls ? tls->key.data : NULL },
		{ MHD_OPTION_END, 0, NULL },
	};

	/* clang-format off */
	server->daemon = MHD_start_daemon(
		MHD_USE_EPOLL | MHD_USE_NO_LISTEN_SOCKET | MHD_ALLOW_SUSPEND_RESUME |
		MHD_USE_NO_THREAD_SAFETY | (tls ? MHD_USE_TLS : 0), 0, NULL, NULL,
		on_request, NULL,
		MHD_OPTION_URI_LOG_CALLBACK, on_request_line, NULL,
		MHD_OPTION_NOTIFY_COMPLETED, on_complete, NULL,
		MHD_OPTION_NOTIFY_CONNECTION, on_connection, server,
		MHD_OPTION_CONNECTION_LIMIT, 2u * (MAX_CLIENTS + MAX_GUESTS), /* net/ comes first */
		MHD_OPTION_CONNECTION_MEMORY_LIMIT, memory,
		MHD_OPTION_ARRAY, tls_options,
		MHD_OPTION_END);
	/* clang-format on */
	if (!server->daemon) {
		free(server);
		return fail(error, ERR_TAKEN, "libmicrohttpd cannot start: %s",
			    tls && !MHD_is_feature_supported(MHD_FEATURE_TLS)
				    ? "it was built without TLS"
				    : strerror(errno));
	}
	int fd = MHD_get_daemon_info(server->daemon, MHD_DAEMON_INFO_EPOLL_FD)->epoll_fd;

	server->http = http;
	server->ready = must(event_new(base, fd, EV_READ | EV_PERSIST, run_server, server));
	server->run = must(evtimer_new(base, run_server, server));
	event_add(server->ready, NULL);
	LIST_INSERT_HEAD(&http->servers, server, link);
	if (*place) {
		(*place)->retired = true;
		net_wake((*place)->run);
	}
	*place = server;
	return true;
}

struct http *http_new(struct service *service)
{
	struct http *http = xzalloc(sizeof *http);

	http->service = service;
	TAILQ_INIT(&http->waiting.shares);
	TAILQ_INIT(&http->reserved.shares);
	return http;
}

bool http_configure(struct http *http, const struct tls_identity *tls, struct error *error)
{
	return (http->plain || start_server(http, &http->plain, CONNECTION_MEMORY, NULL, error)) &&
	       (http->watchers ||
		start_server(http, &http->watchers, WATCHER_MEMORY, NULL, error)) &&
	       (!tls->key.length || start_server(http, &http->tls, CONNECTION_MEMORY, tls, error));
}

void http_free(struct http *http)
{
	for (struct server *each = http ? LIST_FIRST(&http->servers) : NULL, *next; each;
	     each = next) {
		next = LIST_NEXT(each, link);
		stop_server(each);
	}
	free(http);
}
