/*
 * One connection, which carries one request: its place among the clients, its time and its memory.
 *
 * A visitor is only ever freed from the loop, just after its task's `close`: never inside a call
 * below.
 */
#pragma once

#include "http/head.h"
#include "net/net.h"

struct evhttp_request;
struct visitor;

/* The owner fills in the first part, and calls visitors_start(). */
struct visitors {
	struct net *net;
	/* Must answer, refuse or set a task. The request is borrowed for the call. */
	void (*on_request)(void *arg, struct visitor *visitor, struct evhttp_request *request);
	void *arg;

	struct evhttp *evhttp;
	LIST_HEAD(, visitor) all; /* newest first */
	size_t held;              /* bytes, by all of them */
};

/* Embed one in whatever goes on working for a visitor. */
struct task {
	void (*close)(struct task *task);
	void (*drained)(struct task *task); /* a stream has caught up; may be NULL */
};

void visitors_start(struct visitors *visitors);

/* After net_close_all(). */
void visitors_stop(struct visitors *visitors);

/* Makes a guest a client. If there is no room for another, it is refused. */
bool visitor_trust(struct visitor *visitor);

void visitor_set_task(struct visitor *visitor, struct task *task);

/* Asks whether its task may keep this many bytes, in place of what it kept before. */
bool visitor_hold(struct visitor *visitor, size_t bytes);

/* Sends the answer, and then closes. */
void visitor_answer(struct visitor *visitor, struct head head, const struct buf *body);

/* Answers with one line of plain text, and counts a refusal. */
void visitor_refuse(struct visitor *visitor, int status, const char *headers, const char *format,
		    ...) PRINTF(4);

/* The same, for one whom visitor_hold() has turned down. */
void visitor_refuse_as_busy(struct visitor *visitor);

/* Begins an answer that goes on until the peer leaves. */
void visitor_start_stream(struct visitor *visitor, struct head head);

/* Returns false, having kept nothing, while the peer has yet to take earlier output. */
bool visitor_stream(struct visitor *visitor, const char *bytes, size_t size);
