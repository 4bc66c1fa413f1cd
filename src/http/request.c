/* libmicrohttpd's callbacks for a request, and the replies that they hand back. */
#include "http/request.h"

#include <stdlib.h>
#include <string.h>

#include "util/counters.h"
#include "util/log.h"

enum { MAX_HEAD = 8 * 1024, MAX_BODY = 256 * 1024, STREAM_BLOCK = 2 * 1024 };

#define BODY_TOO_LARGE "the body is over 256 KiB"
#define BUSY "too many large requests are under way; try again later"

static size_t head_size(const struct connection *connection)
{
	return MHD_get_connection_info(connection->handle, MHD_CONNECTION_INFO_REQUEST_HEADER_SIZE)
		->header_size;
}

char *request_header(struct connection *connection, const char *name)
{
	const char *value = MHD_lookup_connection_value(connection->handle, MHD_HEADER_KIND, name);
	size_t length = value ? strlen(value) : 0;

	while (length && strchr(" \t", value[length - 1]))
		length--;
	return value ? must(strndup(value, length)) : NULL;
}

static void set_response(struct connection *connection, struct head head,
			 struct MHD_Response *response)
{
	response_add_headers(must(response), head);
	connection->response = response;
	connection->status = head.status;
}

void request_reply(struct connection *connection, struct head head, struct buf *body)
{
	struct buf taken = *body;

	*body = (struct buf){ 0 };
	set_response(
		connection, head,
		MHD_create_response_from_buffer_with_free_callback(taken.length, taken.data, free));
	if (!connection->handle) {
		connection_close(connection);
		return;
	}
	connection_enter(connection, HTTP_REPLYING);
	/*
	 * Hundreds of tasks may end with one frame, and must not crowd each other out before they
	 * are sent. So a late reply stays in the memory that its task reserved.
	 */
	if (connection->suspended)
		connection_resume(connection);
	else
		connection_count(connection, taken.capacity);
}

static void reply_line(struct connection *connection, struct head head, struct buf *line)
{
	make_printable(line->data);
	buf_puts(line, "\n");
	head.type = PLAIN_TEXT;
	request_reply(connection, head, line);
}

void request_refuse(struct connection *connection, struct head head, const char *format, ...)
{
	struct buf line = { 0 };
	va_list args;

	va_start(args, format);
	buf_vprintf(&line, format, args);
	va_end(args);
	counters.refusals++;
	reply_line(connection, head, &line);
}

bool request_trust(struct connection *connection)
{
	struct buf line = { 0 };
	struct error why;

	if (net_trust(connection->all->net, &connection->peer, &why))
		return true;
	buf_puts(&line, why.message);
	reply_line(connection, (struct head){ .status = 503 }, &line);
	return false;
}

size_t request_reserve(struct connection *connection)
{
	size_t bytes = head_size(connection) + connection->body.length;

	if (connection_reserve(connection, bytes))
		return bytes;
	request_refuse(connection, (struct head){ 503, NULL, "Connection", "close" }, BUSY);
	return 0;
}

void request_defer(struct connection *connection, struct task *task)
{
	connection->task = task;
	connection_enter(connection, HTTP_WORKING);
}

static ssize_t read_stream(void *arg, UNUSED uint64_t position, char *bytes, size_t size)
{
	struct connection *connection = arg;

	if (connection->state != HTTP_STREAMING)
		return MHD_CONTENT_READER_END_OF_STREAM;
	size = connection->task->read(connection->task, bytes, size);
	if (!size)
		connection_suspend(connection);
	return (ssize_t)size;
}

void request_stream(struct connection *connection, struct head head, struct task *task)
{
	set_response(connection, head,
		     MHD_create_response_from_callback(MHD_SIZE_UNKNOWN, STREAM_BLOCK, read_stream,
						       connection, NULL));
	/* No chunks, so that a script with a bare socket can read it too. */
	MHD_set_response_options(connection->response, MHD_RF_HTTP_VERSION_1_0_ONLY, MHD_RO_END);
	connection->task = task;
	connection_enter(connection, HTTP_STREAMING);
}

/* The headers that say where a request goes and where it ends, on which a proxy must agree. */
struct framing {
	int hosts;
	const char *length, *problem;
	bool chunked;
};

