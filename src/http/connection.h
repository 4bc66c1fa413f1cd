/*
 * An HTTP connection: its place among the clients, its time limits, its memory and its replies.
 * libmicrohttpd has its socket from the first byte until the last response.
 *
 * It is a guest, except from when a request has been allowed until that has been answered.
 */
#pragma once

#include <microhttpd.h>

#include "command/service.h"

#define PLAIN_TEXT "text/plain; charset=utf-8"
#define BODY_TOO_LARGE "the body is over 256 KiB"
#define POOL_IS_FULL "too many large requests are under way"

enum { MAX_HEAD = 8 * 1024, MAX_BODY = 256 * 1024 };

/* The library's memory for a connection. It holds 8 KiB of headers, and cookies twice. */
enum { CONNECTION_MEMORY = 20 * 1024, WATCHER_MEMORY = 3 * 1024 };

/* What all connections share. */
struct http {
	struct service *service;
	struct server *plain, *watchers, *tls;
	LIST_HEAD(, server) servers;   /* those, and any with an old certificate */
	struct events *events;         /* while anyone reads /events */
	struct pool waiting, reserved; /* memory while waiting for peers, and of large requests */
};

enum http_state {
	HTTP_NEW,  /* nothing has arrived, so the library does not have it yet */
	HTTP_IDLE, /* before or between requests */
	HTTP_READING_HEAD,
	HTTP_READING_BODY,
	HTTP_WORKING, /* a task will reply, and goes on even if the peer leaves */
	HTTP_REPLYING,
	HTTP_STREAMING, /* a task supplies a body, until the peer leaves or sends anything */
	HTTP_LINGERING, /* all is sent, and input is discarded until it ends */
	HTTP_CLOSED,    /* freed as soon as the library lets go */
};

struct connection {
	struct peer peer;
	struct http *http;
	struct address from;
	int fd;
	bool tls, suspended, input_ended;
	enum http_state state;
	struct event *readable, *run_library;
	size_t offered;                /* input seen waiting since the library last passed any on */
	struct MHD_Connection *handle; /* NULL unless the library has it */
	size_t head_size;
	struct buf body, reply;
	void *task; /* whatever goes on working for the request */
	void (*end_task)(void *task);
	struct MHD_Response *response; /* until it is queued; headers may be added meanwhile */
	unsigned status;
	struct share waiting, reserved;
};

/* Starts the state's time limit. The task ends, unless the state is one that has a task. */
void connection_enter(struct connection *connection, enum http_state state);

/* Closes the connections that have waited longest, until the rest fit their pool. */
void connections_make_room(struct http *http);

/* Asks whether the request may keep its head, body and reply, and this many bytes more. */
bool connection_reserve(struct connection *connection, size_t more);

void connection_suspend(struct connection *connection); /* only within the library's callbacks */
void connection_resume(struct connection *connection);

/* Makes `response` of what has been written to `reply`, and ends the task. */
void connection_reply(struct connection *connection, unsigned status, const char *type);

/* Replies with one line of plain text, and counts a refusal. Returns false. */
bool connection_refuse(struct connection *connection, unsigned status, const char *format, ...)
	PRINTF(3);

/* Hands `response` to the library, from within its handler for the request. */
enum MHD_Result connection_queue_response(struct connection *connection);

/* Refuses a request that is still arriving, which the library has no call for. */
void connection_interrupt(struct connection *connection, unsigned status, const char *reason);

/* Frees it at once, unless the library has it. */
void connection_close(struct connection *connection);

/* For `struct peer`. */
void connection_evict(struct peer *peer, const struct error *why);
