/* The request that a connection carries now: reading it within its limits, and answering it. */
#pragma once

#include "http/connection.h"
#include "http/response.h"

extern const struct server_calls request_calls;

/* A header's value without blanks around it, or NULL. The caller frees it. */
char *request_header(struct connection *connection, const char *name);

/* Makes the guest a client. If there is no room for another, the request is refused. */
bool request_trust(struct connection *connection);

/* Takes over the body's memory, and ends the task. The connection may be freed. */
void request_reply(struct connection *connection, struct head head, struct buf *body);

/* Replies with one line of plain text, and counts a refusal. `head.type` is not needed. */
void request_refuse(struct connection *connection, struct head head, const char *format, ...)
	PRINTF(3);

/* Reserves the request's memory for a task, and returns its size; or refuses it, and returns 0. */
size_t request_reserve(struct connection *connection);

/* The task will call request_reply(). It goes on even if the peer leaves. */
void request_defer(struct connection *connection, struct task *task);

/* Replies with what the task's `read` gives, until the peer leaves or sends anything. */
void request_stream(struct connection *connection, struct head head, struct task *task);
