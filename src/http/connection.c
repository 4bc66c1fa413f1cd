/* The states of an HTTP connection, what it may hold in each, and the ways to answer or end it. */
#include "http/connection.h"

#include <gnutls/gnutls.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "util/counters.h"
#include "util/log.h"

/* Over all connections that wait for their peers, and over all requests but small ones. */
enum { WAITING_POOL = 4 * 1024 * 1024, REQUEST_POOL = 2 * 1024 * 1024, SMALL_REQUEST = 2 * 1024 };

#define REPLY_TIME (30 * SECOND)
#define LINGER (2 * SECOND) /* see net_discard_input() */

/* They keep each response from being stored, sniffed or framed. */
static const struct {
	const char *name, *value;
} common_headers[] = {
	{ "Content-Security-Policy", "default-src 'none'; frame-ancestors 'none'" },
	{ "Cache-Control", "no-store" },
	{ "X-Content-Type-Options", "nosniff" },
	{ "X-Frame-Options", "DENY" },
};

/* The library does not watch a suspended socket, and can miss the end of any one's input. */
static void watch_input(struct connection *connection)
{
	enum http_state state = connection->state;

	net_watch(connection->readable,
		  (state <= HTTP_READING_BODY && !connection->input_ended) ||
			  (state == HTTP_STREAMING && connection->suspended) ||
			  state == HTTP_LINGERING);
}

bool connection_reserve(struct connection *connection, size_t more)
{
	size_t bytes = connection->head_size + connection->body.length + connection->reply.capacity;
	size_t size = bytes + more > SMALL_REQUEST ? CONNECTION_MEMORY + bytes + more : 0;
	size_t held = connection->reserved.size;
	struct pool *pool = &connection->http->reserved;

	if (size > held && pool->total - held + size > REQUEST_POOL) {
		log_seldom("turning large HTTP requests away: too many are under way");
		return false;
	}
	share_set(&connection->reserved, pool, size);
	return true;
}

void connection_enter(struct connection *connection, enum http_state state)
{
	bool awaits_head = state == HTTP_IDLE || state == HTTP_READING_HEAD;

	connection->state = state;
	connection->offered = 0;
	if (state != HTTP_WORKING && state != HTTP_STREAMING) {
		if (connection->task)
			connection->end_task(connection->task);
		connection->task = NULL;
		connection->head_size = 0;
		buf_free(&connection->body);
		buf_free(&connection->reply);
		if (state != HTTP_REPLYING || !connection->suspended)
			connection_reserve(connection, 0);
	}
	if (state != HTTP_READING_BODY)
		share_set(&connection->waiting, &connection->http->waiting,
			  awaits_head ? CONNECTION_MEMORY : 0);
	/* Until a request has been allowed, the time limit is that of a guest. */
	if (state == HTTP_REPLYING || state == HTTP_LINGERING)
		peer_limit_time(&connection->peer, state == HTTP_REPLYING ? REPLY_TIME : LINGER);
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
	net_wake(connection->run_library);
	watch_input(connection);
}

void connection_reply(struct connection *connection, unsigned status, const char *type)
{
	struct buf reply = connection->reply;

	connection->reply = (struct buf){ 0 };
	connection->status = status;
	connection->response = must(
		MHD_create_response_from_buffer_with_free_callback(reply.length, reply.data, free));
	MHD_add_response_header(connection->response, "Content-Type", type);
	connection_enter(connection, HTTP_REPLYING);
	/*
	 * Hundreds of tasks may end with one frame, and must not crowd each other out before they
	 * are sent. So a late reply stays in the memory that its task reserved.
	 */
	if (connection->suspended) {
		connection_resume(connection);
	} else if (connection->handle) {
		share_set(&connection->waiting, &connection->http->waiting,
			  CONNECTION_MEMORY + reply.capacity);
		connections_make_room(connection->http);
	} else {
		peer_limit_time(&connection->peer, 0); /* the peer has left */
	}
}

bool connection_refuse(struct connection *connection, unsigned status, const char *format, ...)
{
	va_list args;

	va_start(args, format);
	buf_vprintf(&connection->reply, format, args);
	va_end(args);
	make_printable(connection->reply.data);
	buf_puts(&connection->reply, "\n");
	counters.refusals++;
	connection_reply(connection, status, PLAIN_TEXT);
	return false;
}

enum MHD_Result connection_queue_response(struct connection *connection)
{
	struct MHD_Response *response = connection->response;

	for (size_t i = 0; i < LENGTH(common_headers); i++)
		if (!MHD_get_response_header(response, common_headers[i].name))
			MHD_add_response_header(response, common_headers[i].name,
						common_headers[i].value);
	enum MHD_Result queued =
		MHD_queue_response(connection->handle, connection->status, response);

	MHD_destroy_response(response);
	connection->response = NULL;
	return queued;
}

/* Before the library has the socket there is no TLS yet, and the refusal goes as plain text. */
void connection_interrupt(struct connection *connection, unsigned status, const char *reason)
{
	struct buf *out = &connection->reply;

	buf_printf(out, "HTTP/1.1 %u %s\r\nConnection: close\r\nContent-Type: " PLAIN_TEXT "\r\n",
		   status, MHD_get_reason_phrase_for(status));
	for (size_t i = 0; i < LENGTH(common_headers); i++)
		buf_printf(out, "%s: %s\r\n", common_headers[i].name, common_headers[i].value);
	buf_printf(out, "Content-Length: %zu\r\n\r\n%s\n", strlen(reason) + 1, reason);
	if (connection->tls && connection->handle)
		gnutls_record_send(MHD_get_connection_info(connection->handle,
							   MHD_CONNECTION_INFO_GNUTLS_SESSION)
					   ->tls_session,
				   out->data, out->length);
	else
		send(connection->fd, out->data, out->length, MSG_NOSIGNAL);
	shutdown(connection->fd, SHUT_WR);
	net_discard_input(connection->fd);
	counters.refusals++;
	connection_enter(connection, HTTP_LINGERING);
}

void connection_close(struct connection *connection)
{
	connection_enter(connection, HTTP_CLOSED);
	peer_leave(&connection->peer);
	if (connection->handle) {
		shutdown(connection->fd, SHUT_RDWR); /* which the library notices */
		connection_resume(connection);
		return;
	}
	if (connection->response)
		MHD_destroy_response(connection->response);
	event_free(connection->readable);
	if (connection->fd >= 0)
		close(connection->fd);
	free(connection);
}

void connection_evict(struct peer *peer, const struct error *why)
{
	struct connection *connection = CONTAINER_OF(peer, struct connection, peer);
	bool owes_answer = connection->state <= HTTP_READING_BODY && connection->state != HTTP_IDLE;

	if (owes_answer && why && why->code == ERR_LIMIT)
		connection_interrupt(connection, 503,
				     "too many newer connections are waiting; try again");
	else if (owes_answer && why)
		connection_interrupt(connection, 408,
				     "the request took too long to arrive; send it in one go");
	connection_close(connection);
}

void connections_make_room(struct http *http)
{
	for (struct share *oldest = TAILQ_FIRST(&http->waiting.shares), *next;
	     http->waiting.total > WAITING_POOL; oldest = next) {
		next = TAILQ_NEXT(oldest, link);
		connection_evict(&CONTAINER_OF(oldest, struct connection, waiting)->peer,
				 &(struct error){ .code = ERR_LIMIT });
	}
}
