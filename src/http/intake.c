#include "http/intake.h"

#include <event2/buffer.h>
#include <event2/bufferevent.h>
#include <event2/event.h>
#include <event2/http.h>
#include <string.h>

enum { MAX_HEAD = 8 * 1024, MAX_BODY = 256 * 1024 };

/* However few bytes they have, a read may take a new block, and a header takes three. */
enum { READ_COST = 1024, HEADER_COST = 128 };

/* Each header or trailer has a colon, and no more of them than MAX_HEAD are taken. */
static size_t count_colons(struct evbuffer *buffer, size_t from, size_t most)
{
	struct evbuffer_ptr at;
	size_t count = 0;

	evbuffer_ptr_set(buffer, &at, from, EVBUFFER_PTR_SET);
	for (; count < most && (at = evbuffer_search(buffer, ":", 1, &at)).pos >= 0; count++)
		evbuffer_ptr_set(buffer, &at, 1, EVBUFFER_PTR_ADD);
	return count;
}

static void on_input(struct evbuffer *buffer, const struct evbuffer_cb_info *change, void *arg)
{
	struct intake *intake = arg;

	if (!change->n_added)
		return;
	size_t colons = count_colons(buffer, change->orig_size, MAX_HEAD - intake->colons);

	intake->colons += colons;
	intake->on_growth(intake, change->n_added + READ_COST + colons * HEADER_COST);
}

/* evhttp is in the middle of wording something. It would be sent in the next pass of the loop. */
static void on_output(UNUSED struct evbuffer *buffer, const struct evbuffer_cb_info *change,
		      void *arg)
{
	if (change->n_added)
		event_active(((struct intake *)arg)->answered, EV_TIMEOUT, 0);
}

/* If it is none of these, it is "100 Continue", which may go out as it is. */
static void on_answered(UNUSED int fd, UNUSED short what, void *arg)
{
	static const struct {
		const char *mark;
		int status;
		const char *reason;
	} rejections[] = {
		{ " 400 ", 400,
		  "this is not a well-formed HTTP request, or its headers are over 8 KiB; "
		  "plain command lines go to listen.tcp" },
		{ " 413 ", 413, "the body is over 256 KiB, or its chunks are malformed" },
		{ " 417 ", 417, "the only Expect that can be met is 100-continue" },
	};
	struct intake *intake = arg;
	struct evbuffer *output = bufferevent_get_output(intake->input);

	for (size_t i = 0; i < LENGTH(rejections); i++) {
		const char *mark = rejections[i].mark;

		if (evbuffer_search(output, mark, strlen(mark), NULL).pos >= 0) {
			intake->on_rejection(intake, rejections[i].status, rejections[i].reason);
			return;
		}
	}
}

void intake_configure(struct evhttp *evhttp)
{
	evhttp_set_max_headers_size(evhttp, MAX_HEAD);
	evhttp_set_max_body_size(evhttp, MAX_BODY);
	evhttp_set_allowed_methods(evhttp, UINT16_MAX); /* each route has its own */
}

void intake_start(struct intake *intake, struct bufferevent *input)
{
	intake->input = input;
	intake->answered = must(evtimer_new(bufferevent_get_base(input), on_answered, intake));
	must(evbuffer_add_cb(bufferevent_get_input(input), on_input, intake));
	must(evbuffer_add_cb(bufferevent_get_output(input), on_output, intake));
}

void intake_stop(struct intake *intake)
{
	struct bufferevent *input = intake->input;

	if (!input)
		return;
	intake->input = NULL;
	event_free(intake->answered);
	evbuffer_remove_cb(bufferevent_get_input(input), on_input, intake);
	evbuffer_remove_cb(bufferevent_get_output(input), on_output, intake);
	bufferevent_disable(input, EV_READ | EV_WRITE);
	bufferevent_setcb(input, NULL, NULL, NULL, intake_connection(input));
	evbuffer_drain(bufferevent_get_input(input), SIZE_MAX);
}

/* Version 2.1 has no other way to learn of a connection before its request is complete. */
struct evhttp_connection *intake_connection(struct bufferevent *input)
{
	void *connection;

	bufferevent_getcb(input, NULL, NULL, NULL, &connection);
	return connection;
}

void intake_strip(struct evhttp_request *request)
{
	evhttp_clear_headers(evhttp_request_get_input_headers(request));
	evbuffer_drain(evhttp_request_get_input_buffer(request), SIZE_MAX);
}

/* The URI is kept both whole and in parts. */
size_t intake_lasting_bytes(struct evhttp_request *request)
{
	const char *host = evhttp_request_get_host(request);

	return 2 * strlen(evhttp_request_get_uri(request)) + (host ? strlen(host) : 0);
}