static enum MHD_Result note_header(void *arg, UNUSED enum MHD_ValueKind kind, const char *name,
				   const char *value)
{
	struct framing *framing = arg;

	if (!*name || strpbrk(name, " \t"))
		framing->problem = "a header's name is empty or has a blank";
	if (strcasecmp(name, "Host") == 0 && ++framing->hosts > 1)
		framing->problem = "it has two Host headers";
	if (strcasecmp(name, "Content-Length") == 0) {
		if (framing->length && strcmp(framing->length, value) != 0)
			framing->problem = "it has two different Content-Length headers";
		framing->length = value;
	}
	if (strcasecmp(name, "Transfer-Encoding") == 0) {
		if (framing->chunked || strcasecmp(value, "chunked") != 0)
			framing->problem = "the only Transfer-Encoding that is taken is chunked";
		framing->chunked = true;
	}
	if (framing->chunked && framing->length)
		framing->problem = "it has both Content-Length and Transfer-Encoding";
	return MHD_YES;
}

static void check_head(struct connection *connection, const char *method, const char *path,
		       const char *version)
{
	char *expect = request_header(connection, "Expect");
	struct framing framing = { 0 };

	MHD_get_connection_values(connection->handle, MHD_HEADER_KIND, note_header, &framing);
	if (!framing.hosts && strcmp(version, MHD_HTTP_VERSION_1_0) != 0)
		framing.problem = "HTTP/1.1 needs a Host header";
	unsigned long long length = framing.length ? strtoull(framing.length, NULL, 10) : 0;

	if (head_size(connection) > MAX_HEAD)
		request_refuse(connection, (struct head){ .status = 431 },
			       "the headers are over 8 KiB");
	else if (framing.problem)
		request_refuse(connection, (struct head){ .status = 400 },
			       "this is not a well-formed HTTP request: %s", framing.problem);
	else if (length > MAX_BODY)
		request_refuse(connection, (struct head){ .status = 413 }, BODY_TOO_LARGE);
	else if (expect && strcasecmp(expect, "100-continue") != 0)
		request_refuse(connection, (struct head){ .status = 417 },
			       "the only Expect that can be met is 100-continue");
	else if (length || framing.chunked)
		connection->all->route(connection, method, path, false);
	free(expect);
}

static void add_to_body(struct connection *connection, const char *bytes, size_t size)
{
	connection->idle_wake_ups = 0;
	if (connection->body.length + size > MAX_BODY)
		connection_interrupt(connection, 413, BODY_TOO_LARGE);
	else if (!connection_reserve(connection, connection->body.length + size))
		connection_interrupt(connection, 503, BUSY);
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
		check_head(connection, method, path, version);
	} else if (connection->state == HTTP_READING_BODY && *size) {
		add_to_body(connection, bytes, *size);
		*size = 0;
	} else if (connection->state == HTTP_READING_BODY) {
		connection->all->route(connection, method, path, true);
	} else if (connection->state == HTTP_WORKING) {
		/* Not in the call before: it would wake up reading, and drop a half-closed peer. */
		connection_suspend(connection);
	}
	if (connection->state >= HTTP_LINGERING)
		return MHD_NO;
	if (!connection->response)
		return MHD_YES;
	enum MHD_Result queued =
		MHD_queue_response(handle, connection->status, connection->response);

	MHD_destroy_response(connection->response);
	connection->response = NULL;
	return queued;
}

static void wait_as_guest(struct connection *connection, enum http_state state)
{
	connection_enter(connection, state);
	net_make_guest(connection->all->net, &connection->peer);
	connection_count(connection, 0);
}

static void *on_start(UNUSED void *arg, UNUSED const char *target, struct MHD_Connection *handle)
{
	struct connection *connection =
		MHD_get_connection_info(handle, MHD_CONNECTION_INFO_SOCKET_CONTEXT)->socket_context;

	if (connection->state == HTTP_IDLE)
		wait_as_guest(connection, HTTP_READING_HEAD);
	return connection;
}

static void on_complete(UNUSED void *arg, UNUSED struct MHD_Connection *handle, void **context,
			enum MHD_RequestTerminationCode code)
{
	struct connection *connection = *context;

	if (connection->state == HTTP_REPLYING)
		wait_as_guest(connection, HTTP_IDLE);
	else if (connection->state <= HTTP_READING_BODY &&
		 code <= MHD_REQUEST_TERMINATED_WITH_ERROR)
		counters.refusals++; /* the library has refused it */
}

const struct server_calls request_calls = { on_start, on_request, on_complete, connection_release };
